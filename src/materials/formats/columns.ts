/** Decides what the columns of a plain table hold. */
import { show } from "../../wording.js";
import type { MaterialFile } from "./format.js";
import { columnFor, columnsFor, isDerived, mayBePermittivity, splitHeadings, unitIn } from "./headings.js";
import { badLine, type Column, INDEX_COLUMNS, isMissing, isNumber, type Row, withoutPadding } from "./rows.js";
import { type Line, type Sheet, splitCells } from "./sheets.js";

/** Rows with one column of wavelengths, and the lines above them that are not their header. */
export interface PlainTable {
  titles: Line[];
  header: Row | undefined;
  rows: Row[];
  columns: Column[];
}

/** The table of a sheet, or two if n and k stand side by side, each with its own wavelengths. */
export function tablesIn(sheet: Sheet, file: MaterialFile): PlainTable[] {
  const { header, rows } = sheet;
  const titles = sheet.above.filter(({ line }) => line !== header?.line);
  if (!header) {
    const columns = unnamedColumns(sheet, file);
    return [{ titles, header, rows: fitToColumns(rows, columns), columns }];
  }
  const roles = header.cells.map(columnFor);
  const [n, k] = [roles.indexOf("n"), roles.indexOf("k")];
  const second = Math.max(n, k) - 1;
  const isSplit = Math.min(n, k) > 0 && roles[second] === "wavelength" && isAxis(header.cells[second] as string);
  return (isSplit ? [[0, second], [second]] : [[0]]).flatMap(([start, end]) => {
    const cut = ({ line, cells }: Row): Row => ({ line, cells: cells.slice(start, end) });
    const own = rows.map(cut).filter(({ cells }) => !cells.every(isMissing));
    if (own.length === 0) return [];
    const columns = namedColumns(cut(header), own, file.unit);
    return [{ titles, header: cut(header), rows: fitToColumns(own, columns), columns }];
  });
}

/** Whether a heading with a unit of length or of 1/cm is that of the wavelength. */
const isAxis = (heading: string): boolean => !/alpha|α|absorption|depth|thickness/i.test(heading);

const isFrequency = (heading: string): boolean =>
  unitIn(heading) === "THz" || (/freq/i.test(heading) && !unitIn(heading));

/** A wavelength beside an energy says the same twice. The first column that has a unit is enough, and a frequency comes last. */
function axisOf(headings: string[], columns: Column[], unit: MaterialFile["unit"]): number {
  const axes = [...headings.entries()].filter(([i, heading]) => columns[i] === "wavelength" && isAxis(heading));
  const others = axes.filter(([, heading]) => !isFrequency(heading));
  const hasUnit = ([, heading]: [number, string]): boolean => unitIn(heading) !== undefined;
  const first = headings.findIndex(Boolean);
  const unnamed = columns[first] === "ignored" ? first : -1;
  // An option that is no frequency is meant for a first column such as "x".
  const frequencies = unnamed >= 0 && unit && unit !== "THz" ? [] : axes;
  const [axis] = others.find(hasUnit) ?? others[0] ?? frequencies.find(hasUnit) ?? frequencies[0] ?? [];
  return axis ?? unnamed;
}

