import { check } from "../../check.js";
import { csvFile, type DataFile, toJson } from "../../output/files.js";
import type { Figure } from "../../output/svg.js";
import type { Controls } from "../../results.js";
import { defineSolver, type Solution, type SolveOptions, type Solver } from "../solver.js";
import { runStudy } from "./study/run.js";
import { type Study, studySchema } from "./study/schema.js";
import { goalsOf, labelOf, withDesign } from "./study/translate.js";
import { designColumns, historyColumns, type SearchResult, searchSummary, searchSweepTable } from "./tables.js";

/** Shares of a search's evaluations. Each preview resumes the one before, so no evaluation is made twice. */
const PREVIEW_SHARES = [1 / 16, 1 / 4, 1 / 2];

function searchFiles(result: SearchResult, labels: string[]): DataFile[] {
  const history = csvFile("designs", () => historyColumns(result, labels));
  return "front" in result ? [history, csvFile("front", () => designColumns(result.front, labels))] : [history];
}

async function searchFigure(result: SearchResult, labels: string[]): Promise<Figure> {
  const { plotSearch } = await import("./plot.js");
  const [name, caption] = "front" in result ? ["front.svg", "The front"] : ["progress.svg", "The course of the search"];
  return { name, caption, draw: (page) => plotSearch(result, { ...page, labels }) };
}

const ofBestDesign = ({ name, caption, draw }: Figure): Figure => ({
  name,
  caption: `${caption}, for the best design`,
  draw: (page) => draw({ ...page, title: page.title && `${page.title}, best design` }),
});

/** Searches, and then solves the best design once more, to show it as its own solver does. */
async function solveStudy(
  study: Study,
  baseSolver: Solver,
  controls: Controls,
  { checkpoints, wantsFiles }: SolveOptions = {},
): Promise<Solution> {
  const start = performance.now();
  const { base, parameters, objective, constraints } = study;
  const labels = objective.map(labelOf);
  const sets = Object.values(parameters).map((parameter) => parameter.sets);
  const found = await runStudy(study, baseSolver, controls, checkpoints?.({ base, sets, objective, constraints }));
  const summary = searchSummary(found, labels, goalsOf(study));
  if ("front" in found) {
    return {
      result: { ...found, stats: { ...found.stats, unknowns: 0 } },
      summary: () => summary,
      files: () => searchFiles(found, labels),
      figures: async () => [await searchFigure(found, labels)],
    };
  }

  const { solver, ...problem } = { ...withDesign(base, study, found.best.parameters), ...study.final };
  const best = await baseSolver.solve(problem, controls, { wantsFiles });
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
}

/** The solver that optimises a problem of one of `baseSolvers`. */
export function optimizeSolver(baseSolvers: Record<string, Solver>): Solver {
  const schema = studySchema(Object.keys(baseSolvers));
  return defineSolver<Partial<Study>, SearchResult>({
    schemas: [schema],
    async solve(input, controls, options) {
      const study = check(schema, input);
      return solveStudy(study, baseSolvers[study.base.solver] as Solver, controls, options);
    },
    sweepTable: searchSweepTable,
    previews: ({ final: _, maxEvaluations = 2000, ...study }) =>
      PREVIEW_SHARES.map((share) => ({ ...study, maxEvaluations: Math.ceil(share * maxEvaluations) })),
    hasBase: true,
    isSearch: true,
    docs: { name: "optimize", title: "Optimisation", guide: "optimize.md" },
  });
}
