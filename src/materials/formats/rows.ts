/** Rows of cells, and the numbers in them. */
import { OseenError } from "../../errors.js";
import { show } from "../../wording.js";

/** One line of a table, split into cells. Lines count from 1. */
export interface Row {
  line: number;
  cells: string[];
}

/** What a column holds. eps1 and eps2 are the real and the imaginary part of the permittivity. */
export type Column = "wavelength" | "n" | "k" | "eps1" | "eps2" | "ignored";

export const INDEX_COLUMNS: Column[] = ["wavelength", "n", "k"];
export const PERMITTIVITY_COLUMNS: Column[] = ["wavelength", "eps1", "eps2"];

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

export const isNumber = (cell: string | undefined): boolean => !Number.isNaN(numberIn(cell ?? ""));

/** Whether a cell is empty, or holds what programs and people write for a value that they lack. */
export const isMissing = (cell: string | undefined): boolean => /^([+-]?nan|#?n\/a|na|null|)$/i.test(cell ?? "");

export function requireNumber(cell: string, line: number, role: string): number {
  const value = numberIn(cell);
  if (Number.isFinite(value)) return value;
  throw badLine(line, `has ${show(cell)} for ${role}, which is not a number. Write it like 1.52 or 1.5e-3.`);
}

/** The row without the empty cells at its end, as far as they lie beyond `width`. */
export function withoutPadding({ line, cells }: Row, width: number): Row {
  return { line, cells: cells.slice(0, Math.max(width, cells.findLastIndex(Boolean) + 1)) };
}

/** "line 4", or "line 4 and 2 more", for a note about several rows. */
export function linesText(rows: readonly { line: number }[]): string {
  return `line ${rows[0]?.line}${rows.length > 1 ? ` and ${rows.length - 1} more` : ""}`;
}
