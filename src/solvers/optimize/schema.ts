import { z } from "zod";
import type { Checkpoint } from "./checkpoint-schema.js";

const MOST_PARAMETERS = 200;
const MOST_EVALUATIONS = 1e6;

export const parameterSchema = z
  .strictObject({
    min: z.number().describe("The least value"),
    max: z.number().describe("The greatest value"),
    integer: z.boolean().default(false).describe("Whether it takes only whole numbers"),
    scale: z.enum(["linear", "log"]).default("linear").describe('"log" gives every decade the same attention'),
    start: z.number().optional().describe("Its value in the first design"),
  })
  .superRefine(({ min, max, integer, scale, start }, context) => {
    const fault = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
    if (!(min < max))
      fault("max", `is ${max}, but must be greater than min, ${min}. Leave out a parameter that is fixed.`);
    if (max - min > (integer ? 1e12 : Number.MAX_VALUE)) fault("max", "is too far from min. Narrow the range.");
    for (const [key, value] of Object.entries(integer ? { min, max, start: start ?? min } : {})) {
      if (!Number.isSafeInteger(value)) fault(key, `is ${value}, but with integer: true it must be a whole number.`);
    }
    if (scale === "log" && integer)
      fault("scale", 'is "log", but whole numbers are evenly spaced. Remove one of the two.');
    if (scale === "log" && min <= 0) fault("min", `is ${min}, but on a log scale it must be greater than 0.`);
    if (start !== undefined && (start < min || start > max))
      fault("start", `is ${start}, but must be from ${min} to ${max}.`);
  });

export type Parameter = z.output<typeof parameterSchema>;

export const goalSchema = z.enum(["minimize", "maximize"]);

/** The keys of a problem that are plain data and say how to search. */
export const settingsShape = {
  algorithm: z
    .enum(["ga", "pso", "pattern", "nsga2", "bfgs"])
    .optional()
    .describe('The default is "ga", or "bfgs" where there are gradients, or "nsga2" for a list of goals'),
  seed: z.int().default(1).describe("The same seed gives the same run"),
  maxEvaluations: z
    .int()
    .min(1)
    .max(MOST_EVALUATIONS)
    .default(2000)
    .describe("Calls of the objective, counted from the start of the run, also when it is resumed"),
  polish: z
    .union([z.boolean(), z.strictObject({ after: z.int().min(1) })])
    .default(false)
    .describe('Pattern search from the best design of "ga" or "pso", after so many of their evaluations'),
  population: z
    .int()
    .min(4)
    .max(10_000)
    .optional()
    .describe("The size of the population, of the swarm, or of the sample from which pattern search starts"),
  model: z.boolean().default(true).describe("Whether quadratic fits to the evaluations propose designs too"),
  resolution: z
    .number()
    .min(1e-15)
    .max(0.1)
    .default(1e-8)
    .describe("The least step of pattern search and of the model, as a share of each parameter's range"),
  restart: z
    .boolean()
    .default(true)
    .describe("Whether a search that has converged starts afresh, until the evaluations are used up"),
  target: z.number().optional().describe("The run ends once a feasible design is at least this good"),
  frontSize: z.int().min(2).max(10_000).optional().describe('The most designs in the front of "nsga2"'),
};

export const functionSchema = <Signature>(example: string): z.ZodType<Signature> =>
  z.custom<Signature>((value) => typeof value === "function", {
    error: ({ input }) => `${input === undefined ? "is missing. It " : ""}must be a function, such as ${example}.`,
  });

export const optimizeSchema = z
  .strictObject({
    parameters: z.record(z.string(), parameterSchema),
    objective: functionSchema<Objective<string, unknown>>("({ x }) => x * x"),
    constraints: z.array(functionSchema<(design: Design) => number>("({ x, y }) => x - y")).default([]),
    goal: z.union([goalSchema, z.array(goalSchema).min(1)]).default("minimize"),
    ...settingsShape,
    resume: z.unknown().optional(),
  })
  .transform(({ algorithm, ...rest }) => ({
    ...rest,
    followsGradients: algorithm === undefined && !rest.polish,
    algorithm: algorithm ?? (Array.isArray(rest.goal) && rest.goal.length > 1 ? "nsga2" : "ga"),
  }))
  .superRefine(({ parameters, goal, algorithm, polish, target, frontSize }, context) => {
    const fault = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
    const count = Object.keys(parameters).length;
    if (count === 0) fault("parameters", "is empty. Give one or more, such as { radius: { min: 10, max: 90 } }.");
    if (count > MOST_PARAMETERS) fault("parameters", `has ${count} keys, but at most ${MOST_PARAMETERS} are allowed.`);
    if (polish && algorithm !== "ga" && algorithm !== "pso") {
      fault("polish", `is given, but follows only "ga" or "pso", and the algorithm is "${algorithm}". Remove it.`);
    }
    const whole = Object.keys(parameters).find((name) => parameters[name]?.integer);
    if (algorithm === "bfgs" && whole !== undefined)
      fault("algorithm", `is "bfgs", which follows derivatives, but ${whole} takes whole numbers. Use "ga".`);
    if (algorithm === "nsga2") {
      if (target !== undefined) fault("target", 'is given, but "nsga2" has no one best value. Remove it.');
    } else if (Array.isArray(goal) && goal.length > 1) {
      fault("algorithm", `is "${algorithm}", which takes one objective, but there are ${goal.length}. Use "nsga2".`);
    } else if (frontSize !== undefined) fault("frontSize", 'is given, but only "nsga2" finds a front. Remove it.');
  });

export type CheckedProblem = z.output<typeof optimizeSchema>;

/** A value for each parameter. */
export type Design<Name extends string = string> = Record<Name, number>;

/**
 * The value alone, or with constraints that only the evaluation can give, or with its derivative by each parameter.
 * A feasible design has no constraint above 0.
 */
export type Evaluation<Value> =
  | Value
  | { value: Value; constraints?: readonly number[]; gradient?: Design | undefined; converged?: boolean | undefined };

/** `controls` can be passed on to a solver, which then stops when the optimisation does. */
export type Objective<Name extends string, Value> = (
  design: Design<Name>,
  controls: { signal: AbortSignal; threads: number },
) => Evaluation<Value> | PromiseLike<Evaluation<Value>>;

export type Goal = z.output<typeof goalSchema>;

/** What to vary, what to make best, and how to search. */
export interface OptimizeProblem<Name extends string = string, Value = number>
  extends z.input<z.ZodObject<typeof settingsShape>> {
  parameters: Record<Name, z.input<typeof parameterSchema>>;
  /** A design fails if this throws, or gives NaN or an infinity. */
  objective: Objective<NoInfer<Name>, Value>;
  /** Cheap functions that are at most 0 for an allowed design. No other design reaches the objective. */
  constraints?: readonly ((design: Design<NoInfer<Name>>) => number)[];
  /** For all objectives, or one for each. The default is "minimize". */
  goal?: Goal | readonly Goal[];
  /** The checkpoint of an earlier run of the same problem. */
  resume?: Checkpoint | undefined;
}
