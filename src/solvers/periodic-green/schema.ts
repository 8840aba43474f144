import { z } from "zod";

const pair = z.tuple([z.number(), z.number()]);
/** A number stands for `[number, 0]`. */
const numberOrPair = z
  .union([z.number(), pair])
  .transform((value): [number, number] => (typeof value === "number" ? [value, 0] : value));
const triple = z.tuple([z.number(), z.number(), z.number()]);
const blochVector = z.union([numberOrPair, triple]).default([0, 0]);
const period = z.number().positive();
const derivatives = z.literal([0, 1, 2]);
const lostDigits = z
  .number()
  .min(1)
  .max(15)
  .default(3)
  .describe("The paper's L: how many digits cancellation may take");

export const latticeSchema = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("line-sources"), period: period.describe("Between lines parallel to y, along x") }),
  z.strictObject({ kind: z.literal("point-chain"), period: period.describe("Between points on the x axis") }),
  z.strictObject({
    kind: z.literal("point-grid"),
    vectors: z.tuple([pair, pair]).describe("Two that span the lattice in the xy plane"),
  }),
  z.strictObject({
    kind: z.literal("point-crystal"),
    vectors: z.tuple([triple, triple, triple]).describe("Three that span the lattice in space"),
  }),
]);

const shared = {
  lattice: latticeSchema.describe("Where the sources lie"),
  k: numberOrPair.describe("The wavenumber of the medium, in radians per length unit"),
  bloch: numberOrPair.default([0, 0]).describe("The real part of the Bloch vector, `[x, y]`"),
  convention: z
    .enum(["engineering", "physics"])
    .default("engineering")
    .describe('`"engineering"` is e^{+jωt}, where loss makes Im k negative. `"physics"` is e^{−iωt}'),
  digits: z.int().min(1).max(15).default(12).describe("Significant digits. Fewer take less work"),
};

export const greenSchema = z.strictObject({
  ...shared,
  bloch: blochVector.describe("The real part of the Bloch vector: `[x, y]`, or `[x, y, z]` in a crystal"),
  blochImag: blochVector.describe("The imaginary part of the Bloch vector"),
  method: z
    .discriminatedUnion("scheme", [
      z.strictObject({
        scheme: z.literal("planned").default("planned"),
        split: z.number().positive().optional().describe("Ewald's E. By default it is chosen for the digits"),
        lostDigits: z.never({ error: 'belongs to the published recipe. Add scheme: "published".' }).optional(),
      }),
      z.strictObject({ scheme: z.literal("published"), lostDigits }),
    ])
    .default({ scheme: "planned" })
    .describe("The planned sums, or the published recipe"),
  table: z
    .strictObject({
      heights: z
        .tuple([z.number().nonnegative(), z.number().nonnegative()])
        .describe("The least and the greatest distance"),
      derivatives: derivatives.default(0).describe("The highest order that the table holds"),
    })
    .optional()
    .describe("Interpolates between two distances from the lattice, or at one"),
});

const indexLimits = z.tuple([z.int().min(0).max(1e6), z.int().min(0).max(1e6)]);

export const recipeSchema = z.strictObject({
  ...shared,
  point: triple.describe("At which to sum"),
  lostDigits,
  limits: z
    .strictObject({ spatial: indexLimits, spectral: indexLimits })
    .optional()
    .describe("Replaces the paper's estimates of `[M, N]` and `[P, Q]`"),
});

export const dyadicOptionsSchema = z.strictObject({
  regular: z.boolean().default(false).describe("Leaves out the source at the origin"),
});

export const evaluateOptionsSchema = dyadicOptionsSchema.extend({
  derivatives: derivatives.default(0).describe("1 adds the gradient, and 2 the Hessian too"),
});

/** Lengths are in any one unit. */
export type Lattice = z.input<typeof latticeSchema>;
/** A lattice of sources, and the wave that phases them. */
export type PeriodicGreenProblem = z.input<typeof greenSchema>;
/** A lattice, a wave and one point. */
export type EwaldRecipeProblem = z.input<typeof recipeSchema>;
/** The options of `dyadic`. */
export type DyadicOptions = z.input<typeof dyadicOptionsSchema>;
/** The options of `evaluate`. */
export type EvaluateOptions = z.input<typeof evaluateOptionsSchema>;
