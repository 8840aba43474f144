import { z } from "zod";
import { lengthSchema, pointSchema } from "../../geometry/particle.js";
import { gradientSchema } from "../../gradient/variables.js";
import { layerMaterialSchema, materialSchema } from "../../materials/schema.js";
import { wavelengthsSchema } from "../../materials/wavelengths.js";
import { show } from "../../wording.js";
import { checkFieldTolerance, planeOptions } from "../scatter/keys.js";

const MOST_LAYERS = 10_000;
const MOST_INCLUSIONS = 100;
const MOST_VERTICES = 200;
const MOST_ANGLES = 3601;
const MOST_PROBES = 10_000;
const MOST_PLANES = 100;
/** In degrees. Beyond it the normal part of the wave vector has few digits left. */
const MOST_GRAZING = 89.999;
/** The sine of the least angle between lattice vectors, about 3 degrees. */
const LEAST_SINE = 0.05;

const [coordinate] = pointSchema.def.items;
const sizeSchema = lengthSchema.max(1e12);
const sizeOrNone = z.union([z.literal(0), sizeSchema]);
const vectorSchema = z.tuple([coordinate, coordinate]);
const rotation = z.number().optional().describe("Degrees from x toward y, about the center");

const common = {
  material: layerMaterialSchema,
  center: z
    .array(coordinate)
    .min(1)
    .max(3)
    .optional()
    .describe("x, y and the depth below the layer's top. What is left out is 0, 0 and the middle of the layer"),
};

export const inclusionSchema = z.discriminatedUnion("shape", [
  z.strictObject({
    shape: z.literal("ridge"),
    width: sizeOrNone.describe("Along x, at the bottom"),
    topWidth: sizeOrNone.optional().describe("The default is the width. 0 makes a triangle"),
    skew: coordinate.optional().describe("How far the middle of the top lies toward +x of that of the bottom, in nm"),
    ...common,
  }),
  z.strictObject({
    shape: z.literal("box"),
    size: z.tuple([sizeSchema, sizeSchema]).describe("The sides along x and y, in nm"),
    rotation,
    ...common,
  }),
  z.strictObject({ shape: z.literal("cylinder"), radius: sizeSchema.describe("In nm"), ...common }),
  z.strictObject({
    shape: z.literal("elliptic-cylinder"),
    semiAxes: z.tuple([sizeSchema, sizeSchema]).describe("Along x and y, in nm"),
    rotation,
    ...common,
  }),
  z.strictObject({
    shape: z.literal("ring"),
    radius: sizeSchema.describe("In nm"),
    innerRadius: sizeSchema.describe("Of the hole, which the layer's material fills"),
    ...common,
  }),
  z.strictObject({
    shape: z.literal("polygon"),
    vertices: z
      .array(vectorSchema)
      .min(3)
      .max(MOST_VERTICES)
      .describe("x and y from the center, in their order along the outline"),
    rotation,
    ...common,
  }),
  z.strictObject({
    shape: z.literal("cone"),
    radius: sizeOrNone.describe("At the bottom, in nm"),
    topRadius: sizeOrNone.default(0).describe("It may be the larger one"),
    ...common,
  }),
  z.strictObject({
    shape: z.literal("pyramid"),
    size: z.tuple([sizeOrNone, sizeOrNone]).describe("The sides along x and y at the bottom, in nm"),
    topSize: z.tuple([sizeOrNone, sizeOrNone]).default([0, 0]).describe("They may be the larger ones"),
    rotation,
    ...common,
  }),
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
  thickness: sizeOrNone.describe("In nm"),
  material: layerMaterialSchema.describe("Around its inclusions"),
  coherent: z.boolean().default(true).describe("false adds powers in it, not fields, as in a wafer or a pane"),
  inclusions: z
    .array(inclusionSchema)
    .max(MOST_INCLUSIONS)
    .default([])
    .describe("The bodies in one cell of the lattice. Where they overlap, the later one holds"),
});

const skewedSchema = z
  .tuple([vectorSchema, vectorSchema])
  .refine(([a, b]) => Math.abs(a[0] * b[1] - a[1] * b[0]) > LEAST_SINE * Math.hypot(...a) * Math.hypot(...b), {
    error: "has two vectors that are parallel, or nearly. Give the two shortest vectors that span the lattice.",
  });

const thetaError = ({ input }: { input?: unknown }): string =>
  `is ${input}, but must be between -${MOST_GRAZING} and ${MOST_GRAZING} degrees from the normal. ` +
  "To light the stack from behind, reverse its layers and exchange above and below.";

const theta = z.number().min(-MOST_GRAZING, { error: thetaError }).max(MOST_GRAZING, { error: thetaError });
const [THETA, PHI] = ["Degrees from the normal", "Degrees by which the plane of incidence is turned from x toward y"];

