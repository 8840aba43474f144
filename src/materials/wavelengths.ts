import { z } from "zod";
import { show } from "../wording.js";

const MOST_WAVELENGTHS = 100_000;

/** `count` evenly spaced wavelengths, both ends included. */
export interface WavelengthRange {
  from: number;
  to: number;
  count: number;
}

/** Vacuum wavelengths in nm. */
export type Wavelengths = readonly number[] | Float64Array | WavelengthRange;

const tooMany = `at most ${MOST_WAVELENGTHS} wavelengths are allowed. Use fewer, or split the spectrum.`;

const wavelength = z.number().positive();

const range = z
  .strictObject({
    from: wavelength.describe("In nm"),
    to: wavelength.describe("In nm"),
    count: z
      .number()
      .max(MOST_WAVELENGTHS, { error: ({ input }) => `is ${input}, but ${tooMany}` })
      .int()
      .min(1)
      .describe("Evenly spaced, with both ends"),
  })
  .refine(({ from, to, count }) => count !== 1 || from === to, {
    path: ["count"],
    error: "is 1, but a range includes both its ends. Use 2 or more, or a list of one wavelength.",
  });

const listOrRange = z.union([z.array(wavelength).min(1).max(MOST_WAVELENGTHS), range], {
  error: ({ input }) =>
    `is ${input === undefined ? "missing" : show(input)}. Give vacuum wavelengths in nm, as a list such as ` +
    `[${typeof input === "number" ? input : "500, 520"}] or as a range such as { from: 300, to: 700, count: 101 }.`,
});

/** Turns a typed array into a list. An overlong one is refused before it is copied or read. */
function toPlainList(input: Wavelengths, context: z.core.$RefinementCtx): unknown {
  const isTyped = ArrayBuffer.isView(input) && "length" in input;
  if (!isTyped && !Array.isArray(input)) return input;
  if (input.length <= MOST_WAVELENGTHS) return Array.from(input);
  context.addIssue({ code: "custom", message: `has ${input.length} items, but ${tooMany}` });
  return z.NEVER;
}

export const wavelengthsSchema = z.preprocess(toPlainList, listOrRange);

/** The wavelengths one by one. The first and last of a range are exactly `from` and `to`. */
export function listWavelengths(wavelengths: z.output<typeof wavelengthsSchema>): number[] {
  if (Array.isArray(wavelengths)) return [...wavelengths];
  const { from, to, count } = wavelengths;
  const step = (to - from) / (count - 1);
  return Array.from({ length: count }, (_, i) => (i === count - 1 ? to : from + i * step));
}
