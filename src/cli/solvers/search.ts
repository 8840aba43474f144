import { check } from "../../check.js";
import { OseenError } from "../../errors.js";
import { optimize } from "../../optimize/optimize.js";
import type { Objective, OptimizeProblem } from "../../optimize/schema.js";
import { designColumns, historyColumns, type Search, searchSummary } from "../../output/search-table.js";
import { csvTable } from "../../output/table.js";
import type { Controls } from "../../results.js";
import { toJson } from "../files.js";
import { checkpointFile } from "../study/checkpoint-file.js";
import { DeadEnd } from "../study/paths.js";
import { type Study, studySchema } from "../study/schema.js";
import { excesses, labelOf, measure, withDesign } from "../study/translate.js";
import { type Solver, svgText } from "./solver.js";

/** Finds a fault in `final` now, and not after the search. A solver checks its problem before it heeds an abort. */
async function checkFinal(solve: Solver, problem: object): Promise<void> {
  await solve(problem, { signal: AbortSignal.abort() }).catch((cause: unknown) => {
    if (cause instanceof OseenError)
      throw new OseenError(cause.code, `final does not suit base: ${cause.message}`, { cause });
  });
}

async function search(study: Study, solve: Solver, controls: Controls, checkpoint?: string): Promise<Search> {
  const { base, parameters, objective: objectives, constraints, goal, final, ...settings } = study;
  const { solver: _name, ...problem } = base;
  const costly = excesses(constraints.filter(({ path }) => path !== undefined));
  const badInput = new AbortController();
  let misses = 0;
  let finalChecked: Promise<void> | undefined;

  const objective: Objective<string, number[]> = async (design, inner) => {
    const designed = withDesign(problem, study, design);
    const { result } = await solve(designed, inner);
    finalChecked ??= checkFinal(solve, { ...designed, ...final }).catch((error) => badInput.abort(error));
    await finalChecked;
    if (result.converged === false) misses++;
    try {
      const value = objectives.map((quantity) => measure(quantity, design, result));
      return { value, constraints: costly.map((excess) => excess(design, result)) };
    } catch (error) {
      // A misspelt path would fail every design, each after a whole solve.
      if (error instanceof DeadEnd && !error.mayDiffer) {
        badInput.abort(
          new OseenError("INVALID_INPUT", `A path in objective or constraints is wrong: ${error.message}`),
        );
      }
      throw error;
    }
  };
  const file = checkpoint === undefined ? undefined : checkpointFile(checkpoint, study);
  const translated: OptimizeProblem<string, number[]> = {
    ...settings,
    parameters: Object.fromEntries(Object.entries(parameters).map(([name, { sets: _, ...range }]) => [name, range])),
    objective,
    constraints: excesses(constraints.filter(({ linear }) => linear)),
    goal: Array.isArray(goal) || objectives.length === 1 ? goal : objectives.map(() => goal),
    resume: file?.resume,
  };
  const signal = AbortSignal.any([badInput.signal, ...(controls.signal ? [controls.signal] : [])]);
  const result: Search = await optimize(translated, { ...controls, signal, onCheckpoint: file?.save });
  if (misses > 0)
    result.warnings.push(`${misses} of the designs missed the tolerance of base, so their order is less sure.`);
  return result;
}

async function searchFiles(result: Search, labels: string[], title: string): Promise<[string, string][]> {
  const { plotSearch } = await import("../../output/plot-node.js");
  const plot = svgText(plotSearch(result, { title, labels }));
  const history: [string, string] = ["designs.csv", csvTable(historyColumns(result, labels))];
  if (!("front" in result)) return [history, ["progress.svg", plot]];
  return [history, ["front.csv", csvTable(designColumns(result.front, labels))], ["front.svg", plot]];
}

/** Optimises a problem of one of `solvers`. The best design is solved once more, and shown as that solver shows it. */
export function searchSolver(solvers: Record<string, Solver>): Solver {
  return async (input, controls, { checkpoint, wantsFiles } = {}) => {
    const start = performance.now();
    const study = check(studySchema(Object.keys(solvers)), input);
    const [solve, labels] = [solvers[study.base.solver] as Solver, study.objective.map(labelOf)];
    const found = await search(study, solve, controls, checkpoint);
    const summary = searchSummary(found, labels);
    if ("front" in found) {
      return {
        result: { ...found, stats: { ...found.stats, unknowns: 0 } },
        summary: () => summary,
        files: (title) => searchFiles(found, labels, title),
      };
    }

    const { solver, ...problem } = { ...withDesign(study.base, study, found.best.parameters), ...study.final };
    const best = await solve(problem, controls, { wantsFiles });
    const { converged, warnings, stats } = best.result;
    const result = {
      ...found,
      solution: best.result,
      converged: converged !== false && found.best.feasible,
      warnings: [...found.warnings, ...warnings],
      stats: { ...found.stats, unknowns: stats.unknowns, seconds: (performance.now() - start) / 1000 },
    };
    return {
      result,
      summary: () => `${best.summary()}\n\n${summary}`,
      files: async (title) => [
        ["best.json", `${toJson({ solver, ...problem }, 2)}\n`],
        ...(await searchFiles(found, labels, title)),
        ...(await best.files(`${title}, best design`)),
      ],
    };
  };
}
