import { OseenError } from "../errors.js";
import { rounded, show } from "../wording.js";
import { DATASET_VERSION, type Dataset, datasetRange, type Formula, type Table } from "./dataset.js";
import { type SpectralUnit, toNanometres } from "./units.js";

/** One line of a table, split into cells. Lines count from 1. */
export interface Row {
  line: number;
  cells: string[];
}

/** What a column holds. */
export type Column = "wavelength" | "n" | "k" | "ignored";

/** The parts of a dataset that a file has given so far. */
export interface Curves {
  n?: Table | Formula;
  k?: Table;
}

export function badLine(line: number, fault: string): OseenError {
  return new OseenError("BAD_FILE", `Line ${line} ${fault}`);
}

/** Thousands that cannot be decimals: those before another decimal mark, and those after a space or an apostrophe. */
const GROUPED = /^[1-9]\d{0,2}(?:(?:,\d{3})+(?=\.)|(?:\.\d{3})+(?=,)|(?:[ '’]\d{3})+(?!\d))/;

/** The value of a cell with a decimal point or comma and an E or Fortran D exponent, or NaN. */
export function numberIn(cell: string): number {
  const plain = cell
    .replace(GROUPED, (whole) => whole.replace(/\D/g, ""))
    .replaceAll("−", "-")
    .replace(",", ".")
    .replace(/d/i, "e");
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : Number.NaN;
}

export function requireNumber(cell: string, line: number, role: string): number {
  const value = numberIn(cell);
  if (Number.isFinite(value)) return value;
  throw badLine(line, `has ${show(cell)} for ${role}, which is not a number. Write it like 1.52 or 1.5e-3.`);
}

/** Adds a curve that starts on `line`, unless the file gave it before. */
export function addCurve<Part extends keyof Curves>(curves: Curves, part: Part, curve: Curves[Part], line: number) {
  if (curves[part]) throw badLine(line, `starts a second set of ${part} values. Keep one material in a file.`);
  curves[part] = curve;
}

/** Adds the n and k columns of `rows`, sorted by wavelength. An empty n or k cell is a gap in that column alone. */
export function addRows(curves: Curves, rows: Row[], columns: Column[], unit: SpectralUnit): void {
  const points = rows.map((row) => readRow(row, columns, unit));
  // Reversing first keeps the two sides of a step, a wavelength listed twice, in their order.
  if ((points[0]?.wavelength ?? 0) > (points.at(-1)?.wavelength ?? 0)) points.reverse();
  points.sort((a, b) => a.wavelength - b.wavelength);
  for (const part of ["n", "k"] as const) {
    const known = points.filter((point) => point[part] !== undefined);
    if (known.length === 0) continue;
    const table = { wavelengths: known.map((p) => p.wavelength), values: known.map((p) => p[part] as number) };
    addCurve(curves, part, table, (rows[0] as Row).line);
  }
}

function readRow({ line, cells }: Row, columns: Column[], unit: SpectralUnit) {
  if (cells.length !== columns.length) {
    const remedy = cells.every((cell) => Number.isNaN(numberIn(cell)))
      ? "If the line is a note, start it with #."
      : "Decimal commas need semicolons between values.";
    throw badLine(
      line,
      `has ${cells.length} ${cells.length === 1 ? "value" : "values"}, ${show(cells.join(" "))}, but the table has ` +
        `${columns.length} columns. Give each row one value per column. ${remedy}`,
    );
  }
  const position = requireNumber(cells[columns.indexOf("wavelength")] ?? "", line, "the wavelength");
  const wavelength = toNanometres(position, unit);
  if (!(wavelength > 0 && Number.isFinite(wavelength))) {
    throw badLine(line, `has ${position} for the wavelength, which must be positive and finite. Remove the row.`);
  }
  const [n, k] = (["n", "k"] as const).map((part) => {
    const cell = cells[columns.indexOf(part)];
    if (!cell) return undefined;
    const value = requireNumber(cell, line, part);
    if (value >= 0) return Math.abs(value);
    const remedy =
      part === "k"
        ? "which would be gain. Loss is positive: change the sign, or write 0 if it is noise."
        : "which must not be negative. If the table holds permittivities, convert them to n and k.";
    throw badLine(line, `has ${cell} for ${part}, ${remedy}`);
  });
  return { wavelength, n, k };
}

export function toDataset({ n, k }: Curves, reference?: string): Dataset {
  if (!n) {
    throw new OseenError(
      "BAD_FILE",
      `The file gives ${k ? "k but " : ""}no n. Use a file that has the real index too.`,
    );
  }
  const dataset: Dataset = { model: "dataset", version: DATASET_VERSION, ...(reference && { reference }), n };
  if (k) dataset.k = k;
  const [shortest, longest] = datasetRange(dataset);
  if (shortest > longest) {
    throw new OseenError(
      "BAD_FILE",
      `The file gives n and k at no common wavelength: one ends at ${rounded(longest)} nm and the other starts at ` +
        `${rounded(shortest)} nm. Check that their units agree.`,
    );
  }
  return dataset;
}
