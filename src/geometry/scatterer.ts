/** The particles of `scatter` in three dimensions: the solids of every solver, and further shapes. */
import { z } from "zod";
import { isIsotropic, isUniaxial, particleMaterialSchema } from "../materials/schema.js";
import { type Frame, outOfFrame, turnedFrame } from "./frame.js";
import {
  checkRounding,
  coatingsOf,
  coordinate,
  edgeRadiusSchema,
  lengthSchema,
  type Particle,
  placedKeys,
  pointSchema,
  roundingSchema,
  solidsWith,
} from "./particle.js";
import { byAxis, type Vector } from "./vector.js";

const MOST_CORNERS = 200;
const MOST_PARTS = 100;

const roundingByFace = z
  .union([edgeRadiusSchema, z.strictObject({ top: edgeRadiusSchema.optional(), bottom: edgeRadiusSchema.optional() })])
  .optional()
  .describe(roundingSchema.description as string);

const roundingOfFaces = edgeRadiusSchema
  .optional()
  .describe("The radius of the edges and tips, which leaves the faces where they are. By default they are sharp");

const distanceFromAxis = coordinate.min(0, {
  error: ({ input }) => `is ${input}, but r is a distance from the axis. Give only the half of the section with r ≥ 0.`,
});

function shapesWith<Center extends z.ZodType>(center: Center) {
  const common = {
    material: particleMaterialSchema.describe("Of the core"),
    center,
    rotation: placedKeys.rotation,
    coatings: coatingsOf(particleMaterialSchema),
  };
  const { ellipsoid, rod, box } = solidsWith(common);
  const [radius, height] = [lengthSchema.describe("In nm"), lengthSchema.describe("Along z")];
  const sizesOf = (value: object) => value as { radius: number; facet?: number; tubeRadius: number };
  return [
    z
      .strictObject({
        shape: z.literal("sphere"),
        radius,
        facet: edgeRadiusSchema.optional().describe("The diameter of a flat cut at the bottom"),
        ...common,
      })
      .refine((value) => (sizesOf(value).facet ?? 0) <= 2 * sizesOf(value).radius, {
        path: ["facet"],
        error: "is more than the sphere's diameter. It is the diameter of the flat cut.",
      }),
    ellipsoid,
    rod,
    box,
    z
      .strictObject({ shape: z.literal("cylinder"), radius, height, rounding: roundingByFace, ...common })
      .check(checkRounding),
    z.strictObject({
      shape: z.literal("cone"),
      radius: lengthSchema.describe("At the bottom, in nm"),
      topRadius: edgeRadiusSchema.optional().describe("The default is 0"),
      height,
      rounding: roundingByFace,
      ...common,
    }),
    z.strictObject({
      shape: z.literal("hemisphere"),
      radius: radius.describe("In nm. The dome is toward +z"),
      ...common,
    }),
    z
      .strictObject({
        shape: z.literal("torus"),
        radius: lengthSchema.describe("To the middle of the tube, in nm"),
        tubeRadius: radius,
        ...common,
      })
      .refine((value) => sizesOf(value).tubeRadius < sizesOf(value).radius, {
        path: ["tubeRadius"],
        error: "leaves no hole. It must be less than radius, which is measured to the middle of the tube.",
      }),
    z.strictObject({
      shape: z.literal("revolved"),
      profile: z
        .array(z.tuple([distanceFromAxis, coordinate]))
        .min(3)
        .max(MOST_CORNERS)
        .describe("The corners [r, z] of a polygon that is turned about z"),
      rounding: roundingByFace,
      ...common,
    }),
    z.strictObject({
      shape: z.literal("prism"),
      vertices: z
        .array(z.tuple([coordinate, coordinate]))
        .min(3)
        .max(MOST_CORNERS)
        .describe("The corners [x, y] of its outline, in their order"),
      height,
      cornerRadius: edgeRadiusSchema.optional().describe("Of the upright edges. By default they are sharp"),
      rounding: roundingByFace.describe("The radius of the edges at the top and the bottom. By default they are sharp"),
      ...common,
    }),
    z.strictObject({
      shape: z.literal("bipyramid"),
      radius: lengthSchema.describe("From the axis to the corners of the waist, of which one lies along x"),
      length: lengthSchema.describe("From tip to tip along z, before any rounding"),
      sides: z.int().min(3).max(12).optional().describe("Of the waist. The default is 5"),
      rounding: roundingOfFaces,
      ...common,
    }),
    z.strictObject({
      shape: z.literal("polyhedron"),
      faces: z.literal([4, 6, 8, 12, 20]).describe("Of a regular polyhedron, of which one is its level bottom"),
      edge: lengthSchema.describe("Its length in nm, before any rounding"),
      rounding: roundingOfFaces,
      ...common,
    }),
  ] as const;
}

