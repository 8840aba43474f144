/** The derivatives of a study's objective by its parameters, from the `gradient` of its base problem. */

import { invalid } from "../../../errors.js";
import { sum } from "../../../numerics/lists.js";
import { DeadEnd, keysOf, numbersAt } from "../../../text/paths.js";
import type { Solver } from "../../solver.js";
import type { Design } from "../schema.js";
import type { Quantity, Study } from "./schema.js";
import { measure } from "./translate.js";

const dotted = (path: string): string => keysOf(path).join(".");

/** What keeps a study from the quasi-Newton method, as a clause. */
function obstacle({ base, parameters, objective, constraints }: Study, { hasGradient }: Solver): string | undefined {
  if (!hasGradient) return `the solver "${base.solver}" has no gradient`;
  if (objective.length > 1) return "there are several objectives";
  if (Object.values(parameters).some(({ integer }) => integer)) return "a parameter takes whole numbers";
  return constraints.some(({ path }) => path !== undefined) ? "a constraint has a path into the result" : undefined;
}

/** The paths to differentiate by. There are none unless the study asks for "bfgs", or its base for a gradient. */
export function gradientPaths(study: Study, solver: Solver): string[] | undefined {
  const [{ algorithm, base, parameters, polish }, fault] = [study, obstacle(study, solver)];
  if (algorithm === "bfgs" && fault) throw invalid(`algorithm is "bfgs", but ${fault}. Leave algorithm out.`);
  if (algorithm ? algorithm !== "bfgs" : fault || polish || base.gradient === undefined) return undefined;
  return [...new Set(Object.values(parameters).flatMap(({ sets }) => sets.map(({ path }) => dotted(path))))];
}

/** The derivative of a quantity by one path of the problem. That of a least or a greatest value is that of the one that it is. */
function slopeOf(quantity: Quantity & { path: string }, result: object, slopes: unknown): number {
  const { path, reduce } = quantity;
  try {
    const all = numbersAt(slopes, path, "the gradient");
    if (reduce === "min" || reduce === "max")
      return all[numbersAt(result, path, "the result").indexOf(measure(quantity, {}, result))] as number;
    return sum(all) / (reduce === "mean" ? all.length : 1);
  } catch (cause) {
    if (!(cause instanceof DeadEnd)) throw cause;
    throw new DeadEnd(`"bfgs" needs its derivative, but ${cause.message} Use one of those, or another algorithm.`);
  }
}

/** @throws {DeadEnd} */
export function objectiveGradient({ parameters, objective }: Study, result: object): Design {
  const [{ gradient }, quantity] = [result as { gradient: Record<string, unknown> }, objective[0] as Quantity];
  const by = (path: string): number =>
    quantity.path === undefined ? 0 : slopeOf({ ...quantity, path: quantity.path }, result, gradient[dotted(path)]);
  const entries = Object.entries(parameters).map(([name, { sets }]) => [
    name,
    (quantity.linear?.[name] ?? 0) + sum(sets.map(({ path, scale }) => scale * by(path))),
  ]);
  return Object.fromEntries(entries);
}
