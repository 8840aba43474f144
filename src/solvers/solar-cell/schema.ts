import { z } from "zod";
import { PHOTON_EV_NM } from "../../materials/units.js";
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
import { stackSchema } from "../diffract/schema.js";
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

const MOST_JUNCTIONS = 10;
const MOST_DEPTHS = 1001;

const partSchema = z.union([
  z.int(),
  z.strictObject({
    layer: z.int().describe("Its index in layers"),
    inclusion: z
      .int()
      .optional()
      .describe("Its index among that layer's inclusions. Without it, the layer's own material"),
  }),
]);
const absorberSchema = z
  .union([...partSchema.options, z.array(partSchema).min(1)])
  .describe("What makes current: the index of a layer for its own material, `{ layer, inclusion }`, or a list of them");

const bandGap = z
  .number()
  .min(0.1)
  .max(10, { error: ({ input }) => `is ${input}, but must be at most 10. It is in eV: 800 nm are 1.55 eV.` })
  .optional()
  .describe("In eV. What the absorber takes below it makes no current");

const junctionSchema = z.strictObject({
  absorber: absorberSchema,
  bandGap,
  diode: diodeSchema.prefault({}).describe("Its electrical properties. The defaults are typical of amorphous silicon"),
});

/** A layer's own material, or one of its inclusions. */
export interface Part {
  layer: number;
  inclusion?: number | undefined;
  /** The wavelength of its band gap, in nm. */
  longest?: number | undefined;
}

export const partsOf = (absorber: z.output<typeof absorberSchema>): Part[] =>
  [absorber].flat().map((part) => (typeof part === "number" ? { layer: part } : part));

export const pathOf = ({ layer, inclusion }: Part): string =>
  `layers[${layer}]${inclusion === undefined ? "" : `.inclusions[${inclusion}]`}`;

/** What is wrong with the parts that an absorber names, if anything. `taken` gathers their paths. */
function absorberFault(parts: Part[], layers: { inclusions: unknown[] }[], taken: Set<string>): string | undefined {
  for (const part of parts) {
    const { layer, inclusion } = part;
    if (!layers[layer]) {
      const allowed = layers.length > 0 ? `the layers are numbered from 0 to ${layers.length - 1}` : "layers is empty";
      return `, but ${allowed}. Give the index in layers of the one that makes current.`;
    }
    if (inclusion !== undefined && !layers[layer].inclusions[inclusion])
      return `, but layers[${layer}] has ${layers[layer].inclusions.length} inclusions, which count from 0.`;
    if (taken.has(pathOf(part))) return `. Name each layer once, and each inclusion: ${pathOf(part)} comes twice.`;
    taken.add(pathOf(part));
  }
  return undefined;
}

export const solarCellSchema = stackSchema
  .extend({
    wavelengths: z
      .union([wavelengthsSchema, bandSchema], {
        error: ({ input }) =>
          `is ${input === undefined ? "missing" : show(input)}. Give the band in nm, such as { from: 300, to: 800 }.`,
      })
      .describe("In nm, unless they name a unit. Within `{ from, to }` the samples are chosen to meet the tolerance"),
    absorber: absorberSchema.optional(),
    bandGap,
    junctions: z
      .array(junctionSchema)
      .min(2)
      .max(MOST_JUNCTIONS)
      .optional()
      .describe("In place of absorber, bandGap and diode: the cells of a tandem"),
    generation: z
      .union([z.int().min(2).max(MOST_DEPTHS), z.boolean()])
      .optional()
      .describe("Gives each absorber's generation rate at so many depths. true is 101"),
    diode: diodeSchema
      .optional()
      .describe("The cell's electrical properties. The defaults are typical of amorphous silicon"),
    tolerance: z.number().min(1e-9).max(0.5).default(1e-3).describe("On jsc, as a fraction of its ceiling"),
  })
  .superRefine(({ absorber, bandGap, diode, junctions, layers, wavelengths }, context) => {
    const fault = (key: string | (string | number)[], message: string): void =>
      context.addIssue({ code: "custom", path: [key].flat(), message });
    if (absorber === undefined && !junctions)
      fault(
        "absorber",
        "is missing. Give the index in layers of the one that makes current, or for a tandem give junctions.",
      );
    for (const [key, value] of Object.entries({ absorber, bandGap, diode }))
      if (junctions && value !== undefined)
        fault(key, "is given beside junctions, each of which has its own. Leave it out.");
    const taken = new Set<string>();
    for (const [i, own] of (
      junctions?.map((junction) => junction.absorber) ?? (absorber === undefined ? [] : [absorber])
    ).entries()) {
      const rest = absorberFault(partsOf(own), layers, taken);
      if (rest) fault(junctions ? ["junctions", i, "absorber"] : "absorber", `is ${show(own)}${rest}`);
    }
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

export interface Junction {
  /** Of its absorber in the problem. */
  path: string;
  parts: Part[];
  diode: Diode;
}

export function junctionsOf({
  absorber = [],
  bandGap,
  diode = diodeSchema.parse({}),
  junctions,
}: CheckedCell): Junction[] {
  return (junctions ?? [{ absorber, bandGap, diode }]).map((own, i) => ({
    path: junctions ? `junctions[${i}].absorber` : "absorber",
    parts: partsOf(own.absorber).map((part) => ({ ...part, longest: own.bandGap && PHOTON_EV_NM / own.bandGap })),
    diode: own.diode,
  }));
}

/** A stack as for `diffract`, with the layers or inclusions that make current. */
export type SolarCellProblem = z.input<typeof solarCellSchema>;
export type CheckedCell = z.output<typeof solarCellSchema>;
export type Diode = z.output<typeof diodeSchema>;
