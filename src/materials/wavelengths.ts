import { z } from "zod";
import { show } from "../wording.js";
import { type SpectralUnit, spectralUnits, toNanometres } from "./units.js";

const MOST_WAVELENGTHS = 100_000;

/** `count` values, evenly spaced in their unit, with both ends included. The default unit is nm. */
export interface WavelengthRange {
  from: number;
  to: number;
  count: number;
  unit?: SpectralUnit | undefined;
}

/** Vacuum wavelengths, photon energies, frequencies or wavenumbers, one by one. */
export interface WavelengthList {
  values: readonly number[] | Float64Array;
  unit: SpectralUnit;
}

/** Vacuum wavelengths, in nm unless a unit is named. Results always give them in nm, in the same order. */
export type Wavelengths = readonly number[] | Float64Array | WavelengthRange | WavelengthList;

const tooMany = `at most ${MOST_WAVELENGTHS} wavelengths are allowed. Use fewer, or split the spectrum.`;

const wavelength = z.number().positive();

/** Refuses a value so far out that its wavelength in nm is 0 or infinite in double precision. */
export function checkConvertible({
  value,
  issues,
}: z.core.ParsePayload<{ from: number; to: number; unit?: SpectralUnit } | WavelengthList>): void {
  const { unit = "nm" } = value;
  const isWild = (given: number): boolean => !wavelength.safeParse(toNanometres(given, unit)).success;
  const wild = issues.length > 0 ? undefined : ("values" in value ? value.values : [value.from, value.to]).find(isWild);
  const message = `has ${wild} ${unit}, which is no wavelength that can be solved. Check the number and its unit.`;
  if (wild !== undefined) issues.push({ code: "custom", input: value, message });
}

/** The two ends of a range or a band. */
export const bandKeys = {
  from: wavelength.describe("In nm, or in `unit`"),
  to: wavelength.describe("In nm, or in `unit`"),
  unit: z.enum(spectralUnits).optional().describe("Of `from` and `to`. The default is nm"),
};

const range = z
  .strictObject({
    from: bandKeys.from,
    to: bandKeys.to,
    count: z
      .number()
      .max(MOST_WAVELENGTHS, { error: ({ input }) => `is ${input}, but ${tooMany}` })
      .int()
      .min(1)
      .describe("Evenly spaced in the unit, with both ends"),
    unit: bandKeys.unit,
  })
  .refine(({ from, to, count }) => count !== 1 || from === to, {
    path: ["count"],
    error: "is 1, but a range includes both its ends. Use 2 or more, or a list of one wavelength.",
  })
  .check(checkConvertible);

/** Turns a typed array into a list. An overlong one is refused before it is copied or read. */
function toPlainList<Input>(input: Input, context: z.core.$RefinementCtx): unknown {
  if (!Array.isArray(input) && !(ArrayBuffer.isView(input) && "length" in input)) return input;
  const list = input as ArrayLike<unknown>;
  if (list.length <= MOST_WAVELENGTHS) return Array.from(list);
  context.addIssue({ code: "custom", message: `has ${list.length} items, but ${tooMany}` });
  return z.NEVER;
}

const list = z.array(wavelength).min(1).max(MOST_WAVELENGTHS);

const listWithUnit = z
  .strictObject({
    values: z.preprocess(toPlainList<WavelengthList["values"]>, list).describe("In `unit`"),
    unit: z.enum(spectralUnits).describe("Of a vacuum wavelength, a photon energy, a frequency or a wavenumber"),
  })
  .check(checkConvertible);

const anyForm = z.union([list, range, listWithUnit], {
  error: ({ input }) =>
    `is ${input === undefined ? "missing" : show(input)}. Give vacuum wavelengths in nm, as a list such as ` +
    `[${typeof input === "number" ? input : "500, 520"}] or as a range such as { from: 300, to: 700, count: 101 }. ` +
    'For another unit write { values: [1.5, 2], unit: "eV" }, or give the range a unit.',
});

export const wavelengthsSchema = z.preprocess(toPlainList<Wavelengths>, anyForm);

export type CheckedWavelengths = z.output<typeof wavelengthsSchema>;

/** The wavelengths one by one, in nm. The first and last of a range are exactly those of `from` and `to`. */
export function listWavelengths(wavelengths: CheckedWavelengths): number[] {
  if (Array.isArray(wavelengths)) return [...wavelengths];
  const { unit = "nm" } = wavelengths;
  const values = "values" in wavelengths ? wavelengths.values : spaced(wavelengths);
  return values.map((value) => (unit === "nm" ? value : toNanometres(value, unit)));
}

function spaced({ from, to, count }: WavelengthRange): number[] {
  const step = (to - from) / (count - 1);
  return Array.from({ length: count }, (_, i) => (i === count - 1 ? to : from + i * step));
}

/** Whether the user has named the unit, so that no slip of it need be suspected. */
export const namesUnit = (wavelengths: object | undefined): boolean =>
  wavelengths !== undefined && "unit" in wavelengths && wavelengths.unit !== undefined;
