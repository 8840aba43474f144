/** A study is an optimisation that a problem file describes, with no code. */
import { z } from "zod";
import { DeadEnd, keysOf, numbersAt } from "../../../text/paths.js";
import { didYouMean, show } from "../../../wording.js";
import { goalSchema, parameterSchema, settingsShape } from "../schema.js";

const pathSchema = z.string().min(1);

/** The path gets `scale` times the parameter, plus `offset`. */
const settingSchema = z.union([
  pathSchema.transform((path) => ({ path, scale: 1, offset: 0 })),
  z.strictObject({ path: pathSchema, scale: z.number().default(1), offset: z.number().default(0) }),
]);

const quantityShape = {
  path: pathSchema.optional().describe("Into the result of the base problem"),
  reduce: z.enum(["mean", "min", "max", "sum"]).optional().describe('Of the numbers that a path with "*" gives'),
  linear: z.record(z.string(), z.number()).optional().describe("The sum of the parameters times these factors"),
};

const quantitySchema = z.strictObject(quantityShape);
const objectiveSchema = z.union([pathSchema.transform((path): Quantity => ({ path })), quantitySchema]);
const limitSchema = z.strictObject({ ...quantityShape, min: z.number().optional(), max: z.number().optional() });

export type Quantity = z.output<typeof quantitySchema>;
export type Limit = z.output<typeof limitSchema>;

/** One item or several, always read as a list. */
const someOf = <Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[], z.input<Item> | z.input<Item>[]> =>
  z.union([z.array(item).min(1), item]).transform((given) => [given].flat() as z.output<Item>[]);

function faultOf({ path, reduce, linear }: Quantity, names: string[]): string | undefined {
  if ((path === undefined) === (linear === undefined)) {
    return "must have either path, which leads into the result, or linear, which has factors of the parameters.";
  }
  const isMany = path !== undefined && keysOf(path).includes("*");
  if (isMany && !reduce)
    return 'has "*" in its path, which gives many numbers. Write { path, reduce: "mean" }, or "min", "max" or "sum".';
  if (reduce && !isMany) return 'has reduce, but no path with "*" for every item of a list, such as "reflectance.*".';
  if (linear && Object.keys(linear).length === 0) return "has an empty linear. Give factors, such as { radius: 2 }.";
  const unknown = Object.keys(linear ?? {}).find((name) => !names.includes(name));
  if (unknown !== undefined)
    return `has ${show(unknown)} in linear, which is no parameter.${didYouMean(unknown, names)}`;
  return undefined;
}

export function baseFault(base: object, path: string): string | undefined {
  try {
    numbersAt(base, path, "base");
    return undefined;
  } catch (error) {
    if (!(error instanceof DeadEnd)) throw error;
    return `has ${show(path)}, but ${error.message} A parameter sets a number that is written in base.`;
  }
}

/** A whole problem file can be pasted in, with the keys that are not the problem's. */
export const baseSchemaOf = (solvers: string[]) =>
  z.looseObject({ solver: z.enum(solvers) }).overwrite(({ description: _, version: __, ...problem }) => problem);

export const studyParametersSchema = z.record(z.string(), parameterSchema.safeExtend({ sets: someOf(settingSchema) }));

const shapeFor = (solvers: string[]) => ({
  base: baseSchemaOf(solvers),
  parameters: studyParametersSchema,
  objective: someOf(objectiveSchema),
  goal: z
    .union([goalSchema, z.array(goalSchema).min(1)])
    .optional()
    .meta({ default: "minimize", description: "Leaving it out may get a warning" }),
  constraints: z.array(limitSchema).default([]),
  final: z
    .record(z.string(), z.unknown())
    .default({})
    .describe("Replaces keys of base for the solve of the best design"),
  ...settingsShape,
});

export type Study = z.output<z.ZodObject<ReturnType<typeof shapeFor>>>;

/** `solvers` are those that a base problem may name. */
export const studySchema = (solvers: string[]): z.ZodType<Study> =>
  z
    .strictObject(shapeFor(solvers))
    .superRefine(({ base, parameters, objective, goal, constraints, final }, context) => {
      const fault = (path: PropertyKey[], message: string | undefined): void => {
        if (message) context.addIssue({ code: "custom", path, message });
      };
      const names = Object.keys(parameters);
      for (const [name, { sets }] of Object.entries(parameters)) {
        for (const { path } of sets) fault(["parameters", name, "sets"], baseFault(base, path));
      }
      for (const [i, quantity] of objective.entries()) {
        fault(objective.length > 1 ? ["objective", i] : ["objective"], faultOf(quantity, names));
      }
      if (Array.isArray(goal) && goal.length !== objective.length) {
        fault(
          ["goal"],
          `has ${goal.length} items, but objective has ${objective.length}. Give one goal, or one for each.`,
        );
      }
      for (const [i, { min, max, ...quantity }] of constraints.entries()) {
        fault(["constraints", i], faultOf(quantity, names));
        if (min === undefined && max === undefined)
          fault(["constraints", i], "has neither min nor max. Give one or both.");
        if ((min ?? -Infinity) >= (max ?? Infinity))
          fault(["constraints", i, "max"], `is ${max}, but must be greater than min, ${min}.`);
      }
      const kept = Object.values(parameters).flatMap(({ sets }) => sets.map(({ path }) => keysOf(path)[0] as string));
      for (const key of ["solver", ...kept].filter((name) => Object.hasOwn(final, name))) {
        fault(
          ["final", key],
          "is given, but the best design must keep its solver and what the parameters set. Remove it.",
        );
      }
    });
