/** The keys of a thunderstorm problem, each checked on its own. */
import { z } from "zod";

/** In metres. The bounds keep every power of a length far from overflow. */
const length = z.number().positive().min(1e-6).max(1e9);
const point = z.tuple([z.number(), z.number(), z.number()]).readonly();
const time = z.number().min(0).max(1e12);
const sigma = z.number().positive();
const amperes = z.number().min(-1e12).max(1e12);
const list = <Item extends z.ZodType>(item: Item, least: number, most: number) =>
  z.array(item).min(least).max(most).readonly();

const conductivitySchema = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("constant"), sigma0: sigma.describe("In S/m") }),
  z.strictObject({
    kind: z.literal("exponential"),
    sigma0: sigma.describe("At the ground, in S/m"),
    scaleHeight: length.describe("σ = sigma0 · exp(z / scaleHeight)"),
  }),
  z.strictObject({
    kind: z.literal("log10Polynomial"),
    coefficientsKm: list(z.number(), 1, 16).describe("σ = factor · 10^p(z in km), with the constant term of p first"),
    factor: sigma.default(1).describe("In S/m"),
  }),
  z.strictObject({
    kind: z.literal("table"),
    heights: list(z.number(), 2, 2000).describe("Ascending, in m. Without scaleHeight they must cover the box"),
    values: list(sigma, 2, 2000).describe("In S/m. Between them ln σ is linear"),
    scaleHeight: length.optional().describe("Above and below the table, σ changes by a factor of e over this height"),
  }),
]);

const radiusSchema = z.union([length, z.tuple([length, length]).readonly()]);

const generatorSchema = z.strictObject({
  position: point.describe("In m"),
  current: z
    .union([amperes, z.strictObject({ times: list(time, 1, 1000), values: list(amperes, 1, 1000) })])
    .describe("In A. A table is linear between its times and constant beyond them; a repeated time makes a jump"),
  radius: radiusSchema.describe("The source falls off as exp(−r²/radius²). A pair is horizontal and vertical"),
});

const chargeSchema = z.strictObject({
  position: point.describe("In m"),
  charge: z.number().min(-1e12).max(1e12).describe("In C"),
  radius: radiusSchema.describe("As that of a generator"),
});

const cloudSchema = z.strictObject({
  center: point.describe("In m"),
  semiAxes: z.tuple([length, length, length]).readonly().describe("Along x, y and z, in m"),
  factor: z.number().positive().min(1e-4).max(1e4).describe("What multiplies the conductivity at the centre"),
  edge: length
    .optional()
    .describe("Makes the cloud a box with sharp faces, across which σ changes as tanh(depth / edge)"),
});

const coordinatesSchema = z.union([
  z.number(),
  list(z.number(), 1, 1e4),
  z.strictObject({ from: z.number(), to: z.number(), count: z.int().min(2).max(1e4) }),
]);

const intervals = z.int().min(2);

export const keysSchema = z.strictObject({
  halfWidth: z
    .tuple([length, length])
    .readonly()
    .describe("The box is |x| < halfWidth[0], |y| < halfWidth[1] and 0 < z < height"),
  sides: z
    .enum(["fixed", "open"])
    .optional()
    .describe(
      'Side walls at the fair-weather potential, or air that goes on. The default is "fixed", with a warning where that matters',
    ),
  height: length.describe("Of the ionosphere, in m"),
  ionospherePotential: z.number().min(-1e15).max(1e15).default(2.5e5).describe("In V"),
  conductivity: conductivitySchema.describe("Of cloudless air, by height"),
  generators: list(generatorSchema, 0, 200).default([]).describe("The currents that charge the storm"),
  charges: list(chargeSchema, 0, 200).default([]).describe("Charges that are there at time 0"),
  clouds: list(cloudSchema, 0, 50).default([]).describe("Regions of another conductivity"),
  times: list(time, 1, 1e4).describe("Seconds since the generators started, in any order"),
  probes: list(point, 0, 1e4).default([]).describe("Points at which to give potential and field, in m"),
  history: z
    .int()
    .min(2)
    .max(1e4)
    .optional()
    .describe(
      "Also reads the probes at this many even times from 0 to the last, where a current changes quickly, and on both sides of each flash",
    ),
  grids: list(
    z.strictObject({ x: coordinatesSchema, y: coordinatesSchema, z: coordinatesSchema, time: time.optional() }),
    0,
    1000,
  )
    .default([])
    .describe("Tensor grids on which to give the field, by default at the last time"),
  breakdownField: z
    .union([z.number().positive(), z.strictObject({ seaLevel: z.number().positive(), scaleHeight: length })])
    .optional()
    .describe("In V/m, or seaLevel · exp(−z / scaleHeight). Without it, breakdown is not sought"),
  lightning: z
    .union([
      z.boolean(),
      z.strictObject({
        spacing: length
          .optional()
          .describe("Of the arcs around the generators. The default is half the smallest radius"),
        innerField: z
          .number()
          .positive()
          .optional()
          .describe(
            "What a flash leaves where it has been, in V/m. It falls with height as breakdownField does. Without it, flashes follow Hager's rule",
          ),
        maxFlashes: z.int().min(1).max(1e6).optional().describe("The most flashes in the run"),
      }),
    ])
    .default(false)
    .describe("Whether a field of breakdownField makes a flash"),
  tolerance: z.number().min(1e-8).max(0.1).default(1e-3).describe("Relative, on potential and field"),
  method: z
    .strictObject({
      scheme: z.literal("published"),
      intervals: z.tuple([intervals, intervals, intervals]).readonly().describe("Along x, y and z"),
      mesh: z.enum(["graded", "uniform"]).default("graded"),
      timeStep: time.positive().describe("In s"),
      mu: z
        .number()
        .min(0)
        .max(1)
        .default(0.5)
        .describe("The weight of the new time: 0.5 is of second order, 1 of first"),
    })
    .optional()
    .describe("Huang's scheme, in place of the default method"),
});

export type CheckedStorm = z.output<typeof keysSchema>;
export type Coordinates = z.output<typeof coordinatesSchema>;
