/** Wavelengths in the form, where each may be typed with its unit. */
import { isRecord } from "../../check.js";
import { type SpectralUnit, spectralUnits, toNanometres } from "../../materials/units.js";
import { rounded } from "../../wording.js";
import type { Data } from "../draft.js";
import { anything, type Notation, numbers, type Reading } from "./text.js";

/** "um" is "µm" for keyboards that lack the letter, so menus leave it out. */
export const offeredUnits = spectralUnits.filter((unit) => unit !== "um");

const SPELLINGS = new Map<string, SpectralUnit>([
  ...spectralUnits.map((unit) => [unit.toLowerCase(), unit] as const),
  // The first of these begins with the Greek letter, which looks like the micro sign.
  ...["μm", "um", "micron", "microns"].map((word) => [word, "µm"] as const),
  ...["å", "angstroms"].map((word) => [word, "angstrom"] as const),
  ...["cm-1", "cm^-1", "cm⁻¹", "/cm"].map((word) => [word, "1/cm"] as const),
]);
const ANY_SPELLING = [...SPELLINGS.keys()].map((word) => word.replace("^", "\\^")).join("|");
/** A unit after a number, with what parts it from the next number. */
const UNIT = new RegExp(`(?<=[\\d.])(?:\\s+|(?!1))(${ANY_SPELLING})(?:[\\s,;]+|$)`, "iu");

/** "500, 600 nm, 2 eV" has two parts. What follows the last unit is a part without one. */
function partsOf(text: string): { numerals: string; unit: SpectralUnit | undefined }[] {
  const pieces = text.split(UNIT);
  return pieces.flatMap((numerals, i) =>
    i % 2 === 1 || numerals === "" ? [] : [{ numerals, unit: SPELLINGS.get(pieces[i + 1]?.toLowerCase() ?? "") }],
  );
}

function converted(value: number, from: SpectralUnit, to: SpectralUnit): number {
  if (from === to) return value;
  const nanometres = toNanometres(value, from);
  const isReciprocal = toNanometres(2, to) < toNanometres(1, to);
  return Number((isReciprocal ? toNanometres(nanometres, to) : nanometres / toNanometres(1, to)).toPrecision(12));
}

const listIn = (values: unknown[], unit: unknown): unknown =>
  unit === undefined || unit === "nm" ? values : { values, unit };

const plainList = numbers();

function readList(text: string): Reading {
  const parts = partsOf(text);
  if (parts.every(({ unit }) => unit === undefined)) return plainList.read(text);
  const readings = parts.map(({ numerals }) => plainList.read(numerals));
  const doubtful = readings.findIndex(({ answers }) => answers);
  if (doubtful >= 0) {
    const withPart = (answer: string): string =>
      parts.map(({ numerals, unit = "nm" }, i) => `${i === doubtful ? answer : numerals} ${unit}`).join(", ");
    const answers = readings[doubtful]?.answers?.map(({ label, text }) => ({ label, text: withPart(text) }));
    return { value: [text], answers };
  }
  const items = parts.flatMap(({ unit = "nm" }, i) => [readings[i]?.value].flat().map((value) => ({ value, unit })));
  if (items.some(({ value }) => typeof value !== "number")) return { value: [text] };
  const inNanometres = items.map(({ value, unit }) => converted(value as number, unit, "nm"));
  const [unit, ...others] = new Set(items.map((item) => item.unit));
  const values = items.map(({ value }) => value);
  return {
    value: others.length > 0 ? inNanometres : listIn(values, unit),
    understood: `${inNanometres.map((value) => rounded(value)).join(", ")} nm`,
  };
}

/** Such as "500, 600", "1.55 µm" or "2, 2.5 eV". */
export const wavelengthList: Notation = {
  write: (value) =>
    isRecord(value) ? `${plainList.write(value.values)} ${value.unit ?? ""}`.trim() : plainList.write(value),
  read: readList,
};

/** One end of `range`. A number with a unit of its own is converted to that of the range. */
export const rangeEnd = (range: Data): Notation => ({
  write: anything.write,
  read(text) {
    const [part, ...others] = partsOf(text);
    const [own, wanted] = [part?.unit, spectralUnits.find((unit) => unit === (range.unit ?? "nm"))];
    if (!part || !own || !wanted || others.length > 0) return anything.read(text);
    const { value, answers } = anything.read(part.numerals);
    if (typeof value !== "number")
      return { value: text, answers: answers?.map(({ label, text }) => ({ label, text: `${text} ${own}` })) };
    const end = converted(value, own, wanted);
    return { value: end, understood: `${rounded(end)} ${wanted}` };
  },
});

/** The same wavelengths and unit in a form that has these keys: a range, a band, or with no keys a list. */
export function wavelengthsAs(keys: string[], value: unknown): unknown {
  const { from, to, values = [from, to], count, unit }: Data = isRecord(value) ? value : { values: value };
  const given = [values].flat().filter((item) => item !== undefined);
  if (keys.length === 0) return listIn(given, unit);
  const all: Data = { from: given[0], to: given.at(-1), count: count ?? (given.length || undefined), unit };
  return Object.fromEntries(keys.flatMap((key) => (all[key] === undefined ? [] : [[key, all[key]]])));
}
