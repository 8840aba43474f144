import { z } from "zod";
import { materialSchema } from "../materials/schema.js";
import { innerRadius, type Shape } from "./shape.js";
import { vectorSchema } from "./vector.js";

/** In nm: a tenth of an atom. A smaller length is nearly always one in other units. */
const SHORTEST = 0.01;
const MOST_COATINGS = 100;

export const lengthSchema = z
  .number()
  .positive()
  .min(SHORTEST, { error: ({ input }) => `is ${input}, but must be at least ${SHORTEST}. Lengths are in nanometres.` });

/** In nm. Beyond it the phase of a wave has few digits left. */
const FARTHEST = 1e12;
export const coordinate = z.number().min(-FARTHEST).max(FARTHEST);
export const pointSchema = z.tuple([coordinate, coordinate, coordinate]);

export const coatingsOf = <Filling extends z.ZodType>(material: Filling) =>
  z
    .array(z.strictObject({ thickness: lengthSchema.describe("In nm"), material }))
    .max(MOST_COATINGS)
    .optional()
    .describe("From the core outward");

export const coatingsSchema = coatingsOf(materialSchema);

export const placedKeys = {
  material: materialSchema.describe("Of the core"),
  center: pointSchema.optional().describe("In nm. The default is the origin"),
  rotation: vectorSchema.optional().describe("Degrees about the fixed x, y and z axes, in that order"),
  coatings: coatingsSchema,
};

export const edgeRadiusSchema = z
  .number()
  .min(0)
  .refine((radius) => radius === 0 || radius >= SHORTEST, {
    error: ({ input }) => `is ${input}, but must be 0 or at least ${SHORTEST}. Lengths are in nanometres.`,
  });

export const roundingSchema = edgeRadiusSchema
  .optional()
  .describe("The radius of the edges, which leaves the overall size as it is. By default they are sharp");

function isLongEnough(rod: object): boolean {
  const { radius, length } = rod as Extract<Shape, { shape: "rod" }>;
  return length >= 2 * radius;
}

/** A rounding by face is left to the kernels, which know the corners. */
export function checkRounding({ value: given, issues }: z.core.ParsePayload): void {
  const value = given as Extract<Shape, { shape: "box" | "cylinder" }>;
  const [rounding, most] = [value.rounding ?? 0, innerRadius(value)];
  if (issues.length > 0 || typeof rounding !== "number" || rounding <= most) return;
  const limit = value.shape === "box" ? "half the shortest side" : "the radius or half the height, whichever is less";
  const message = `is ${rounding}, but can be at most ${most}: ${limit}.`;
  issues.push({ code: "custom", path: ["rounding"], input: rounding, message });
}

/** The solids that every solver knows, each with the keys `common` besides its sizes. */
export const solidsWith = <Common extends z.ZodRawShape>(common: Common) => ({
  sphere: z.strictObject({ shape: z.literal("sphere"), radius: lengthSchema.describe("In nm"), ...common }),
  ellipsoid: z.strictObject({
    shape: z.literal("ellipsoid"),
    semiAxes: z.tuple([lengthSchema, lengthSchema, lengthSchema]).describe("Along x, y and z, in nm"),
    ...common,
  }),
  rod: z
    .strictObject({
      shape: z.literal("rod"),
      radius: lengthSchema.describe("In nm"),
      length: lengthSchema.describe("From tip to tip, along z"),
      ...common,
    })
    .refine(isLongEnough, {
      path: ["length"],
      error: "is less than twice the radius. It is measured from tip to tip, with both rounded ends.",
    }),
  box: z
    .strictObject({
      shape: z.literal("box"),
      size: z.tuple([lengthSchema, lengthSchema, lengthSchema]).describe("The sides along x, y and z"),
      rounding: roundingSchema,
      ...common,
    })
    .check(checkRounding),
  cylinder: z
    .strictObject({
      shape: z.literal("cylinder"),
      radius: lengthSchema.describe("In nm"),
      height: lengthSchema.describe("Along z"),
      rounding: roundingSchema,
      ...common,
    })
    .check(checkRounding),
});

const { sphere, ellipsoid, rod, box, cylinder } = solidsWith(placedKeys);
export const particleSchema = z.discriminatedUnion("shape", [sphere, ellipsoid, rod, box, cylinder]);

/** A body in three dimensions. Lengths are in nm. */
export type Particle = z.input<typeof particleSchema>;

/** What messages and results call the core and the coatings of the particle at that index, or at that path. */
export function layerNames(
  { coatings = [] }: { coatings?: readonly unknown[] | undefined },
  place: number | string,
): string[] {
  const path = typeof place === "number" ? `particles[${place}]` : place;
  return [path, ...coatings.map((_, i) => `${path}.coatings[${i}]`)];
}
