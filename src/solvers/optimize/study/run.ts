/** Runs the search that a study describes. Each design is a solve of the base problem. */

import { invalid, OseenError } from "../../../errors.js";
import type { Controls } from "../../../results.js";
import { DeadEnd } from "../../../text/paths.js";
import { dryRun } from "../../dry-run.js";
import type { CheckpointStore, Solver } from "../../solver.js";
import type { Checkpoint } from "../checkpoint-schema.js";
import { optimize } from "../optimize.js";
import type { Objective, OptimizeProblem } from "../schema.js";
import type { SearchResult } from "../tables.js";
import { gradientPaths, objectiveGradient } from "./gradient.js";
import type { Study } from "./schema.js";
import { excesses, goalsOf, goalWarnings, measure, withDesign } from "./translate.js";

/** Finds a fault in `final` now, and not after the search. */
async function checkFinal(solver: Solver, problem: object): Promise<void> {
  const cause = await dryRun((signal) => solver.solve(problem, { signal }));
  if (cause instanceof OseenError)
    throw new OseenError(cause.code, `final does not suit base: ${cause.message}`, { cause });
}

export async function runStudy(
  study: Study,
  solver: Solver,
  controls: Controls,
  store?: CheckpointStore,
): Promise<SearchResult> {
  const { base, parameters, objective: objectives, constraints, goal, final, ...settings } = study;
  const [{ solver: _name, ...problem }, gradient] = [base, gradientPaths(study, solver)];
  const costly = excesses(constraints.filter(({ path }) => path !== undefined));
  const badInput = new AbortController();
  let finalChecked: Promise<void> | undefined;

  const objective: Objective<string, number[]> = async (design, inner) => {
    const designed = withDesign(problem, study, design);
    const { result } = await solver.solve(solver.hasGradient ? { ...designed, gradient } : designed, inner);
    finalChecked ??= checkFinal(solver, { ...designed, ...final }).catch((error) => badInput.abort(error));
    await finalChecked;
    try {
      const value = objectives.map((quantity) => measure(quantity, design, result));
      const constraints = costly.map((excess) => excess(design, result));
      return {
        value,
        constraints,
        gradient: gradient && objectiveGradient(study, result),
        converged: result.converged,
      };
    } catch (error) {
      // A misspelt path would fail every design, each after a whole solve.
      if (error instanceof DeadEnd && !error.mayDiffer) {
        badInput.abort(invalid(`A path in objective or constraints is wrong: ${error.message}`));
      }
      throw error;
    }
  };
  const translated: OptimizeProblem<string, number[]> = {
    ...settings,
    ...(gradient && { algorithm: "bfgs" }),
    parameters: Object.fromEntries(Object.entries(parameters).map(([name, { sets: _, ...range }]) => [name, range])),
    objective,
    constraints: excesses(constraints.filter(({ linear }) => linear)),
    goal: Array.isArray(goal) || objectives.length > 1 ? goalsOf(study) : goal,
    resume: store?.resume as Checkpoint | undefined,
  };
  const signal = AbortSignal.any([badInput.signal, ...(controls.signal ? [controls.signal] : [])]);
  const found = await optimize(translated, { ...controls, signal, onCheckpoint: store?.save });
  return { ...found, warnings: [...goalWarnings(study), ...found.warnings] };
}
