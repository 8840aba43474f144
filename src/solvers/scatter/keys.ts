/** The keys of a problem that two and three dimensions share. */

import { z } from "zod";
import { lengthSchema } from "../../geometry/particle.js";
import { gradientSchema } from "../../gradient/variables.js";
import { materialSchema } from "../../materials/schema.js";
import { wavelengthsSchema } from "../../materials/wavelengths.js";
import { regionsSchema } from "../../mesh/regions.js";
import { meshSchema } from "../../mesh/schema.js";
import { evenlySpaced } from "../../numerics/lists.js";

const MOST_PARTICLES = 1000;
const MOST_PROBES = 10_000;
const MOST_PLANES = 100;

export const methodSchema = z.strictObject({
  boundary: z
    .enum(["rbci", "pml", "absorbing"])
    .optional()
    .describe('The default is "rbci". A perfectly matched layer or an absorbing condition costs more'),
  order: z.int().min(1).max(16).optional().describe("Of the elements"),
  meshSize: lengthSchema.optional().describe("The size of a cell, in nm"),
  solver: z
    .enum(["direct", "cocg"])
    .optional()
    .describe('The default is "direct". "cocg" takes less memory and more time'),
  outer: z
    .enum(["gmres", "fixed-point"])
    .optional()
    .describe('The default is "gmres". "fixed-point" is the published iteration'),
  sweep: z
    .enum(["reduced", "every"])
    .optional()
    .describe('The default is "reduced". "every" factorises at each wavelength'),
  symmetry: z.boolean().optional().describe("false meshes the whole particle, not one part between mirror planes"),
});

const spreadSchema = z.strictObject({
  path: z.string().min(1).describe('To one number of the problem, such as "particles.0.radius". That is the mean'),
  sigma: z.number().positive().describe("The standard deviation, in the unit of that number"),
});

export type Spread = z.output<typeof spreadSchema>;

/** Refuses a tolerance for a field that is not asked for. */
export function checkFieldTolerance({
  value,
  issues,
}: z.core.ParsePayload<Partial<Record<"fieldTolerance" | "probes" | "surface", unknown>>>): void {
  if (value.fieldTolerance === undefined || value.probes || value.surface) return;
  const message = "is given, but there are no probes for it to hold. Put some where the field matters.";
  issues.push({ code: "custom", path: ["fieldTolerance"], input: undefined, message });
}

/** The keys of a problem, given the schemas of the parts that differ between two and three dimensions. */
export const problemKeys = <
  Particle extends z.ZodType,
  Light extends z.ZodType,
  Point extends z.ZodType,
  Plane extends z.ZodType,
  Pattern extends z.ZodType,
>(parts: {
  particle: Particle;
  light: Light;
  point: Point;
  plane: Plane;
  pattern: Pattern;
}) => ({
  particles: z.array(parts.particle).min(1).max(MOST_PARTICLES).optional().describe("They must not overlap"),
  mesh: meshSchema.optional().describe("In place of particles: any shape, from a Gmsh, STL or OBJ file"),
  regions: regionsSchema.optional(),
  light: parts.light,
  probes: z.array(parts.point).max(MOST_PROBES).optional().describe("Points at which to give the field, in nm"),
  planes: z.array(parts.plane).max(MOST_PLANES).optional().describe("Grids on which to give the field"),
  pattern: parts.pattern.optional().describe("Directions in which to give the far field"),
  wavelengths: wavelengthsSchema.describe("In vacuum, in nm unless they name a unit"),
  medium: materialSchema.default(1).describe("Around the particles. It must be transparent and not magnetic"),
  spread: spreadSchema.optional().describe("The mean over a normal distribution of one number, cut at ±4 sigma"),
  gradient: gradientSchema,
  tolerance: z.number().min(1e-8).max(0.5).default(1e-3).describe("Relative, for each cross section"),
  fieldTolerance: z
    .number()
    .min(2e-7)
    .max(10)
    .optional()
    .describe("Relative, for the field at probes and on the surface. By default 20 times the tolerance"),
  convention: z.enum(["engineering", "physics"]).default("engineering").describe("Of the field: e^{+jωt} or e^{−iωt}"),
  method: methodSchema.default({}).describe("Overrides what the tolerance would choose"),
});

const intervalSchema = z
  .tuple([z.number().min(-1e12), z.number().max(1e12)])
  .refine(([low, high]) => low < high, { error: "must go from a lower to a higher coordinate, such as [-100, 100]." });
const countSchema = z.int().min(2).max(2001);

/** The keys of one of `planes`, apart from its place in space. */
export const planeOptions = {
  range: z.tuple([intervalSchema, intervalSchema]).optional().describe("In nm. By default the particles and a margin"),
  count: z.tuple([countSchema, countSchema]).default([101, 101]).describe("Points along the two axes"),
  wavelengths: wavelengthsSchema
    .optional()
    .describe("Each goes to the nearest of the problem's. By default the one of largest extinction"),
};

const MOST_ANGLES = 3601;
const angle = z.number().min(-360).max(360);

/** Degrees, as a list or as a range with both its ends. */
export const anglesSchema = z.union([
  z.array(angle).min(1).max(MOST_ANGLES),
  z.strictObject({ from: angle, to: angle, count: z.int().min(2).max(MOST_ANGLES) }),
]);

export const listAngles = (angles: z.output<typeof anglesSchema>): number[] =>
  Array.isArray(angles) ? [...angles] : evenlySpaced(angles.from, angles.to, angles.count);
