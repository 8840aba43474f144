import { z } from "zod";

const ratio = z.number().positive().min(1e-2).max(1e3);
const rate = z.number().min(0).max(1e6);
const courant = z.number().positive().min(1e-3).max(2);
const inCube = z.number().min(-0.5).max(0.5);

const cells = z.int().min(3).max(1000).default(6);
const linearCurrent = { alpha: rate, gamma: rate.default(0) };
const boundary = { eps: ratio.default(1), mu: ratio.default(1), filter: z.boolean().default(true) };
const experiment = {
  cells,
  courant: courant.default(0.45),
  duration: z.number().positive().max(1e6).default(8),
  probe: z.tuple([inCube, inCube, inCube]).default([0, 0, 0]),
};

export const radiusSchema = z
  .strictObject({
    cells,
    courants: z.array(courant).min(1).max(1000),
    part: z.enum(["interior", "boundary", "whole"]).default("interior"),
    ...boundary,
    current: z.strictObject(linearCurrent).optional(),
  })
  .refine(({ part, current }) => !(current && part === "boundary"), {
    error: 'has a current, which ties the boundary to the interior. Give part "whole", or leave current out.',
  });

export const threeMethodsSchema = z.strictObject(experiment);

export const artificialSourcesSchema = z.strictObject({
  ...experiment,
  ...boundary,
  current: z.strictObject({ ...linearCurrent, beta: z.number().min(-1e6).max(1e6).default(0) }).optional(),
});

export type SpectralRadiusProblem = z.input<typeof radiusSchema>;
export type ThreeMethodsProblem = z.input<typeof threeMethodsSchema>;
export type ArtificialSourcesProblem = z.input<typeof artificialSourcesSchema>;
