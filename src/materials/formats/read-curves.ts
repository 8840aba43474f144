/** Tells the format of a file from its content. */
import { decodeText, type FileContent, narrowed, toBytes } from "../../text/decode.js";
import { checkFileSize, LARGEST_TEXT } from "../../text/size.js";
import type { Curves } from "./curves.js";
import { isDatabaseFile, readDatabaseFile } from "./database.js";
import type { FormatReader, MaterialFile } from "./format.js";
import { readOptool } from "./optool.js";
import { readPvLighthouse } from "./pv-lighthouse.js";
import { toLines } from "./sheets.js";
import { readSopraMat } from "./sopra-mat.js";
import { readSopraNk } from "./sopra-nk.js";
import { readSpectraRay } from "./spectraray.js";
import { readTable } from "./table.js";
import { readWoollam } from "./woollam.js";
import { refuseZemaxCatalogue } from "./zemax.js";

/** Those that know their files by a keyword come first, and those that know them by their shape last. */
const READERS: FormatReader[] = [
  readSopraMat,
  readSpectraRay,
  readPvLighthouse,
  refuseZemaxCatalogue,
  readWoollam,
  readSopraNk,
  readOptool,
];

/** The n and k in one file. A file of no program's format is a plain table. */
export function readCurves(content: FileContent, known: Omit<MaterialFile, "lines">): Curves {
  const { length } = typeof content === "string" ? content : toBytes(content);
  checkFileSize(length, LARGEST_TEXT, "Keep fewer rows, since they are interpolated anyway.");
  const text = decodeText(content);
  if (isDatabaseFile(text)) return readDatabaseFile(text, known.unit);
  const file = { ...known, lines: toLines(narrowed(text)) };
  for (const read of READERS) {
    const curves = read(file);
    if (curves) return curves;
  }
  return readTable(file);
}
