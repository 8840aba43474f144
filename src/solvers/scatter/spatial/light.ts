/** The kinds of light in three dimensions. */

import { z } from "zod";
import type { fem } from "../../../backend/wire.js";
import { coordinate, lengthSchema, pointSchema } from "../../../geometry/particle.js";
import { byAxis, cross, directionSchema, dot, unit, type Vector } from "../../../geometry/vector.js";
import { checkTransverse, LARGEST_COSINE, polarizationOf, waveKeys } from "../../../geometry/wave.js";
import { show } from "../../../wording.js";
import { planeOptions } from "../keys.js";

const componentSchema = z.union([z.number(), z.tuple([z.number(), z.number()])]);
const fieldSchema = z.tuple([componentSchema, componentSchema, componentSchema]);

export type Polarization = z.output<typeof polarizationSchema>;

/** The real and the imaginary part of a vector. */
export const partsOfField = (field: z.output<typeof fieldSchema>): [Vector, Vector] =>
  [0, 1].map((part) => byAxis((axis) => [field[axis], 0].flat()[part] as number)) as [Vector, Vector];

const polarizationSchema = z
  .union([
    fieldSchema.refine((field) => field.flat().some(Boolean), {
      error: "is [0, 0, 0], which has no direction. Give a vector of any length, such as [0, 0, 1].",
    }),
    z.enum(["s", "p", "unpolarized", "left", "right"]),
  ])
  .default([1, 0, 0])
  .describe(
    'The direction of E, whose parts may be [re, im]. "s" is across the plane of the direction and z, and "p" lies in it. "left" has positive helicity',
  );

function checkAcross({ value, issues }: z.core.ParsePayload<{ direction: Vector; polarization: Polarization }>): void {
  const { direction, polarization } = value;
  if (typeof polarization === "string") return;
  const parts = partsOfField(polarization);
  if (!parts[1].some(Boolean)) {
    checkTransverse({ value: { direction, polarization: parts[0] }, issues });
    return;
  }
  const along = Math.hypot(...parts.map((part) => dot(unit(direction), part))) / Math.hypot(...parts.flat());
  if (!(along > LARGEST_COSINE)) return;
  const message = `has a part along the direction ${show(direction)}. Light is transverse: give its real and its imaginary part at right angles to it.`;
  issues.push({ code: "custom", path: ["polarization"], input: polarization, message });
}

const waveSchema = z
  .strictObject({
    direction: waveKeys.direction.describe("In which the wave travels. On a substrate the default is [0, 0, -1]"),
    polarization: polarizationSchema,
    kind: z.literal("wave").optional().describe("May be left out"),
  })
  .check(checkAcross);

const dipoleSchema = z.strictObject({
  position: pointSchema.describe("Of a dipole, in nm"),
  orientation: directionSchema.describe("Of its moment"),
});

const beamSchema = z
  .strictObject({
    kind: z.literal("beam"),
    waist: lengthSchema.max(1e12).describe("In nm. There the field of a wide beam has fallen to 1/e"),
    focus: pointSchema.default([0, 0, 0]).describe("In nm"),
    direction: waveKeys.direction.describe("In which the beam travels"),
    polarization: polarizationSchema,
  })
  .check(checkAcross);

const scanCount = z.int().min(2).max(501);

const scanSchema = z.strictObject({
  range: planeOptions.range.describe("Of x and of y, in nm. By default the particles and a margin"),
  count: z.tuple([scanCount, scanCount]).default([50, 50]).describe("Positions along x and y"),
  clearance: lengthSchema
    .optional()
    .describe("Nearer positions are left out. By default a tenth of the thinnest particle's width"),
});

const electronSchema = z
  .strictObject({
    kind: z.literal("electron"),
    energy: z
      .number()
      .min(0.1)
      .max(1e4, { error: ({ input }) => `is ${input}, but must be at most 10000. It is in keV, not in eV.` })
      .describe("Kinetic, in keV"),
    position: z.tuple([coordinate, coordinate]).optional().describe("x and y of its path along +z, in nm"),
    scan: scanSchema.optional().describe("In place of position: a grid of them, for maps"),
  })
  .refine(({ position, scan }) => (position === undefined) !== (scan === undefined), {
    error: "must have one of position and scan, such as position: [40, 0].",
  });

export const lightSchema = z
  .union([waveSchema, dipoleSchema, beamSchema, electronSchema])
  .prefault({})
  .describe("A plane wave of unit amplitude, a dipole, a focused Gaussian beam or an electron");

export type Light = z.output<typeof lightSchema>;
export type Scan = z.output<typeof scanSchema>;

type Convention = "engineering" | "physics";
type ComplexVector = [[number, number], [number, number], [number, number]];

/** The unit vector of E with e^{+jωt}, or the p and the s wave of unpolarised light. */
function fieldsOf(
  { direction, polarization }: { direction: Vector; polarization: Polarization },
  given: Convention,
): ComplexVector[] {
  const [s, p, ahead] = [polarizationOf("s", direction), polarizationOf("p", direction), unit(direction)];
  const field = (re: Vector, im: Vector = [0, 0, 0], sign = 1): ComplexVector => {
    // The schema lets a slight part along the direction pass.
    const [x, y] = [re, im].map((part) => byAxis((axis) => part[axis] - ahead[axis] * dot(ahead, part))) as [
      Vector,
      Vector,
    ];
    const size = Math.hypot(...x, ...y);
    return x.map((part, axis) => [part / size, (sign * (y[axis] as number)) / size]) as ComplexVector;
  };
  if (typeof polarization !== "string") return [field(...partsOfField(polarization), given === "physics" ? -1 : 1)];
  // Under e^{−iωt}, positive helicity is p + i direction × p.
  const circular = (helicity: number) => [field(p, cross(ahead, p), -helicity)];
  return { s: [field(s)], p: [field(p)], unpolarized: [field(p), field(s)], left: circular(1), right: circular(-1) }[
    polarization
  ];
}

/** As the kernels take it. The electron of a scan gets a position that plays no part. */
export function kernelLight({ light, convention }: { light: Light; convention: Convention }): fem.Light {
  if ("energy" in light) return { electron: { energy: light.energy, position: light.position ?? [0, 0] } };
  if ("position" in light) return { dipole: { ...light, orientation: unit(light.orientation) } };
  const focus = "waist" in light ? { waist: light.waist, point: light.focus } : null;
  return { wave: { direction: unit(light.direction), polarizations: fieldsOf(light, convention), focus } };
}

export const scanOf = ({ light }: { light: Light }): Scan | undefined => ("scan" in light ? light.scan : undefined);

/** Whether it is a linearly polarised plane wave or a dipole. */
export function isLinear(light: Light): boolean {
  if ("waist" in light || "energy" in light) return false;
  const polarization = "position" in light ? "s" : light.polarization;
  return Array.isArray(polarization) ? !polarization.some(Array.isArray) : ["s", "p"].includes(polarization);
}
