/** The rows that a point of a sweep adds to the merged table. */

import { isRecord } from "../check.js";
import { asTyped } from "../wording.js";
import type { CsvColumn } from "./table.js";

/** Up to so many curves of a sweep are drawn as lines, and more as the rows of a map. */
export const MOST_LINES = 8;
/** What so many layers or regions absorb still gets a column each. */
const MOST_PARTS = 12;

export interface PointTable {
  columns: CsvColumn[];
  /** The name of the column that is plotted, unless another is asked for. */
  main: string;
  /** How one number is made of its rows. The peak is the value of largest magnitude. */
  reduction: "peak" | "mean";
  /** Whether the rows lie along the first column, as a spectrum's do. */
  isCurve: boolean;
  /** Whether the plot has a dot for each row in place of that number, as a band diagram has for each mode. */
  showsEveryRow?: boolean;
}

/** The columns of a problem's layers or regions, unless they are too many. */
export const ifFew = (parts: CsvColumn[]): CsvColumn[] => (parts.length <= MOST_PARTS ? parts : []);

/** A value of a sweep as text. With `digits`, a number that was computed is rounded to so many. */
export function labelText(label: unknown, digits?: number): string {
  if (typeof label === "number" && digits !== undefined) return asTyped(label, digits);
  if (isRecord(label) && typeof label.file === "string") return label.file;
  return typeof label === "object" ? JSON.stringify(label) : String(label);
}
