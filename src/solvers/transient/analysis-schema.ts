import { z } from "zod";

const ratio = z.number().positive().min(1e-2).max(1e3);
const rate = z.number().min(0).max(1e6);
const courant = z.number().positive().min(1e-3).max(2);
const inCube = z.number().min(-0.5).max(0.5);

const cells = z.int().min(3).max(1000).default(6).describe("Along each side of the cube");
const linearCurrent = {
  alpha: rate.describe("The square of the plasma frequency"),
  gamma: rate.default(0).describe("The damping"),
};
const boundary = {
  eps: ratio.default(1).describe("Of the cube"),
  mu: ratio.default(1).describe("Of the cube"),
  filter: z.boolean().default(true).describe("Whether the boundary's history is filtered, as it is in transient"),
};
const experiment = {
  cells,
  courant: courant.default(0.45).describe("τ = cΔt/Δx"),
  duration: z
    .number()
    .positive()
    .max(1e6)
    .default(8)
    .describe("In the time that light takes over one side in a vacuum"),
  probe: z.tuple([inCube, inCube, inCube]).default([0, 0, 0]).describe("A point in the cube, whose sides are 1"),
};

export const radiusSchema = z
  .strictObject({
    cells,
    courants: z.array(courant).min(1).max(1000).describe("The values of τ = cΔt/Δx"),
    part: z
      .enum(["interior", "boundary", "whole"])
      .default("interior")
      .describe("The paper's matrix M, the update of the boundary with no current, or both"),
    ...boundary,
    current: z.strictObject(linearCurrent).optional().describe("dJ/dt = alpha E − gamma J in the cube"),
  })
  .refine(({ part, current }) => !(current && part === "boundary"), {
    error: 'has a current, which ties the boundary to the interior. Give part "whole", or leave current out.',
  });

export const threeMethodsSchema = z.strictObject(experiment);

export const artificialSourcesSchema = z.strictObject({
  ...experiment,
  ...boundary,
  current: z
    .strictObject({ ...linearCurrent, beta: z.number().min(-1e6).max(1e6).default(0) })
    .optional()
    .describe("dJ/dt = (alpha − beta ρ) E − gamma J in the cube"),
});

/** A unit cube, and the time steps to try on it. */
export type SpectralRadiusProblem = z.input<typeof radiusSchema>;
/** An empty unit cube in a dipole's pulse. */
export type ThreeMethodsProblem = z.input<typeof threeMethodsSchema>;
/** A unit cube of any material, with a chosen field in it. */
export type ArtificialSourcesProblem = z.input<typeof artificialSourcesSchema>;
