import { z } from "zod";
import { check } from "../check.js";
import type { FileContent } from "../text/decode.js";
import type { Dataset } from "./dataset.js";
import { toDataset } from "./formats/curves.js";
import { readPair } from "./formats/pair.js";
import { readCurves } from "./formats/read-curves.js";
import { type SpectralUnit, spectralUnits } from "./units.js";

/** How to read a material file. */
export interface ReadMaterialOptions {
  /** The unit of a table's wavelength column, needed if the file names none. */
  unit?: SpectralUnit;
}

/** A material whose n and k are kept in two files, each with its own wavelengths. */
export interface MaterialFilePair {
  /** The content of the file with the refractive index. */
  n: FileContent;
  /** The content of the file with the extinction coefficient. */
  k: FileContent;
}

const argumentsSchema = z.object({ options: z.strictObject({ unit: z.enum(spectralUnits).optional() }) });

const given = z.custom<FileContent>((content) => content !== undefined, { error: "is missing. Give both files." });
const pairSchema = z.strictObject({ n: given, k: given });

const isPair = (content: unknown): content is MaterialFilePair =>
  typeof content === "object" && content !== null && ("n" in content || "k" in content);

/**
 * Reads measured optical constants: a table of n and k or of the permittivity, or a file of refractiveindex.info,
 * Woollam, SpectraRay, SOPRA, optool or PV Lighthouse. The value is a material, and plain JSON data that may be stored.
 * Its `notes` say what had to be assumed.
 *
 * @example
 * const film = readMaterial("wavelength (nm),n,k\n400,1.52,0.01\n800,1.49,0\n");
 * const fromTwoFiles = readMaterial({ n: "400 1.52\n800 1.49", k: "400 0.01\n800 0" }, { unit: "nm" });
 *
 * @throws {OseenError} `BAD_FILE`, with the line at fault, if the content is damaged or ambiguous; `TOO_LARGE`
 * beyond 10 MB.
 */
export function readMaterial(content: FileContent | MaterialFilePair, options: ReadMaterialOptions = {}): Dataset {
  const { unit } = check(argumentsSchema, { options }).options;
  if (isPair(content)) return toDataset(readPair(check(pairSchema, content, ["content"]), unit));
  return toDataset(readCurves(content, { unit, part: "n", isOneOfPair: false }));
}
