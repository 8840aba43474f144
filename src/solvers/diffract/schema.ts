import { z } from "zod";
import { lengthSchema, pointSchema } from "../../geometry/particle.js";
import { materialSchema } from "../../materials/schema.js";
import { wavelengthsSchema } from "../../materials/wavelengths.js";

const MOST_LAYERS = 10_000;
const MOST_INCLUSIONS = 100;
/** In degrees. Beyond it the normal part of the wave vector has few digits left. */
const MOST_GRAZING = 89.999;
/** The sine of the least angle between lattice vectors, about 3 degrees. */
const LEAST_SINE = 0.05;

const [coordinate] = pointSchema.def.items;
const sizeSchema = lengthSchema.max(1e12);
const vectorSchema = z.tuple([coordinate, coordinate]);
const rotation = z.number().optional().describe("Degrees from x toward y, about the center");

const common = {
  material: materialSchema,
  center: z
    .array(coordinate)
    .min(1)
    .max(3)
    .optional()
    .describe("x, y and the depth below the layer's top. What is left out is 0, 0 and the middle of the layer"),
};

export const inclusionSchema = z.discriminatedUnion("shape", [
  z.strictObject({ shape: z.literal("ridge"), width: sizeSchema.describe("Along x"), ...common }),
  z.strictObject({
    shape: z.literal("box"),
    size: z.tuple([sizeSchema, sizeSchema]).describe("The sides along x and y, in nm"),
    rotation,
    ...common,
  }),
  z.strictObject({ shape: z.literal("cylinder"), radius: sizeSchema.describe("In nm"), ...common }),
  z.strictObject({ shape: z.literal("sphere"), radius: sizeSchema.describe("In nm"), ...common }),
  z.strictObject({
    shape: z.literal("ellipsoid"),
    semiAxes: z.tuple([sizeSchema, sizeSchema, sizeSchema]).describe("Along x, y and z, in nm"),
    rotation,
    ...common,
  }),
  z.strictObject({
    shape: z.literal("hemisphere"),
    radius: sizeSchema.describe("In nm"),
    dome: z.enum(["up", "down"]).default("up").describe("Up is toward the light"),
    ...common,
    center: common.center.describe("Of the flat face. Without a depth, that lies on a face of the layer"),
  }),
]);

export const layerSchema = z.strictObject({
  thickness: z.union([z.literal(0), sizeSchema]).describe("In nm"),
  material: materialSchema.describe("Around its inclusions"),
  coherent: z.boolean().default(true).describe("false adds powers in it, not fields, as in a wafer or a pane"),
  inclusions: z
    .array(inclusionSchema)
    .max(MOST_INCLUSIONS)
    .default([])
    .describe("The bodies in one cell of the lattice"),
});

const skewedSchema = z
  .tuple([vectorSchema, vectorSchema])
  .refine(([a, b]) => Math.abs(a[0] * b[1] - a[1] * b[0]) > LEAST_SINE * Math.hypot(...a) * Math.hypot(...b), {
    error: "has two vectors that are parallel, or nearly. Give the two shortest vectors that span the lattice.",
  });

const thetaError = ({ input }: { input?: unknown }): string =>
  `is ${input}, but must be between -${MOST_GRAZING} and ${MOST_GRAZING} degrees from the normal. ` +
  "To light the stack from behind, reverse its layers and exchange above and below.";

const lightSchema = z.strictObject({
  theta: z
    .number()
    .min(-MOST_GRAZING, { error: thetaError })
    .max(MOST_GRAZING, { error: thetaError })
    .default(0)
    .describe("Degrees from the normal"),
  phi: z.number().default(0).describe("Degrees by which the plane of incidence is turned from x toward y"),
  polarization: z
    .enum(["s", "p", "unpolarized"])
    .default("s")
    .describe('"s" has E across the plane of incidence, and "p" in it'),
});

const methodSchema = z.strictObject({
  route: z.enum(["auto", "array", "cell"]).default("auto").describe("A shell per particle, or a mesh of the cell"),
  order: z.int().min(1).max(12).optional().describe("Of the elements"),
  meshSize: lengthSchema.optional().describe("The largest size of a cell, in nm"),
  sweep: z.enum(["reduced", "every"]).optional().describe('"every" factorises at each wavelength'),
  symmetry: z.boolean().optional().describe("false uses no mirror planes"),
});

export const diffractSchema = z.strictObject({
  period: z
    .union([sizeSchema, z.tuple([sizeSchema, sizeSchema]), skewedSchema], {
      error:
        "must be a number for a grating along x, [x, y] for a rectangular lattice, or two vectors such as [[400, 0], [200, 346]].",
    })
    .optional()
    .describe("In nm: a number for a grating along x, `[x, y]` for a rectangular lattice, or two vectors"),
  above: materialSchema.default(1).describe("The lit half-space. It must be transparent"),
  below: materialSchema.default(1).describe("The half-space behind the layers"),
  layers: z.array(layerSchema).max(MOST_LAYERS).describe("From the lit side"),
  wavelengths: wavelengthsSchema.describe("In vacuum, in nm unless they name a unit"),
  light: lightSchema.prefault({}).describe("A plane wave from above"),
  tolerance: z.number().min(1e-12).max(0.5).default(1e-3).describe("Absolute, on fractions of the incident power"),
  method: methodSchema.prefault({}).describe("Overrides what the tolerance would choose"),
});

/** Layers between two half-spaces, flat or with a periodic pattern. */
export type DiffractProblem = z.input<typeof diffractSchema>;
/** One layer of a stack. */
export type Layer = z.input<typeof layerSchema>;
/** A body in a layer. A ridge, a box and a cylinder are as high as the layer. */
export type Inclusion = z.input<typeof inclusionSchema>;
export type CheckedProblem = z.output<typeof diffractSchema>;
export type CheckedInclusion = z.output<typeof inclusionSchema>;
