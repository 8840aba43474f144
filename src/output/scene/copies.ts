/** The points of a lattice that a view shows. */
import type { Point } from "../svg.js";

/** To each side, along each vector. More would be too small to see. */
export const MOST_STEPS = 20;

const dot = (p: Point, q: Point): number => p[0] * q[0] + p[1] * q[1];

/** The shortest two vectors of the same lattice, by Lagrange's reduction. The first is the nearer to the x axis. */
export function shortestBasis(a: Point, b: Point): [Point, Point] {
  const [short, long] = dot(a, a) <= dot(b, b) ? [a, b] : [b, a];
  const share = dot(short, long) / dot(short, short);
  // A hexagonal lattice has a share of one half, which round-off could turn to and fro.
  if (Math.abs(share) > 0.501) {
    const steps = Math.round(share);
    return shortestBasis(short, [long[0] - steps * short[0], long[1] - steps * short[1]]);
  }
  return Math.abs(a[1] * b[0]) <= Math.abs(b[1] * a[0]) ? [a, b] : [b, a];
}

/** The whole numbers within `span` of `middle`. */
export function stepsAround(middle: number, span: number): number[] {
  const [first, last] = [
    Math.ceil(middle - Math.min(span, MOST_STEPS)),
    Math.floor(middle + Math.min(span, MOST_STEPS)),
  ];
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

/** The lattice vectors that bring `point` into the square that reaches `half` from the origin. */
export function shiftsInto([a, b]: [Point, Point], point: Point, half: number): Point[] {
  const area = a[0] * b[1] - a[1] * b[0];
  const steps = (dual: Point): number[] =>
    stepsAround(-dot(dual, point) / area, (half * (Math.abs(dual[0]) + Math.abs(dual[1]))) / Math.abs(area));
  return steps([b[1], -b[0]])
    .flatMap((m) => steps([-a[1], a[0]]).map((n): Point => [m * a[0] + n * b[0], m * a[1] + n * b[1]]))
    .filter(([x, y]) => Math.max(Math.abs(x + point[0]), Math.abs(y + point[1])) <= half);
}
