import { z } from "zod";
import { particleSchema, pointSchema } from "../../../geometry/particle.js";
import { directionSchema } from "../../../geometry/vector.js";
import { checkTransverse, waveKeys } from "../../../geometry/wave.js";
import { checkParticlesOrMesh } from "../../../mesh/regions.js";
import { anglesSchema, planeOptions, problemKeys } from "../keys.js";

const waveSchema = z.strictObject(waveKeys).check(checkTransverse);

const dipoleSchema = z.strictObject({
  position: pointSchema.describe("Of a dipole, in nm"),
  orientation: directionSchema.describe("Of its moment"),
});

const planeSchema = z.strictObject({
  normal: z.enum(["x", "y", "z"]).describe("The plane's axes are the other two, in order"),
  offset: pointSchema.def.items[0].default(0).describe("Its coordinate along the normal, in nm"),
  ...planeOptions,
});

const patternSchema = z.strictObject({
  theta: anglesSchema.default({ from: 0, to: 180, count: 91 }).describe("Degrees from the z axis"),
  phi: anglesSchema.default([0, 90, 180, 270]).describe("Degrees from the x axis toward y"),
});

export const spatialSchema = z
  .strictObject(
    problemKeys({
      particle: particleSchema,
      light: z.union([waveSchema, dipoleSchema]).prefault({}).describe("A plane wave of unit amplitude, or a dipole"),
      point: pointSchema,
      plane: planeSchema,
      pattern: patternSchema,
    }),
  )
  .check(({ value, issues }) => {
    checkParticlesOrMesh({ value, issues });
    if (!value.mesh || value.method.meshSize === undefined) return;
    const message = "is given, but an imported mesh keeps its cells. Leave it out.";
    issues.push({ code: "custom", path: ["method", "meshSize"], input: undefined, message });
  });

/** Particles or a mesh in three dimensions. */
export type SpatialProblem = z.input<typeof spatialSchema>;
export type CheckedProblem = z.output<typeof spatialSchema>;
export type Wave = z.output<typeof waveSchema>;
export type Dipole = z.output<typeof dipoleSchema>;
