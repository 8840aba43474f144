/** The summary and the tables of `fit`. */

import { printable } from "../../output/labels.js";
import type { PointTable } from "../../output/sweep-table.js";
import { alignCells, type CsvColumn, wavelengthColumn } from "../../output/table.js";
import { rounded } from "../../wording.js";
import type { Fit, FittedCurve, FittedNumber } from "./result.js";

/** More correlations do not fit in a line. */
const MOST_CORRELATED = 8;

export const curvesOf = ({ curves }: Pick<Fit, "curves">): [string, FittedCurve][] => Object.entries(curves);

export const unitOf = (quantity: string): string | undefined =>
  ["psi", "delta"].includes(quantity) ? "deg" : undefined;

const rootMeanSquare = (values: number[]): number =>
  Math.sqrt(values.reduce((sum, it) => sum + it * it, 0) / values.length);

/** With two digits of the uncertainty, and the value to the same place. */
function withUncertainty({ value, uncertainty }: FittedNumber): string[] {
  if (uncertainty === null) return [rounded(value, 4), "not fixed by the data"];
  const digits = 2 + Math.floor(Math.log10(Math.abs(value) || 1)) - Math.floor(Math.log10(uncertainty || 1e-300));
  return [value.toPrecision(Math.max(1, Math.min(12, digits))), `± ${uncertainty.toPrecision(2)}`];
}

export function fitSummary(result: Fit): string {
  const { parameters, correlations, reducedChiSquared, evaluations, wavelengths } = result;
  const [names, numbers] = [Object.keys(parameters), Object.values(parameters)];
  const shown = names.map((name) => printable(name, 30));
  const row = (name: string, i: number): string[] => [
    `  ${shown[i]}`,
    ...names.slice(0, -1).map((other, j) => (j < i ? Number(correlations[name]?.[other]).toFixed(3) : "")),
  ];
  const matrix = names.length > 1 &&
    names.length <= MOST_CORRELATED && [["", ...shown.slice(0, -1)], ...names.map(row).slice(1)];
  const residuals = curvesOf(result).map(([name, { residual }]) => `${name} ${rounded(rootMeanSquare(residual), 3)}`);
  const isNumerical = numbers.some(
    ({ uncertainty, solverError }) => uncertainty && (solverError as number) > 1.4 * uncertainty,
  );
  return [
    "The fitted numbers, with one standard deviation:",
    alignCells(
      numbers.map((number, i) => [`  ${shown[i]}`, ...withUncertainty(number)]),
      "left",
    ),
    ...(matrix ? ["Their correlations:", alignCells(matrix, "right")] : []),
    `Root mean square residual: ${residuals.join(", ")}, over ${wavelengths.length} rows and after ${evaluations} models.`,
    ...(reducedChiSquared === undefined ? [] : [`χ² per degree of freedom: ${rounded(reducedChiSquared, 3)}`]),
    ...(isNumerical ? ["The solver's error is most of an uncertainty. A tighter base.tolerance may lower that."] : []),
  ].join("\n");
}

export const curveColumns = (result: Fit): CsvColumn[] => [
  wavelengthColumn(result.wavelengths),
  ...(result.theta ? [{ name: "theta", unit: "deg", values: result.theta }] : []),
  ...curvesOf(result).flatMap(([quantity, curve]) =>
    Object.entries(curve).map(([part, values]) => ({ name: `${quantity} ${part}`, unit: unitOf(quantity), values })),
  ),
];

export function parameterColumns({ parameters, correlations }: Fit): CsvColumn[] {
  const [names, numbers] = [Object.keys(parameters), Object.values(parameters)];
  return [
    { name: "parameter", values: names },
    { name: "value", values: numbers.map(({ value }) => value) },
    { name: "uncertainty", values: numbers.map(({ uncertainty }) => uncertainty) },
    { name: "solver error", values: numbers.map(({ solverError }) => solverError) },
    ...names.map((name) => ({ name: `correlation with ${name}`, values: Object.values(correlations[name] ?? {}) })),
  ];
}

export function fitSweepTable(result: Fit): PointTable {
  const columns: CsvColumn[] = [
    ...Object.entries(result.parameters).flatMap(([name, { value, uncertainty }]) => [
      { name: `fitted ${name}`, values: [value] },
      { name: `uncertainty of ${name}`, values: [uncertainty] },
    ]),
    ...curvesOf(result).map(([name, { residual }]) => ({
      name: `rms residual of ${name}`,
      values: [rootMeanSquare(residual)],
    })),
  ];
  return { columns, main: columns[0]?.name as string, reduction: "peak", isCurve: false };
}