/** One angle, a list of them, or a range with both its ends. */
const someOf = (angle: z.ZodNumber) =>
  z.union([
    angle,
    z.array(angle).min(1).max(MOST_ANGLES),
    z.strictObject({ from: angle, to: angle, count: z.int().min(2).max(MOST_ANGLES) }),
  ]);

const POLARIZATIONS = ["s", "p", "unpolarized", "left", "right"] as const;
const amplitudeSchema = z.union([z.number(), z.tuple([z.number(), z.number()])]).default(0);
const polarizationError = ({ input }: { input?: unknown }): string =>
  `is ${show(input)}, but must be "s", "p", "unpolarized", "left", "right" or two amplitudes, such as { s: 1, p: [0, 1] }.`;

/** A plane wave from one direction. */
export const waveSchema = z.strictObject({
  theta: theta.default(0).describe(THETA),
  phi: z.number().default(0).describe(PHI),
  polarization: z
    .union(
      [
        z.enum(POLARIZATIONS, { error: polarizationError }),
        z.strictObject({ s: amplitudeSchema, p: amplitudeSchema }).refine(({ s, p }) => [s, p].flat().some(Boolean), {
          error: "has no amplitude. Give s or p one that is not 0.",
        }),
      ],
      { error: polarizationError },
    )
    .default("s")
    .describe(
      '"s" has E across the plane of incidence, and "p" in it. "left" has positive helicity. Amplitudes may be [re, im]',
    ),
});

const lightSchema = waveSchema.extend({
  theta: someOf(theta).default(0).describe(`${THETA}: one, a list, or \`{ from, to, count }\``),
  phi: someOf(z.number()).default(0).describe(`${PHI}, in the same forms`),
});

const planeSchema = z.strictObject({
  normal: z.enum(["x", "y", "z"]).describe("z is the depth. The plane's axes are the other two, in order"),
  offset: coordinate.default(0).describe("Its coordinate along the normal, in nm"),
  range: planeOptions.range.describe("In nm. By default one period, and the layers with a margin"),
  count: planeOptions.count,
  wavelengths: planeOptions.wavelengths.describe(
    "Each goes to the nearest of the problem's. By default the one that is absorbed most, or without loss reflected most",
  ),
});

const methodSchema = z.strictObject({
  route: z
    .enum(["auto", "array", "cell", "modal"])
    .default("auto")
    .describe("A shell per particle, a mesh of the cell, or the modes of layers that do not change with depth"),
  order: z.int().min(1).max(12).optional().describe("Of the elements"),
  meshSize: lengthSchema.optional().describe("The largest size of a cell, in nm"),
  sweep: z.enum(["reduced", "every"]).optional().describe('"every" factorises at each wavelength'),
  symmetry: z.boolean().optional().describe("false uses no mirror planes and no rotations"),
});

/** The keys that a solar cell has too. */
export const stackSchema = z.strictObject({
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
  light: waveSchema.prefault({}).describe("A plane wave from above"),
  tolerance: z
    .number()
    .min(1e-12)
    .max(0.5)
    .default(1e-3)
    .describe("Absolute, on fractions of the incident power and on amplitudes"),
  method: methodSchema.prefault({}).describe("Overrides what the tolerance would choose"),
});

export const diffractSchema = stackSchema
  .extend({
    light: lightSchema.prefault({}).describe("A plane wave from above, or one from each of several directions"),
    jones: z.boolean().optional().describe("Gives each order's amplitudes for both s and p light"),
    probes: z
      .array(pointSchema)
      .max(MOST_PROBES)
      .optional()
      .describe("x, y and the depth below the top face, at which to give the field"),
    planes: z.array(planeSchema).max(MOST_PLANES).optional().describe("Grids on which to give the field"),
    gradient: gradientSchema,
    fieldTolerance: z
      .number()
      .min(2e-11)
      .max(10)
      .optional()
      .describe("For the field at probes, over the incident amplitude. By default 20 times the tolerance"),
    convention: z
      .enum(["engineering", "physics"])
      .default("engineering")
      .describe("Of amplitudes and fields: e^{+jωt} or e^{−iωt}"),
  })
  .check(checkFieldTolerance);

/** Layers between two half-spaces, flat or with a periodic pattern. */
export type DiffractProblem = z.input<typeof diffractSchema>;
/** One layer of a stack. */
export type Layer = z.input<typeof layerSchema>;
/** A body in a layer. All but a sphere, an ellipsoid and a hemisphere are as high as the layer. */
export type Inclusion = z.input<typeof inclusionSchema>;
export type CheckedProblem = z.output<typeof diffractSchema>;
export type CheckedInclusion = z.output<typeof inclusionSchema>;
