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
const coordinate = z.number().min(-FARTHEST).max(FARTHEST);
export const pointSchema = z.tuple([coordinate, coordinate, coordinate]);

export const coatingsSchema = z
  .array(z.strictObject({ thickness: lengthSchema.describe("In nm"), material: materialSchema }))
  .max(MOST_COATINGS)
  .optional()
  .describe("From the core outward");

const common = {
  material: materialSchema.describe("Of the core"),
  center: pointSchema.optional().describe("In nm. The default is the origin"),
  rotation: vectorSchema.optional().describe("Degrees about the fixed x, y and z axes, in that order"),
  coatings: coatingsSchema,
};

const roundingSchema = z
  .number()
  .min(0)
  .refine((radius) => radius === 0 || radius >= SHORTEST, {
    error: ({ input }) => `is ${input}, but must be 0 or at least ${SHORTEST}. Lengths are in nanometres.`,
  })
  .optional()
  .describe("The radius of the edges, which leaves the overall size as it is. By default they are sharp");

function checkRounding({ value, issues }: z.core.ParsePayload<Extract<Shape, { shape: "box" | "cylinder" }>>): void {
  const [rounding, most] = [value.rounding ?? 0, innerRadius(value)];
  if (issues.length > 0 || rounding <= most) return;
  const limit = value.shape === "box" ? "half the shortest side" : "the radius or half the height, whichever is less";
  const message = `is ${rounding}, but can be at most ${most}: ${limit}.`;
  issues.push({ code: "custom", path: ["rounding"], input: rounding, message });
}

export const particleSchema = z.discriminatedUnion("shape", [
  z.strictObject({ shape: z.literal("sphere"), radius: lengthSchema.describe("In nm"), ...common }),
  z.strictObject({
    shape: z.literal("ellipsoid"),
    semiAxes: z.tuple([lengthSchema, lengthSchema, lengthSchema]).describe("Along x, y and z, in nm"),
    ...common,
  }),
  z
    .strictObject({
      shape: z.literal("rod"),
      radius: lengthSchema.describe("In nm"),
      length: lengthSchema.describe("From tip to tip, along z"),
      ...common,
    })
    .refine(({ radius, length }) => length >= 2 * radius, {
      path: ["length"],
      error: "is less than twice the radius. It is measured from tip to tip, with both rounded ends.",
    }),
  z
    .strictObject({
      shape: z.literal("box"),
      size: z.tuple([lengthSchema, lengthSchema, lengthSchema]).describe("The sides along x, y and z"),
      rounding: roundingSchema,
      ...common,
    })
    .check(checkRounding),
  z
    .strictObject({
      shape: z.literal("cylinder"),
      radius: lengthSchema.describe("In nm"),
      height: lengthSchema.describe("Along z"),
      rounding: roundingSchema,
      ...common,
    })
    .check(checkRounding),
]);

/** A body in three dimensions. Lengths are in nm. */
export type Particle = z.input<typeof particleSchema>;

/** What messages and results call the core and the coatings of the particle at that index. */
export const layerNames = ({ coatings = [] }: Pick<Particle, "coatings">, index: number): string[] => [
  `particles[${index}]`,
  ...coatings.map((_, i) => `particles[${index}].coatings[${i}]`),
];
