import Papa from "papaparse";
import { indexOfLargest } from "../numerics/lists.js";
import { distinguishing } from "../wording.js";
import { withUnit } from "./labels.js";

/** One quantity of a result, with a value per row. */
export interface TableColumn {
  name: string;
  /** Absent for a pure number. */
  unit?: string;
  values: readonly number[];
  /** How a value is shown on a terminal. CSV always has every digit. */
  format: (value: number) => string;
}

export interface Series {
  name: string;
  values: number[];
}

const MOST_ROWS = 26;

/** Lines of cells in columns, two spaces apart. */
export function alignCells(rows: readonly (readonly string[])[], side: "left" | "right"): string {
  const widths = (rows[0] ?? []).map((_, j) => Math.max(...rows.map((row) => row[j]?.length ?? 0)));
  const pad = (cell: string, j: number) => cell[side === "left" ? "padEnd" : "padStart"](widths[j] ?? 0);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}

/** The given rows for a terminal, under a line of names and a line of units. */
export function textTable(columns: readonly TableColumn[], rows: readonly number[]): string {
  const body = rows.map((i) => columns.map(({ values, format }) => format(values[i] as number)));
  const units = columns.map(({ unit }) => (unit ? `(${unit})` : ""));
  return alignCells([columns.map(({ name }) => name), ...(units.some(Boolean) ? [units] : []), ...body], "right");
}

/** Evenly spaced row numbers, `most` or fewer, and with them the last row and those in `keep`. */
export function thinRows(count: number, most: number, keep: readonly number[]): number[] {
  const stride = Math.max(1, Math.ceil((count - 1) / (most - 1)));
  return [...Array(count).keys()].filter((i) => i % stride === 0 || i === count - 1 || keep.includes(i));
}

/** The lines of a table of wavelengths, or of other `subjects`, thinned for a terminal, and a remark if any is left out. */
export function thinnedSpectrum(
  columns: readonly TableColumn[],
  keep: readonly number[],
  subjects = "wavelengths",
): string[] {
  const count = columns[0]?.values.length ?? 0;
  const rows = thinRows(count, MOST_ROWS, keep);
  const remark = `Showing ${rows.length} of ${count} ${subjects}; the saved files have them all.`;
  return [textTable(columns, rows), "", ...(rows.length < count ? [remark] : [])];
}

/** null is an empty cell. */
export type CsvCell = number | string | boolean | null;

/** A column that only CSV gets. */
export type CsvColumn = Pick<TableColumn, "name" | "unit"> & { values: readonly CsvCell[] };

/** It is ASCII ("nm^2"), which no spreadsheet garbles. */
export const headingOf = ({ name, unit }: CsvColumn): string =>
  withUnit(name, unit).replaceAll("²", "^2").replaceAll("³", "^3");

/** Text that a spreadsheet would take for a formula gets a leading '. Papa's own pattern misses that of several lines. */
export const csvLines = (rows: (CsvCell | undefined)[][]): string =>
  `${Papa.unparse(rows, { newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ })}\n`;

/** Every row as CSV, with units in the header. */
export function csvTable(columns: readonly CsvColumn[]): string {
  const data = (columns[0]?.values ?? []).map((_, i) => columns.map(({ values }) => values[i]));
  return csvLines([columns.map(headingOf), ...data]);
}

export const formatError = (value: number): string => value.toExponential(1);

export const wavelengthColumn = (values: number[]): TableColumn => ({
  name: "wavelength",
  unit: "nm",
  values,
  format: distinguishing(values),
});

export const atWavelength = ({ wavelengths }: { wavelengths: number[] }, index: number): string =>
  `at ${distinguishing(wavelengths)(wavelengths[index] as number)} nm`;

export function largestError(result: { wavelengths: number[]; errorEstimate: number[]; converged: boolean }): string {
  const worst = indexOfLargest(result.errorEstimate);
  const verdict = result.converged ? "" : ", which misses the tolerance";
  return `Largest error estimate: ${formatError(result.errorEstimate[worst] as number)} ${atWavelength(result, worst)}${verdict}`;
}
