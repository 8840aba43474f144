import { z } from "zod";
import { particleSchema } from "../../geometry/particle.js";
import { materialSchema } from "../../materials/schema.js";
import { wavelengthsSchema } from "../../materials/wavelengths.js";
import { checkParticlesOrMesh, regionsSchema } from "../../mesh/regions.js";
import { meshSchema } from "../../mesh/schema.js";

export const polarizabilitySchema = z
  .strictObject({
    particles: z
      .array(particleSchema)
      .min(1)
      .max(1, { error: "has more than one particle. Solve each on its own, or mesh them together and use readMesh." })
      .optional()
      .describe("Exactly one"),
    mesh: meshSchema.optional().describe("In place of particles: any shape, from a Gmsh file"),
    regions: regionsSchema.optional(),
    wavelengths: wavelengthsSchema.describe("At which the materials are evaluated"),
    medium: materialSchema.default(1).describe("Around the particle"),
    tolerance: z.number().min(1e-7).max(0.5).default(1e-3).describe("Relative to the Frobenius norm of the tensor"),
    convention: z.enum(["engineering", "physics"]).default("engineering").describe("e^{+jωt} or e^{−iωt}"),
  })
  .check((payload) => checkParticlesOrMesh(payload, "the particle"));

/** One particle or a mesh, much smaller than the wavelength. */
export type PolarizabilityProblem = z.input<typeof polarizabilitySchema>;
export type CheckedProblem = z.output<typeof polarizabilitySchema>;
