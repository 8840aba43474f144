/** A measured spectrum as data. */

import { z } from "zod";

const MOST_ROWS = 100_000;

/** What a spectrum may hold, each with its meaning. */
const MEANINGS = {
  absorbance: "The decimal logarithm of the incident over the transmitted power",
  transmittance: "A fraction of the incident power, not a percentage",
  reflectance: "Likewise",
  absorptance: "Likewise",
  extinction: "In nm², or in any unit with `scale`",
  scattering: "Likewise",
  absorption: "Likewise",
  collected: "Likewise, within the aperture of the model's `collection`",
  psi: "In degrees",
  delta: "In degrees",
} as const;

export type Quantity = keyof typeof MEANINGS;
export const QUANTITIES = Object.keys(MEANINGS) as Quantity[];

const byQuantity = <Schema extends z.ZodType>(of: (quantity: Quantity) => Schema) =>
  Object.fromEntries(QUANTITIES.map((quantity) => [quantity, of(quantity)])) as Record<Quantity, Schema>;

const valuesSchema = z.array(z.number());
const errorSchema = z.number().positive();

export const errorsSchema = z
  .strictObject(byQuantity(() => z.union([errorSchema, z.array(errorSchema)]).optional()))
  .optional()
  .describe("The standard deviation of each quantity: one for all rows, or one for each. Else the residual gives it");

export const measuredSchema = z
  .strictObject({
    wavelengths: z.array(z.number().positive()).min(1).max(MOST_ROWS).describe("In nm, one for each row"),
    theta: valuesSchema.optional().describe("The angle of incidence of each row, in degrees"),
    ...byQuantity((quantity) => valuesSchema.optional().describe(MEANINGS[quantity])),
    errors: errorsSchema,
    notes: z.array(z.string()).optional().describe("What was assumed in reading it. They become warnings"),
  })
  .superRefine(({ wavelengths, errors = {}, notes: _, ...lists }, context) => {
    const fault = (path: string[], message: string): void => context.addIssue({ code: "custom", path, message });
    if (!QUANTITIES.some((quantity) => lists[quantity]))
      fault([], "has no measured values. Give a list such as absorbance, or name a file as { file }.");
    for (const [within, group] of [
      [[], lists],
      [["errors"], errors],
    ] as [string[], object][]) {
      for (const [key, list] of Object.entries(group)) {
        if (Array.isArray(list) && list.length !== wavelengths.length)
          fault(
            [...within, key],
            `has ${list.length} items, but wavelengths has ${wavelengths.length}. Give one for each.`,
          );
        if (list !== undefined && !lists[key as Quantity])
          fault([...within, key], `is given, but ${key} is not. Remove it.`);
      }
    }
  });

/** Measured values by wavelength, as `readSpectrum` gives them and `fit` takes them. */
export type MeasuredSpectrum = z.output<typeof measuredSchema>;
