import { z } from "zod";
import { show } from "../wording.js";
import { checkOncePerParse } from "./check-once.js";
import { formulaIndex, MOST_COEFFICIENTS } from "./formulas.js";

/** Raise this when a stored dataset would be misread by older code. */
export const DATASET_VERSION = 1;

const tableSchema = z
  .strictObject({
    wavelengths: z.array(z.number().positive()).min(1).describe("In nm, ascending"),
    values: z
      .array(
        z.number().min(0, { error: ({ input }) => `is ${input}, but n and k must be at least 0: loss is positive.` }),
      )
      .describe("One for each wavelength"),
  })
  .superRefine(({ wavelengths, values }, context) => {
    if (values.length !== wavelengths.length) {
      context.addIssue(`has ${wavelengths.length} wavelengths but ${values.length} values. Give one value for each.`);
    }
    const i = wavelengths.findIndex((wavelength, j) => wavelength < (wavelengths[j - 1] ?? 0));
    if (i > 0) {
      const message = `is ${wavelengths[i]}, below the one before it. Sort the table by ascending wavelength.`;
      context.addIssue({ code: "custom", path: ["wavelengths", i], message });
    }
  });

const formulaSchema = z
  .strictObject({
    formula: z.number().int().min(1).max(9).describe("The number of a refractiveindex.info dispersion formula"),
    coefficients: z.array(z.number()).min(1).describe("For wavelengths in µm, as published"),
    range: z.tuple([z.number().positive(), z.number().positive()]).describe("Where the formula holds, in nm"),
  })
  .superRefine(({ formula, coefficients, range }, context) => {
    const most = MOST_COEFFICIENTS[formula] ?? Number.POSITIVE_INFINITY;
    if (coefficients.length > most) {
      context.addIssue(`has ${coefficients.length} coefficients, but formula ${formula} takes at most ${most}.`);
    }
    if (range[0] > range[1]) context.addIssue(`has the range ${show(range)}. Give the shorter wavelength first.`);
  });

export const datasetSchema = z.strictObject({
  model: z.literal("dataset"),
  version: z.literal(DATASET_VERSION, {
    error: ({ input }) =>
      typeof input === "number" && input > DATASET_VERSION
        ? `is ${input}, but this oseen reads material version ${DATASET_VERSION}. Update oseen, or read the file again.`
        : undefined,
  }),
  reference: z.string().optional().describe("Who measured it, and where it was published"),
  n: z.union([tableSchema, formulaSchema]).describe("The refractive index, as a table or a formula"),
  k: tableSchema.optional().describe("Absent for a material without loss"),
  notes: z.array(z.string()).optional().describe("What was assumed in reading the file, each as a sentence"),
});

// A stack may name one long table in thousands of layers.
checkOncePerParse(datasetSchema);

/** Measured optical constants, as plain JSON data: the value of `readMaterial`. */
export type Dataset = z.output<typeof datasetSchema>;
export type Table = z.output<typeof tableSchema>;
export type Formula = z.output<typeof formulaSchema>;

function rangeOf(curve: Table | Formula): [number, number] {
  return "formula" in curve ? curve.range : [curve.wavelengths[0] as number, curve.wavelengths.at(-1) as number];
}

/** The wavelengths in nm between which both n and k are known. The first exceeds the second if there are none. */
export function datasetRange({ n, k }: Dataset): [number, number] {
  const [real, loss] = [rangeOf(n), rangeOf(k ?? n)];
  return [Math.max(real[0], loss[0]), Math.min(real[1], loss[1])];
}

/** `[n, k]` at a wavelength in nm within the dataset's range. n is NaN where a formula gives no real index. */
export function datasetIndex({ n, k }: Dataset, wavelength: number): [number, number] {
  return [
    "formula" in n ? formulaIndex(n.formula, n.coefficients, wavelength / 1000) : interpolate(n, wavelength),
    k ? interpolate(k, wavelength) : 0,
  ];
}

/** Linear in wavelength, and exact at the rows. A wavelength listed twice is a step. */
export function interpolate({ wavelengths, values }: Table, wavelength: number): number {
  let [low, high] = [0, wavelengths.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((wavelengths[middle] as number) <= wavelength) low = middle;
    else high = middle;
  }
  const [x0, x1] = [wavelengths[low] as number, wavelengths[high] as number];
  const t = x1 > x0 ? (wavelength - x0) / (x1 - x0) : 1;
  return (1 - t) * (values[low] as number) + t * (values[high] as number);
}
