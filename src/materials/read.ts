import { z } from "zod";
import { check } from "../check.js";
import { invalid } from "../errors.js";
import { decodeText, type FileContent, narrowed, toBytes } from "../text/decode.js";
import { checkFileSize, LARGEST_TEXT } from "../text/size.js";
import type { Dataset } from "./dataset.js";
import { isDatabaseFile, readDatabaseFile } from "./read-database.js";
import { readTable } from "./read-table.js";
import { type SpectralUnit, spectralUnits } from "./units.js";

/** How to read a material file. */
export interface ReadMaterialOptions {
  /** The unit of a table's wavelength column, needed if its header names none. */
  unit?: SpectralUnit;
}

const argumentsSchema = z.object({ options: z.strictObject({ unit: z.enum(spectralUnits).optional() }) });

/**
 * Reads measured optical constants from a refractiveindex.info YAML file, or from a table of wavelength, n and
 * perhaps k. The value is a material, and plain JSON data that may be stored.
 *
 * @example
 * const film = readMaterial("wavelength (nm),n,k\n400,1.52,0.01\n800,1.49,0\n");
 *
 * @throws {OseenError} `BAD_FILE`, with the line at fault, if the content is damaged or ambiguous; `TOO_LARGE`
 * beyond 10 MB.
 */
export function readMaterial(content: FileContent, options: ReadMaterialOptions = {}): Dataset {
  const { unit } = check(argumentsSchema, { options }).options;
  const { length } = typeof content === "string" ? content : toBytes(content);
  checkFileSize(length, LARGEST_TEXT, "Keep fewer rows, since they are interpolated anyway.");
  const text = decodeText(content);
  if (!isDatabaseFile(text)) return readTable(narrowed(text), unit);
  if (unit !== undefined && unit !== "um" && unit !== "µm") {
    throw invalid(`unit is "${unit}", but a refractiveindex.info YAML file is always in µm. Leave unit out.`);
  }
  return readDatabaseFile(text);
}
