import { z } from "zod";
import { show } from "../wording.js";

export const MOST_POINTS = 1_000_000;

const common = {
  labels: z.array(z.unknown()).optional().describe("What the tables and the plot call the values, one for each"),
  with: z.string().optional().describe("Another path of `vary`, whose values these go along with, one for one"),
};

const valuesSchema = z.array(z.unknown()).min(1);

const rangeSchema = z
  .strictObject({
    from: z.number(),
    to: z.number(),
    count: z.int().min(2).optional().describe("How many values there are, both ends included"),
    step: z
      .number()
      .positive()
      .optional()
      .describe("In place of `count`: the distance between values. The last is the nearest that does not pass `to`"),
    scale: z.enum(["linear", "log"]).default("linear").describe('With "log", the values have one ratio'),
    ...common,
  })
  .superRefine(({ from, to, count, step, scale }, context) => {
    const fault = (message: string): void => context.addIssue({ code: "custom", message });
    if ((count === undefined) === (step === undefined)) fault("must have either count or step.");
    if (scale === "log" && step !== undefined) fault("has a step, but a log scale takes count.");
    if (scale === "log" && !(from > 0 && to > 0)) fault("has a log scale, so from and to must be greater than 0.");
  });

export const variationSchema = z.union(
  [valuesSchema, rangeSchema, z.strictObject({ values: valuesSchema, ...common })],
  {
    error: ({ input }) =>
      `is ${show(input)}. Give a list such as [20, 30, 40], a range such as { from: 20, to: 40, count: 3 }, or { values }.`,
  },
);

/** The key `vary` of a sweep: the values for each path into the problem. */
export const varySchema = z
  .record(z.string(), variationSchema, {
    error: ({ input }) =>
      `is ${input === undefined ? "missing" : show(input)}. Give the values of each path, such as ` +
      '{ "particles.0.radius": [20, 30, 40] }.',
  })
  .refine((vary) => Object.keys(vary).length > 0, { error: "is empty. Give the values of one path or more." });

export type Range = z.output<typeof rangeSchema>;

/** A list of values of any kind, a range of numbers, or a list with labels. */
export type Variation = z.input<typeof variationSchema>;
