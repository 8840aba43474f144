/** Turns the rows of any format into curves of n and k, and those into a dataset. */
import { OseenError } from "../../errors.js";
import { rounded, show } from "../../wording.js";
import { DATASET_VERSION, type Dataset, datasetRange, type Formula, type Table } from "../dataset.js";
import { complexIndex } from "../response.js";
import { type SpectralUnit, toNanometres } from "../units.js";
import { withPositiveLoss } from "./loss.js";
import { type Sample, sortSamples } from "./order.js";
import { badLine, type Column, isMissing, isNumber, linesText, type Row, requireNumber } from "./rows.js";

/** The parts of a dataset that a file has given so far. */
export interface Curves {
  n?: Table | Formula;
  k?: Table;
  reference?: string;
  notes: string[];
}

/** How to understand a run of rows. */
export interface Layout {
  columns: Column[];
  unit: SpectralUnit;
  /** Whether a slightly negative loss is taken for 0, as it is in the files of databases and fitting programs. */
  forgivesNoise: boolean;
}

/** Adds a curve that starts on `line`, unless the file gave it before. */
export function addCurve<Part extends "n" | "k">(curves: Curves, part: Part, curve: Curves[Part], line: number): void {
  if (curves[part]) throw badLine(line, `starts a second set of ${part} values. Keep one material in a file.`);
  curves[part] = curve;
}

/** Adds the n and k of `rows`, sorted by wavelength. A cell without a value is a gap in its column alone. */
export function addRows(curves: Curves, rows: Row[], { columns, unit, forgivesNoise }: Layout): void {
  const [realName, lossName] = columns.includes("eps1") ? (["eps1", "eps2"] as const) : (["n", "k"] as const);
  const wavelengths = rows.map((row) => wavelengthOf(row, columns, unit));
  const samplesOf = (name: Column): Sample[] =>
    readColumn(rows, wavelengths, columns.indexOf(name), name, curves.notes);
  const real = samplesOf(realName);
  const loss = withPositiveLoss(samplesOf(lossName), lossName, forgivesNoise, curves.notes);
  const parts = realName === "eps1" ? indexFromPermittivity(real, loss) : { n: requirePositive(real), k: loss };
  for (const part of ["n", "k"] as const) {
    if (parts[part].length === 0) continue;
    const sorted = sortSamples(parts[part], part, curves.notes);
    const table = { wavelengths: sorted.map(({ wavelength }) => wavelength), values: sorted.map(({ value }) => value) };
    addCurve(curves, part, table, (rows[0] as Row).line);
  }
}

/** The curves of a program's file that has one table. */
export function curvesOf(rows: Row[], columns: Column[], unit: SpectralUnit): Curves {
  const curves: Curves = { notes: [] };
  addRows(curves, rows, { columns, unit, forgivesNoise: true });
  return curves;
}

/** In nm. The row must have a cell for each column. */
function wavelengthOf({ line, cells }: Row, columns: Column[], unit: SpectralUnit): number {
  if (cells.length !== columns.length) {
    const remedy = cells.some(isNumber)
      ? "Decimal commas need semicolons between values."
      : "If the line is a note, start it with #.";
    throw badLine(
      line,
      `has ${cells.length} ${cells.length === 1 ? "value" : "values"}, ${show(cells.join(" "))}, but the table has ` +
        `${columns.length} columns. Give each row one value per column. ${remedy}`,
    );
  }
  const position = requireNumber(cells[columns.indexOf("wavelength")] ?? "", line, "the wavelength");
  const wavelength = toNanometres(position, unit);
  if (wavelength > 0 && Number.isFinite(wavelength)) return wavelength;
  throw badLine(line, `has ${position} for the wavelength, which must be positive and finite. Remove the row.`);
}

function readColumn(rows: Row[], wavelengths: number[], column: number, name: Column, notes: string[]): Sample[] {
  if (column < 0) return [];
  const [samples, gaps]: [Sample[], Row[]] = [[], []];
  for (const [i, row] of rows.entries()) {
    const { line, cells } = row;
    const cell = cells[column] as string;
    if (isMissing(cell)) gaps.push(row);
    else samples.push({ line, wavelength: wavelengths[i] as number, value: requireNumber(cell, line, name) });
  }
  if (gaps.length > 0 && samples.length > 0) {
    notes.push(`The file has no value of ${name} on ${linesText(gaps)}, so ${name} comes from the other rows alone.`);
  }
  return samples;
}

function requirePositive(indices: Sample[]): Sample[] {
  const negative = indices.find(({ value }) => value < 0);
  // Math.abs turns −0 into 0.
  if (!negative) return indices.map((sample) => ({ ...sample, value: Math.abs(sample.value) }));
  const remedy = 'If the table holds permittivities, head its columns "eps1" and "eps2".';
  throw badLine(negative.line, `has ${negative.value} for n, which must not be negative. ${remedy}`);
}

/** n + ik = √(eps1 + i eps2), in the rows that have both parts. With no eps2 at all, that is 0. */
function indexFromPermittivity(real: Sample[], loss: Sample[]): { n: Sample[]; k: Sample[] } {
  const lossOnLine = new Map(loss.map(({ line, value }) => [line, value]));
  const [n, k]: [Sample[], Sample[]] = [[], []];
  for (const sample of real) {
    const eps2 = lossOnLine.get(sample.line);
    if (eps2 === undefined && loss.length > 0) continue;
    if (eps2 === undefined && sample.value < 0) {
      throw badLine(sample.line, `has ${sample.value} for eps1, as a metal has, but no eps2. Fill in that column.`);
    }
    const [index] = complexIndex({ eps: [sample.value, eps2 ?? 0] }, [sample.wavelength], "The file");
    const [realPart, imaginaryPart] = index as [number, number];
    n.push({ ...sample, value: realPart });
    if (eps2 !== undefined) k.push({ ...sample, value: imaginaryPart });
  }
  return { n, k };
}

export function toDataset({ n, k, reference, notes }: Curves): Dataset {
  if (!n) {
    const remedy = k ? "Give it together with the file of n, as { n, k }." : "Use a file that has the real index.";
    throw new OseenError("BAD_FILE", `The file gives ${k ? "k but " : ""}no n. ${remedy}`);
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
  // A dispersion formula is fitted where the material is transparent, so there k = 0 is no assumption.
  const lossless = k || "formula" in n ? [] : ["The file gives no values of k, so k is taken as 0."];
  const all = [...new Set([...notes, ...lossless])];
  if (all.length > 0) dataset.notes = all;
  return dataset;
}
