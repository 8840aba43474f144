import { definiteSolver, dot, filled, type Vector } from "./algebra.js";

/** With more parameters than this the products of pairs are left out, since a fit costs the sixth power of the count. */
const MOST_COUPLED = 12;
/** Penalties on the coefficients. They make a fit to few points the one with the least curvature and coupling. */
const RIDGE = { linear: 1e-13, square: 1e-11, product: 1e-9 };

export const termCount = (size: number): number => 2 * size + (size > MOST_COUPLED ? 0 : (size * (size - 1)) / 2) + 1;

/** 1, each z_i, each z_i²/2, and each z_i z_j with j < i. */
function terms(z: Vector): number[] {
  const all = [1, ...z, ...z.map((x) => (x * x) / 2)];
  if (z.length > MOST_COUPLED) return all;
  for (const [i, x] of z.entries()) for (let j = 0; j < i; j++) all.push(x * (z[j] as number));
  return all;
}

/** c + gradient · z + z · hessian · z / 2 */
export interface Quadratic {
  at(z: Vector): number;
  gradient: Vector;
  /** The lower triangle. */
  hessian: Vector[];
}

/** Prepares weighted least-squares fits to values at `points`, whose coordinates are of order 1. */
export function quadraticFitter(points: Vector[], weights: Vector): ((values: Vector) => Quadratic) | undefined {
  const size = (points[0] as Vector).length;
  const rows = points.map(terms);
  const columns = Array.from({ length: termCount(size) }, (_, j) =>
    rows.map((row, k) => (row[j] as number) * (weights[k] as number)),
  );
  const ridge = (j: number): number => (j <= size ? RIDGE.linear : j <= 2 * size ? RIDGE.square : RIDGE.product);
  const solve = definiteSolver(
    columns.map((column, i) => {
      const row: number[] = [];
      for (let j = 0; j < i; j++) row.push(dot(column, columns[j] as Vector));
      row.push(dot(column, column) + ridge(i));
      return row;
    }),
  );
  if (!solve) return undefined;
  return (values) => {
    const weighted = values.map((value, k) => value * (weights[k] as number));
    const c = solve(columns.map((column) => dot(column, weighted)));
    const entry = (i: number, j: number): number => c[1 + size + (i === j ? i : size + (i * (i - 1)) / 2 + j)] ?? 0;
    return {
      at: (z) => dot(c, terms(z)),
      gradient: c.slice(1, 1 + size),
      hessian: Array.from({ length: size }, (_, i) => filled(i + 1, (j) => entry(i, j))),
    };
  };
}
