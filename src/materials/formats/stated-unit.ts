/** The unit of the wavelength column, as the file states it and as the caller gives it. */
import { show } from "../../wording.js";
import type { SpectralUnit } from "../units.js";
import { unitIn } from "./headings.js";
import { badLine } from "./rows.js";
import type { Line } from "./sheets.js";

export const UNIT_REMEDY =
  'Name it in the header, as in "wavelength (nm)", or give the option unit: "nm", "um" or "eV". ' +
  "Exports of refractiveindex.info are in um.";

/** A unit that a file states. `evidence` continues "Line 2 …". */
export interface StatedUnit {
  unit: SpectralUnit;
  line: number;
  evidence: string;
}

export const isSameUnit = (a: SpectralUnit, b: SpectralUnit): boolean => a.replace("µ", "u") === b.replace("µ", "u");

/** @throws {OseenError} `BAD_FILE` if the option `unit` is given and is another. */
export function agreedUnit({ unit, line, evidence }: StatedUnit, given: SpectralUnit | undefined): SpectralUnit {
  if (given === undefined || isSameUnit(unit, given)) return unit;
  throw badLine(line, `${evidence}, but the option unit is "${given}". Leave the option out, or correct the file.`);
}

/** The unit that a word is, with nothing else in it: "eV" or "Angstroms", but not "633nm". */
export function unitNamed(word: string): SpectralUnit | undefined {
  if (/^wavenumbers?$/i.test(word)) return "1/cm";
  const unit = unitIn(word);
  return unit === "1/cm" || /^\W*\p{L}+\W*$/u.test(word) ? unit : undefined;
}

/** The word after "wavelength in", "Energy (", "vs." or "Units:". */
const UNIT_PHRASE =
  /(?:wavelengths?|lambda|λ|energy|energies|frequenc(?:y|ies)|wavenumbers?|\bvs\.?|^\s*(?:x[ _]?)?units?)(?:[\s:=([/_,]|\b(?:is|are|in|units?|of)\b)+([^\s,;)\]]+)/giu;

/** A title is searched up to this many characters. */
const LONGEST_TITLE = 500;

/** The units that titles and comments give for the wavelength column. A thickness or a range in them is no such unit. */
export function unitsInTitles(titles: Line[]): StatedUnit[] {
  return titles.flatMap(({ line, text, words }) => {
    const phrases = [...text.slice(0, LONGEST_TITLE).matchAll(UNIT_PHRASE)].map(([, word]) => word as string);
    const units = (words.length === 1 ? [...phrases, ...words] : phrases).flatMap((word) => unitNamed(word) ?? []);
    return units.map((unit) => ({ unit, line, evidence: `gives the unit ${unit}, in ${show(text.trim())}` }));
  });
}

const RECIPROCAL_LENGTH = /1\/[µμun]?m(?!\p{L})|(?<!\p{L})[µμun]?m ?\^?[-−⁻][1¹]/iu;
const UNREAD_UNIT = /(?<!\p{L})(?:[kmgp]?hz|[mk]ev|[mcp]m|rad\/s)(?!\p{L})/iu;
const LENGTHS: SpectralUnit[] = ["nm", "um", "µm", "m", "angstrom"];

/**
 * The unit in the heading of the wavelength column.
 *
 * @throws {OseenError} `BAD_FILE` if it is one that is not read, or if the heading contradicts the option `unit`.
 */
export function unitInHeading(heading: string, line: number, given?: SpectralUnit): SpectralUnit | undefined {
  const evidence = `has the heading ${show(heading)}`;
  const unit = unitIn(heading) ?? (/[([]A[)\]]/.test(heading) ? "angstrom" : undefined);
  if (unit !== "1/cm" && (RECIPROCAL_LENGTH.test(heading) || (!unit && UNREAD_UNIT.test(heading)))) {
    throw badLine(line, `${evidence}, whose unit is not read. Convert that column to nm, um, eV, 1/cm or THz.`);
  }
  if (unit) return agreedUnit({ unit, line, evidence }, given);
  const otherQuantity = given && LENGTHS.includes(given) ? /energy|freq|wave ?number/i : /wave ?length/i;
  if (!given || !otherQuantity.test(heading)) return undefined;
  throw badLine(line, `${evidence}, which is not measured in "${given}", the option unit. Correct one of them.`);
}
