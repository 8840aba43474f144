import { check } from "../../check.js";
import { invalid, OseenError } from "../../errors.js";
import { csvFile, toJson } from "../../output/files.js";
import type { Controls } from "../../results.js";
import { DeadEnd } from "../../text/paths.js";
import { dryRun } from "../dry-run.js";
import type { CheckpointStore, DataFile, Figure, Solver } from "../solver.js";
import { optimize } from "./optimize.js";
import type { Objective, OptimizeProblem } from "./schema.js";
import { type Study, studySchema } from "./study/schema.js";
import { excesses, goalsOf, goalWarnings, labelOf, measure, withDesign } from "./study/translate.js";
import { designColumns, historyColumns, type Search, searchSummary } from "./tables.js";

/** Finds a fault in `final` now, and not after the search. */
async function checkFinal(solve: Solver, problem: object): Promise<void> {
  const cause = await dryRun((signal) => solve(problem, { signal }));
  if (cause instanceof OseenError)
    throw new OseenError(cause.code, `final does not suit base: ${cause.message}`, { cause });
}

async function search(study: Study, solve: Solver, controls: Controls, store?: CheckpointStore): Promise<Search> {
  const { base, parameters, objective: objectives, constraints, goal, final, ...settings } = study;
  const { solver: _name, ...problem } = base;
  const costly = excesses(constraints.filter(({ path }) => path !== undefined));
  const badInput = new AbortController();
  let finalChecked: Promise<void> | undefined;

  const objective: Objective<string, number[]> = async (design, inner) => {
    const designed = withDesign(problem, study, design);
    const { result } = await solve(designed, inner);
    finalChecked ??= checkFinal(solve, { ...designed, ...final }).catch((error) => badInput.abort(error));
    await finalChecked;
    try {
      const value = objectives.map((quantity) => measure(quantity, design, result));
      return { value, constraints: costly.map((excess) => excess(design, result)), converged: result.converged };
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
    parameters: Object.fromEntries(Object.entries(parameters).map(([name, { sets: _, ...range }]) => [name, range])),
    objective,
    constraints: excesses(constraints.filter(({ linear }) => linear)),
    goal: Array.isArray(goal) || objectives.length > 1 ? goalsOf(study) : goal,
    resume: store?.resume,
  };
  const signal = AbortSignal.any([badInput.signal, ...(controls.signal ? [controls.signal] : [])]);
  const found = await optimize(translated, { ...controls, signal, onCheckpoint: store?.save });
  return { ...found, warnings: [...goalWarnings(study), ...found.warnings] };
}

function searchFiles(result: Search, labels: string[]): DataFile[] {
  const history = csvFile("designs", () => historyColumns(result, labels));
  return "front" in result ? [history, csvFile("front", () => designColumns(result.front, labels))] : [history];
}

async function searchFigure(result: Search, labels: string[]): Promise<Figure> {
  const { plotSearch } = await import("../../output/plot.js");
  const [name, caption] = "front" in result ? ["front.svg", "The front"] : ["progress.svg", "The course of the search"];
  return { name, caption, draw: (page) => plotSearch(result, { ...page, labels }) };
}

const ofBestDesign = ({ name, caption, draw }: Figure): Figure => ({
  name,
  caption: `${caption}, for the best design`,
  draw: (page) => draw({ ...page, title: page.title && `${page.title}, best design` }),
});

/** Optimises a problem of one of `solvers`. The best design is solved once more, and shown as that solver shows it. */
export function searchSolver(solvers: Record<string, Solver>): Solver {
  return async (input, controls, { checkpoints, wantsFiles } = {}) => {
    const start = performance.now();
    const study = check(studySchema(Object.keys(solvers)), input);
    const [solve, labels] = [solvers[study.base.solver] as Solver, study.objective.map(labelOf)];
    const found = await search(study, solve, controls, checkpoints?.(study));
    const summary = searchSummary(found, labels, goalsOf(study));
    if ("front" in found) {
      return {
        result: { ...found, stats: { ...found.stats, unknowns: 0 } },
        summary: () => summary,
        files: () => searchFiles(found, labels),
        figures: async () => [await searchFigure(found, labels)],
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
      estimated: best.estimated,
      summary: () => `${best.summary()}\n\n${summary}`,
      files: () => [
        { name: "best.json", text: () => `${toJson({ solver, ...problem }, 2)}\n` },
        ...searchFiles(found, labels),
        ...best.files(),
      ],
      figures: async () => [await searchFigure(found, labels), ...(await best.figures()).map(ofBestDesign)],
    };
  };
}
