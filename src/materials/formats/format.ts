/** What the reader of each format is given, and what it returns. */
import type { SpectralUnit } from "../units.js";
import type { Curves } from "./curves.js";
import type { Line } from "./sheets.js";

/** A decoded file, and what the caller says of it. */
export interface MaterialFile {
  /** Its lines that are not empty. */
  lines: Line[];
  /** The option `unit`. */
  unit: SpectralUnit | undefined;
  /** What a lone column of values holds: k in the second file of a pair, and otherwise n. */
  part: "n" | "k";
  isOneOfPair: boolean;
}

/** Reads a file of its own format, and returns `undefined` for any other. */
export type FormatReader = (file: MaterialFile) => Curves | undefined;
