/** What the data of a study mean, as functions of a design. */

import { greatest, least, sum } from "../../../numerics/lists.js";
import { keysOf, numbersAt, withValue } from "../../../text/paths.js";
import { listed } from "../../../wording.js";
import type { Design, Goal } from "../schema.js";
import type { Limit, Quantity, Study } from "./schema.js";

const REDUCTIONS = {
  sum,
  mean: (values) => sum(values) / values.length,
  min: least,
  max: greatest,
} satisfies Record<string, (values: number[]) => number>;

/** `problem` with the numbers of a design. What several parameters give to one path adds up. */
export function withDesign<Problem>(
  problem: Problem,
  { parameters }: Pick<Study, "parameters">,
  design: Design,
): Problem {
  const totals = new Map<string, number>();
  for (const [name, { sets }] of Object.entries(parameters)) {
    for (const { path, scale, offset } of sets) {
      const dotted = keysOf(path).join(".");
      totals.set(dotted, (totals.get(dotted) ?? 0) + scale * (design[name] as number) + offset);
    }
  }
  return [...totals].reduce((now, [path, value]) => withValue(now, keysOf(path), value) as Problem, problem);
}

/**
 * A quantity that is linear in the parameters needs no `result`.
 *
 * @throws {DeadEnd}
 */
export function measure({ path, reduce = "sum", linear = {} }: Quantity, design: Design, result?: object): number {
  if (path !== undefined) return REDUCTIONS[reduce](numbersAt(result, path, "the result"));
  return sum(Object.entries(linear).map(([name, factor]) => factor * (design[name] as number)));
}

/** One function for each bound of each limit, which is at most 0 where that bound holds. */
export function excesses(limits: Limit[]): ((design: Design, result?: object) => number)[] {
  return limits.flatMap(({ min, max, ...quantity }) =>
    [min, max].flatMap((bound, isUpper) =>
      bound === undefined
        ? []
        : [(design: Design, result?: object) => (isUpper ? 1 : -1) * (measure(quantity, design, result) - bound)],
    ),
  );
}

/** Whether each objective is to be as low or as high as it can be. */
export const goalsOf = ({ objective, goal = "minimize" }: Study): Goal[] =>
  Array.isArray(goal) ? goal : objective.map(() => goal);

/** Says that the goal was left to its default, unless every objective is a cost or a loss that people do minimise. */
export function goalWarnings({ objective, goal }: Study): string[] {
  const doubtful = objective.filter(({ path }) => path !== undefined && !/^reflectance\b/i.test(path)).map(labelOf);
  if (goal !== undefined || doubtful.length === 0) return [];
  const remedy = 'Add goal: "maximize" for the highest, or goal: "minimize" if the lowest is meant.';
  return [`goal is not given, so the search was for the lowest ${listed(doubtful, "and")}. ${remedy}`];
}

/** What a table or an axis calls a quantity. */
export function labelOf({ path, reduce, linear = {} }: Quantity): string {
  if (path !== undefined) return reduce ? `${reduce} of ${path}` : path;
  const terms = Object.entries(linear).map(([name, factor]) => (factor === 1 ? name : `${factor} ${name}`));
  return terms.join(" + ").replaceAll("+ -", "- ");
}
