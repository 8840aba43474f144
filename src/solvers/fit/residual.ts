/**
 * The weighted residual of a prediction. A scale and a baseline enter linearly, so each prediction gets its best ones at once
 * (variable projection: Golub and Pereyra, SIAM J. Numer. Anal. 10, 1973).
 */

import { greatest, least } from "../../numerics/lists.js";
import { definiteSolver, dot, filled, plus, type Vector } from "../optimize/algebra.js";
import type { Rows } from "./data.js";
import { type CheckedProblem, LINEAR_TERMS } from "./schema.js";

/** On the normal equations of unit columns. It keeps them definite where two columns are one. */
export const RIDGE = 1e-13;

/** The scale or a part of the baseline of one series. */
export interface Term {
  name: string;
  series: number;
  value: number;
  /** What a unit of it adds to each row. */
  column: Vector;
}

export interface Residual {
  terms: Term[];
  /** For each series: the factor on the model, and the model with that and its baseline. */
  factors: number[];
  curves: Vector[];
  /** Model minus data over the error, series after series. */
  weighted: number[];
}

/** Solves the normal equations of some columns. */
export function normalSolver(columns: Vector[]): (rhs: Vector) => number[] {
  const lengths = columns.map((column) => Math.sqrt(dot(column, column)) || 1e-100);
  const over = (vector: Vector): number[] => vector.map((value, i) => value / (lengths[i] as number));
  const gram = columns.map((column, i) => over(columns.map((other) => dot(column, other) / (lengths[i] as number))));
  const solve = definiteSolver(gram, RIDGE) ?? definiteSolver(gram, 1e3 * RIDGE) ?? ((rhs: Vector) => rhs.map(() => 0));
  return (rhs) => over(solve(over(rhs)));
}

export const weigh = (values: Vector, errors: Vector): number[] =>
  values.map((value, i) => value / (errors[i] as number));

/** `errors` are those of each series. The baseline is that in the middle of the band, and its slope is per nm. */
export function residualOf(
  { scale, baseline }: CheckedProblem,
  { wavelengths, series }: Rows,
  predicted: Vector[],
  errors: Vector[],
): Residual {
  const middle = (least(wavelengths) + greatest(wavelengths)) / 2;
  const all: Residual = { terms: [], factors: [], curves: [], weighted: [] };
  for (const [index, { quantity, values }] of series.entries()) {
    const [model, own] = [predicted[index] as Vector, errors[index] as Vector];
    const offered = [
      scale && model,
      baseline && model.map(() => 1),
      baseline === "linear" && wavelengths.map((it) => it - middle),
    ];
    const columns = offered.flatMap((column) => (column ? [column] : []));
    const fixed = scale ? filled(model.length, () => 0) : model;
    const [weighted, rest] = [columns.map((column) => weigh(column, own)), weigh(plus(values, -1, fixed), own)];
    const found = normalSolver(weighted)(weighted.map((column) => dot(column, rest)));
    const curve = columns.reduce((total, column, i) => plus(total, found[i] as number, column), fixed);
    const names = LINEAR_TERMS.filter((_, i) => offered[i]).map((name) =>
      series.length > 1 ? `${name} of ${quantity}` : name,
    );
    all.terms.push(
      ...names.map((name, i) => ({ name, series: index, value: found[i] as number, column: columns[i] as Vector })),
    );
    all.factors.push(scale ? (found[0] as number) : 1);
    all.curves.push(curve);
    all.weighted = all.weighted.concat(weigh(plus(curve, -1, values), own));
  }
  return all;
}
