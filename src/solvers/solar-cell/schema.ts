import { z } from "zod";
import {
  bandKeys,
  type CheckedWavelengths,
  checkConvertible,
  listWavelengths,
  type WavelengthRange,
  wavelengthsSchema,
} from "../../materials/wavelengths.js";
import { greatest, least } from "../../numerics/lists.js";
import { show } from "../../wording.js";
import { diffractSchema } from "../diffract/schema.js";
import { SUN_BAND } from "./sunlight.js";

/** The defaults are typical of an amorphous-silicon cell: about 0.87 V and a fill factor of 0.72 at 15 mA/cm². */
const diodeSchema = z.strictObject({
  saturationCurrent: z.number().min(1e-100).max(1e3).default(1e-8).describe("J₀ in mA/cm²"),
  ideality: z.number().min(0.5).max(20).default(1.6).describe("The diode's ideality factor"),
  seriesResistance: z.number().min(0).max(1e6).default(4).describe("In Ω cm²"),
  shuntResistance: z.number().min(1e-3).default(1000).describe("In Ω cm²"),
  temperature: z
    .number()
    .min(50, { error: ({ input }) => `is ${input}, but must be at least 50. It is in kelvin: 25 °C is 298.15.` })
    .max(2000)
    .default(298.15)
    .describe("In K. It does not change saturationCurrent"),
});

type Band = Omit<WavelengthRange, "count">;

/** Anything with a count or with values is left to `wavelengthsSchema`, which has the messages for it. */
export const isBand = (wavelengths: unknown): boolean =>
  !Array.isArray(wavelengths) && !["count", "values"].some((key) => Object.hasOwn(Object(wavelengths), key));

const bandSchema = z.custom<Band>(isBand).pipe(z.strictObject(bandKeys).check(checkConvertible));

export const solarCellSchema = diffractSchema
  .extend({
    wavelengths: z
      .union([wavelengthsSchema, bandSchema], {
        error: ({ input }) =>
          `is ${input === undefined ? "missing" : show(input)}. Give the band in nm, such as { from: 300, to: 800 }.`,
      })
      .describe("In nm, unless they name a unit. Within `{ from, to }` the samples are chosen to meet the tolerance"),
    absorber: z
      .union([z.int(), z.array(z.int()).min(1)])
      .describe("The index of the layer whose own absorption is current, or a list of them"),
    diode: diodeSchema
      .prefault({})
      .describe("The cell's electrical properties. The defaults are typical of amorphous silicon"),
    tolerance: z.number().min(1e-9).max(0.5).default(1e-3).describe("On jsc, as a fraction of its ceiling"),
  })
  .superRefine(({ absorber, layers, wavelengths }, context) => {
    const fault = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
    const indices = [absorber].flat();
    if (indices.some((index) => !layers[index])) {
      const allowed = layers.length > 0 ? `the layers are numbered from 0 to ${layers.length - 1}` : "layers is empty";
      fault(
        "absorber",
        `is ${show(absorber)}, but ${allowed}. Give the index in layers of the one that makes current.`,
      );
    }
    if (new Set(indices).size < indices.length) fault("absorber", `is ${show(absorber)}. Name each layer once.`);
    const [shortest, longest] = spanOf(wavelengths);
    if (shortest === longest) {
      fault("wavelengths", `has only ${shortest} nm, but a current needs a band, such as { from: 300, to: 800 }.`);
    } else if (longest <= SUN_BAND[0] || shortest >= SUN_BAND[1]) {
      const remedy = 'Wavelengths are in nanometres, not micrometres, unless they have a unit such as unit: "µm".';
      fault(
        "wavelengths",
        `runs from ${shortest} to ${longest}, but sunlight from ${SUN_BAND.join(" to ")} nm. ${remedy}`,
      );
    }
  });

type Spectrum = z.output<typeof bandSchema> | CheckedWavelengths;

/** The wavelengths that were asked for; nothing for a band, whose samples are to be chosen. */
export const givenSamples = (wavelengths: Spectrum): number[] | undefined =>
  isBand(wavelengths) ? undefined : listWavelengths(wavelengths as CheckedWavelengths);

/** The shortest and the longest wavelength, in nm. */
export function spanOf(wavelengths: Spectrum): [number, number] {
  const all = listWavelengths("from" in wavelengths ? { ...wavelengths, count: 2 } : wavelengths);
  return [least(all), greatest(all)];
}

/** A stack as for `diffract`, with the layer that makes current. */
export type SolarCellProblem = z.input<typeof solarCellSchema>;
export type CheckedCell = z.output<typeof solarCellSchema>;
export type Diode = z.output<typeof diodeSchema>;
