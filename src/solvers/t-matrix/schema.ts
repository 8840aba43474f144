import { z } from "zod";
import { scattererSchema } from "../../geometry/scatterer.js";
import { materialSchema } from "../../materials/schema.js";
import { wavelengthsSchema } from "../../materials/wavelengths.js";
import { regionsSchema } from "../../mesh/regions.js";
import { meshSchema } from "../../mesh/schema.js";
import { HIGHEST_DEGREE } from "../../t-matrix/modes.js";
import { methodSchema } from "../scatter/keys.js";
import { checkFloating, checkScatterers, routeSchema } from "../scatter/spatial/schema.js";
import { tMatricesSchema } from "../scatter/spatial/t-matrices.js";

const MOST_PARTICLES = 300;

export const tMatrixSchema = z
  .strictObject({
    particles: z
      .array(scattererSchema)
      .min(1)
      .max(MOST_PARTICLES)
      .check(checkFloating)
      .optional()
      .describe("They must not overlap"),
    mesh: meshSchema.optional().describe("In place of particles: any shape, from a Gmsh file"),
    regions: regionsSchema.optional(),
    tMatrices: tMatricesSchema,
    wavelengths: wavelengthsSchema.describe("In vacuum, in nm unless they name a unit"),
    medium: materialSchema.default(1).describe("Around the particles. It must be transparent and not magnetic"),
    degree: z.int().min(1).max(HIGHEST_DEGREE).optional().describe("The last l. By default what the tolerance needs"),
    tolerance: z
      .number()
      .min(1e-8)
      .max(0.5)
      .default(1e-3)
      .describe("Relative to the Frobenius norm of the matrix, and for each mean cross section"),
    method: methodSchema
      .pick({ order: true, meshSize: true, sweep: true })
      .extend({ route: routeSchema })
      .default({})
      .describe("Overrides what the tolerance would choose for the finite elements"),
  })
  .check(checkScatterers);

/** Particles or a mesh in a uniform medium, whose T-matrix about the origin is wanted. */
export type TMatrixProblem = z.input<typeof tMatrixSchema>;
export type CheckedProblem = z.output<typeof tMatrixSchema>;
