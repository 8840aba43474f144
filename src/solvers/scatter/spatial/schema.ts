import { z } from "zod";
import { pointSchema } from "../../../geometry/particle.js";
import { type Scatterer, scattererSchema } from "../../../geometry/scatterer.js";
import { substrateSchema } from "../../../geometry/substrate.js";
import { checkParticlesOrMesh } from "../../../mesh/regions.js";
import { anglesSchema, checkFieldTolerance, methodSchema, planeOptions, problemKeys } from "../keys.js";
import { checkExperiment, experimentKeys } from "./experiment-keys.js";
import { lightSchema } from "./light.js";
import { tMatricesSchema } from "./t-matrices.js";

const apertureSchema = z.number().min(0);

const collectionSchema = z.strictObject({
  side: z.enum(["above", "below"]).default("above").describe("Where the objective is"),
  aperture: z
    .union([
      apertureSchema,
      z.tuple([apertureSchema, apertureSchema]).refine(([inner, outer]) => inner < outer, {
        error: "must go from the inner to the outer aperture, such as [0.8, 0.95].",
      }),
    ])
    .describe("The largest n sin θ, or a ring from one to another"),
});

export const routeSchema = z
  .enum(["revolution", "3d"])
  .optional()
  .describe('By default "revolution" if the particles share an axis, and no other key of method is given');

const planeSchema = z.strictObject({
  normal: z.enum(["x", "y", "z"]).describe("The plane's axes are the other two, in order"),
  offset: pointSchema.def.items[0].default(0).describe("Its coordinate along the normal, in nm"),
  ...planeOptions,
});

const patternSchema = z.strictObject({
  theta: anglesSchema.default({ from: 0, to: 180, count: 91 }).describe("Degrees from the z axis"),
  phi: anglesSchema.default([0, 90, 180, 270]).describe("Degrees from the x axis toward y"),
  mueller: z.boolean().optional().describe("Gives the amplitude matrix and the Mueller matrix too"),
});

/** Refuses a centre of two numbers among particles that have no substrate. */
export function checkFloating({ value, issues }: z.core.ParsePayload<Scatterer[]>, path: string[] = []): void {
  const index = value.findIndex(({ center }) => center?.length === 2);
  const message = "has 2 items, but must have 3. Only on a substrate does [x, y] say where a particle rests.";
  if (index >= 0) issues.push({ code: "custom", path: [...path, index, "center"], input: undefined, message });
}

type Scatterers = Partial<Record<"particles" | "mesh" | "regions" | "tMatrices", unknown>> & {
  method: { meshSize?: number | undefined };
};

/** Checks that a problem has particles or T-matrices, or else a mesh. */
export function checkScatterers({ value, issues }: z.core.ParsePayload<Scatterers>): void {
  const refuse = (path: string[], message: string): unknown =>
    issues.push({ code: "custom", path, input: undefined, message });
  if (value.mesh && value.tMatrices) refuse(["mesh"], "is given beside tMatrices. Keep one of the two.");
  else checkParticlesOrMesh({ value: { ...value, particles: value.particles ?? value.tMatrices }, issues });
  if (value.mesh && value.method.meshSize !== undefined)
    refuse(["method", "meshSize"], "is given, but an imported mesh keeps its cells. Leave it out.");
}

export const spatialSchema = z
  .strictObject({
    ...problemKeys({
      particle: scattererSchema,
      light: lightSchema,
      point: pointSchema,
      plane: planeSchema,
      pattern: patternSchema,
    }),
    curveFacets: z
      .boolean()
      .optional()
      .describe("Curves the flat facets of a mesh through their normals. Edges of more than 35° stay sharp"),
    tMatrices: tMatricesSchema,
    substrate: substrateSchema.optional().describe("Under z = 0: a material, or layers on one"),
    collection: collectionSchema.optional().describe("An objective that takes in a part of the scattered light"),
    ...experimentKeys,
    method: methodSchema
      .extend({ route: routeSchema })
      .default({})
      .describe("Overrides what the tolerance would choose"),
  })
  .check(({ value, issues }) => {
    checkScatterers({ value, issues });
    if (value.curveFacets && !value.mesh)
      issues.push({
        code: "custom",
        path: ["curveFacets"],
        input: undefined,
        message: "is true, but there is no mesh. Leave it out.",
      });
    checkFieldTolerance({ value, issues });
    checkExperiment({ value, issues });
    if (value.substrate === undefined) checkFloating({ value: value.particles ?? [], issues }, ["particles"]);
  });

/** Particles or a mesh in three dimensions. */
export type SpatialProblem = z.input<typeof spatialSchema>;
export type Experiment = z.output<typeof spatialSchema>;
