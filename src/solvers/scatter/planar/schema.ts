import { z } from "zod";
import { coatingsSchema, lengthSchema, pointSchema as spacePointSchema } from "../../../geometry/particle.js";
import { materialSchema } from "../../../materials/schema.js";
import { checkParticlesOrMesh } from "../../../mesh/regions.js";
import { anglesSchema, checkFieldTolerance, planeOptions, problemKeys } from "../keys.js";

const MOST_VERTICES = 2000;

const [coordinate] = spacePointSchema.def.items;
const pointSchema = z.tuple([coordinate, coordinate]);
const sizesSchema = z.tuple([lengthSchema, lengthSchema]);
const directionSchema = z.tuple([z.number(), z.number()]).refine((vector) => Math.hypot(...vector) > 0, {
  error: "is [0, 0], which has no direction. Give a vector of any length, such as [1, 0].",
});
const roundingSchema = z
  .union([z.literal(0), lengthSchema])
  .optional()
  .describe("The radius of the corners");

const common = {
  material: materialSchema.describe("Of the core"),
  center: pointSchema.optional().describe("In nm. The default is the origin"),
  rotation: z.number().optional().describe("Degrees from x toward y, about the center"),
  coatings: coatingsSchema,
};

export const particleSchema = z.discriminatedUnion("shape", [
  z.strictObject({ shape: z.literal("circle"), radius: lengthSchema.describe("In nm"), ...common }),
  z.strictObject({ shape: z.literal("ellipse"), semiAxes: sizesSchema.describe("Along x and y, in nm"), ...common }),
  z
    .strictObject({
      shape: z.literal("rectangle"),
      size: sizesSchema.describe("The sides along x and y, in nm"),
      rounding: roundingSchema,
      ...common,
    })
    .refine(({ size, rounding = 0 }) => 2 * rounding <= Math.min(...size), {
      path: ["rounding"],
      error: "is more than half the shorter side. Use less.",
    }),
  z.strictObject({
    shape: z.literal("polygon"),
    vertices: z.array(pointSchema).min(3).max(MOST_VERTICES).describe("Along the outline, relative to the center"),
    rounding: roundingSchema,
    ...common,
  }),
]);

export const planarShapes: string[] = particleSchema.options.map((option) => option.shape.shape.value);

const polarizationSchema = z.enum(["Ez", "Hz"]).describe("The field that lies along the axis");

const waveSchema = z.strictObject({
  direction: directionSchema.default([1, 0]).describe("In which the wave travels. Its length does not matter"),
  polarization: polarizationSchema.default("Ez"),
});

const lineSchema = z.strictObject({
  position: pointSchema.describe("Of a line source, in nm"),
  orientation: directionSchema.optional().describe("Of dipoles in the plane. Without it, a current along the axis"),
  polarization: polarizationSchema.optional(),
});

const planeSchema = z.strictObject({ normal: z.literal("z").optional(), ...planeOptions });

const patternSchema = z.strictObject({
  phi: anglesSchema.default({ from: 0, to: 360, count: 181 }).describe("Degrees from the x axis toward y"),
});

export const planarSchema = z
  .strictObject(
    problemKeys({
      particle: particleSchema,
      light: z
        .union([waveSchema, lineSchema])
        .prefault({})
        .describe("A plane wave of unit amplitude, or a line source"),
      point: pointSchema,
      plane: planeSchema,
      pattern: patternSchema,
    }),
  )
  .check(({ value, issues }) => {
    checkParticlesOrMesh({ value, issues });
    checkFieldTolerance({ value, issues });
    const { light, probes = [] } = value;
    const near = value.spread && (["probes", "planes"] as const).find((key) => value[key]);
    if (near) {
      const message =
        "is given, but spread is given, and a point has no fixed place on particles that differ. Leave one out.";
      issues.push({ code: "custom", path: [near], input: undefined, message });
    }
    if (issues.length > 0 || !("position" in light)) return;
    const onSource = probes.findIndex(([x, y]) => Math.hypot(x - light.position[0], y - light.position[1]) < 1e-9);
    const message = "is on the source, where the field is infinite. Move it.";
    if (onSource >= 0) issues.push({ code: "custom", path: ["probes", onSource], input: undefined, message });
  });

/** Wires along z, given by their cross sections in the xy plane. */
export type PlanarProblem = z.input<typeof planarSchema>;
/** The cross section of a wire. Lengths are in nm. */
export type PlanarParticle = z.input<typeof particleSchema>;
export type CheckedProblem = z.output<typeof planarSchema>;
export type Point = z.output<typeof pointSchema>;