function namedColumns({ line, cells }: Row, rows: Row[], unit: MaterialFile["unit"]): Column[] {
  const columns = columnsFor(cells.slice(0, cells.findLastIndex(Boolean) + 1));
  const axis = axisOf(cells, columns, unit);
  const isRepeated = (part: Column): boolean => columns.indexOf(part) !== columns.lastIndexOf(part);
  if (axis < 0 || (["n", "k", "eps1", "eps2"] as const).some(isRepeated)) {
    const parts = columns.includes("eps1") ? "eps1 and eps2" : "n and k";
    throw badLine(line, `has the headings ${show(cells)}. Keep one column each for the wavelength, ${parts}.`);
  }
  // A column of remarks cannot be k under another name.
  const isUnknown = (heading: string, i: number): boolean =>
    columns[i] === "ignored" && i !== axis && heading !== "" && hasNumbers(rows, i);
  const unknown = cells.filter(isUnknown);
  if (unknown.length > 0 && !columns.includes("k") && !columns.includes("eps2")) {
    const fault = `has the heading ${show(unknown[0])} and none for k.`;
    throw badLine(line, `${fault} If that column is the extinction coefficient, name it "k"; if not, remove it.`);
  }
  const magnetic = columns.includes("eps1") && unknown.find((heading) => /(?<!\p{L})(mu|[µμ]|permeab)/iu.test(heading));
  if (magnetic) {
    const fault = `has the heading ${show(magnetic)}, but a permeability is not read from a file.`;
    throw badLine(line, `${fault} Remove its columns if it is 1, or give the material as { eps, mu }.`);
  }
  const used = columns.map((column, i) => (i === axis ? "wavelength" : column === "wavelength" ? "ignored" : column));
  const derived = used.findIndex((column, i) => isDerived(cells[i] ?? "", column));
  if (derived < 0) return used;
  const fault = `has the heading ${show(cells[derived])}, so its numbers are not the plain ${used[derived]}.`;
  throw badLine(line, `${fault} Convert them, and leave the factor or the formula out of the heading.`);
}

const hasNumbers = (rows: Row[], column: number): boolean => rows.some(({ cells }) => isNumber(cells[column]));

function unnamedColumns({ above, rows, separator }: Sheet, { part, isOneOfPair }: MaterialFile): Column[] {
  const { line, cells } = rows[0] as Row;
  const count = cells.findLastIndex(Boolean) + 1;
  const last = above.at(-1);
  const headings = !last ? [] : separator === " " ? splitHeadings(last.text) : splitCells(last.text, separator);
  const [axis = "", values = ""] = headings;
  // In one file of a pair the caller has said what the values are, so they may be headed "value" or "GaAs".
  const isNamedByCaller = isOneOfPair && count === 2 && isAxis(values) && !unitIn(values) && !isDerived(values, part);
  const looksLikeHeader =
    headings.length === count &&
    ((columnFor(axis) === "wavelength" && !isNamedByCaller) || headings.some(mayBePermittivity));
  if (last && looksLikeHeader) {
    const fault = `has the headings ${show(headings)}, and none is n or k.`;
    throw badLine(last.line, `${fault} Name the columns "n" and "k", or "eps1" and "eps2" for a permittivity.`);
  }
  if (count === 3) return INDEX_COLUMNS;
  if (count === 2)
    return rows.some((row) => isNumber(row.cells[2])) && cells.length > 2 ? INDEX_COLUMNS : ["wavelength", part];
  const fault = `has ${count} values, ${show(cells.join(" "))}, and no header says what they are.`;
  throw badLine(
    line,
    `${fault} Add one that names the wavelength, n and k. Decimal commas need semicolons between values.`,
  );
}

/**
 * Gives each row a cell for each column, where no number can slip into another column by that. Spreadsheets pad rows
 * with empty cells, and a note in the last column may hold the separator. Rows may leave off their note, or all their k.
 */
function fitToColumns(rows: Row[], columns: Column[]): Row[] {
  const last = columns.length - 1;
  const endsWithoutNumbers = !hasNumbers(rows, last);
  const endsWithNote = endsWithoutNumbers && columns[last] === "ignored" && rows.some(({ cells }) => cells[last]);
  const endsWithEmptyK = endsWithoutNumbers && columns.join() === INDEX_COLUMNS.join();
  return rows.map((row) => {
    const { line, cells } = row;
    if (cells.length === last && (endsWithNote || endsWithEmptyK)) return { line, cells: [...cells, ""] };
    return endsWithNote ? { line, cells: cells.slice(0, columns.length) } : withoutPadding(row, columns.length);
  });
}
