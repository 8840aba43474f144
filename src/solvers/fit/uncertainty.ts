/** How well the data fix each number: the linearised covariance, with the solver's error and the residual's memory in it. */

import { sum } from "../../numerics/lists.js";
import { dot, filled, plus, type Vector } from "../optimize/algebra.js";
import { normalSolver, RIDGE } from "./residual.js";

/** A column that others explain to this share of its square is no column of its own. */
const DEPENDENT = 100 * RIDGE;
/** Standard deviations beyond which a correlation of neighbours is no chance. */
const SIGNIFICANT = 3;

export interface Spread {
  /** The standard deviation of each number, and what the solver's error may shift it by at most. */
  deviations: number[];
  shifts: number[];
  isDependent: boolean[];
  correlations: number[][];
}

/** The correlation of neighbouring residuals, or 0 if it may be chance. */
export function memoryOf(residual: Vector): number {
  const correlation = dot(residual.slice(1), residual) / dot(residual, residual);
  return correlation > SIGNIFICANT / Math.sqrt(residual.length) ? correlation : 0;
}

/**
 * `columns` are the weighted derivatives of the rows, `variance` is that of a weighted row, and `bounds` are on the weighted
 * errors of the model. A bound counts as the half width of a uniform distribution.
 */
export function spreadOf(columns: Vector[], variance: number, bounds: Vector): Spread {
  const solve = normalSolver(columns);
  const inverse = columns.map((_, i) => solve(filled(columns.length, (j) => Number(i === j))));
  const own = (i: number): number => inverse[i]?.[i] as number;
  const shifts = inverse.map((row) => {
    const gains = columns.reduce(
      (all, column, j) => plus(all, row[j] as number, column),
      filled(bounds.length, () => 0),
    );
    return sum(gains.map((gain, k) => Math.abs(gain) * (bounds[k] as number)));
  });
  return {
    deviations: shifts.map((shift, i) => Math.sqrt(variance * own(i) + (shift * shift) / 3)),
    shifts,
    isDependent: columns.map((column, i) => !(dot(column, column) > 0 && own(i) * dot(column, column) < 1 / DEPENDENT)),
    correlations: inverse.map((row, i) =>
      row.map((value, j) =>
        i === j ? 1 : Math.max(-1, Math.min(1, value / Math.sqrt(own(i)) / Math.sqrt(own(j)) || 0)),
      ),
    ),
  };
}
