export const ALGORITHMS = ["ga", "pso", "pattern"];

export const square = { x: { min: -5, max: 5 }, y: { min: -5, max: 5 } };

/** Least at x = 1.3, y = −2.1, with a side valley at each whole distance from there. */
export const rugged = ({ x, y }) =>
  [x - 1.3, y + 2.1].reduce((sum, v) => sum + v * v + 10 * (1 - Math.cos(2 * Math.PI * v)), 0);

export const bowl = ({ x, y }) => (x - 1.3) ** 2 + (y + 2.1) ** 2;

/** A result without the time that it took. */
export const outcome = ({ stats: _, ...rest }) => rest;