const partSchema = z.discriminatedUnion("shape", shapesWith(pointSchema.optional().describe("Relative to the whole")));

const centerSchema = z
  .union([pointSchema, z.tuple([coordinate, coordinate])])
  .optional()
  .describe(
    "In nm. The default is the origin. On a substrate, a particle with [x, y] or no center rests on the top face",
  );

export const scattererSchema = z.discriminatedUnion("shape", [
  ...shapesWith(centerSchema),
  z.strictObject({
    shape: z.literal("composite"),
    parts: z.array(partSchema).min(1).max(MOST_PARTS).describe("Where they overlap, the later one holds"),
    center: centerSchema,
    rotation: placedKeys.rotation,
  }),
]);

/** A particle of `scatter` in three dimensions. Lengths are in nm. */
export type Scatterer = z.input<typeof scattererSchema>;
/** One shape with its material and coatings, wherever it lies. */
export type Part = Exclude<Scatterer, { shape: "composite" }>;

/** A part in space. One that rests on a substrate has not been lifted yet. */
export interface PlacedPart {
  part: Part;
  /** What messages and results call it. */
  path: string;
  centre: Vector;
  axes: Frame;
}

export function partsOf(particle: Scatterer, index: number): PlacedPart[] {
  const [path, axes] = [`particles[${index}]`, turnedFrame(particle.rotation ?? [0, 0, 0])];
  const centre = byAxis((axis) => particle.center?.[axis] ?? 0);
  if (particle.shape !== "composite") return [{ part: particle, path, centre, axes }];
  return particle.parts.map((part, i) => {
    const offset = outOfFrame(axes, part.center ?? [0, 0, 0]);
    return {
      part,
      path: `${path}.parts[${i}]`,
      centre: byAxis((axis) => centre[axis] + offset[axis]),
      axes: turnedFrame(part.rotation ?? [0, 0, 0]).map((own) => outOfFrame(axes, own)) as Frame,
    };
  });
}

/** Whether a particle on a substrate is moved along z until it touches the top face. */
export const rests = ({ center }: Scatterer): boolean => center?.length !== 3;

/** What makes a particle more than the solids of every solver, as a clause about it. */
export function beyondSolids(particle: Scatterer): string | undefined {
  if (particle.shape === "composite" || !["sphere", "ellipsoid", "rod", "box", "cylinder"].includes(particle.shape))
    return `is a ${particle.shape === "revolved" ? "revolved profile" : particle.shape}`;
  if ("facet" in particle && particle.facet) return "has a facet";
  if ("rounding" in particle && typeof particle.rounding === "object") return "has a rounding by face";
  const crystal = [particle, ...(particle.coatings ?? [])].find(({ material }) => !isIsotropic(material));
  return crystal && `has a ${isUniaxial(crystal.material) ? "uniaxial" : "biaxial"} material`;
}

/** The same particle as a solid of every solver. `beyondSolids` must have found nothing. */
export function asSolid(particle: Scatterer): Particle {
  const { facet: _, ...solid } = particle as Particle & { facet?: number };
  return solid as Particle;
}
