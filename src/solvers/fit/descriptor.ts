import { check } from "../../check.js";
import { csvFile, toJson } from "../../output/files.js";
import type { Figure } from "../../output/svg.js";
import { withDesign } from "../optimize/study/translate.js";
import { defineSolver, geometryFigures, type Solver } from "../solver.js";
import { fitChecked } from "./fit.js";
import type { Fit } from "./result.js";
import { type FitProblem, fitSchema } from "./schema.js";
import { curveColumns, fitSummary, fitSweepTable, parameterColumns } from "./tables.js";

/** The solver that fits a problem of one of `baseSolvers`, which draw its geometry. */
export const fitSolver = (baseSolvers: Record<string, Solver>): Solver =>
  defineSolver<FitProblem, Fit>({
    schemas: [fitSchema],
    async solve(input, controls) {
      const problem = check(fitSchema, input);
      const result = await fitChecked(problem, controls);
      const design = Object.fromEntries(Object.entries(result.parameters).map(([name, { value }]) => [name, value]));
      const wavelengths = problem.base.wavelengths ?? [...new Set(result.wavelengths)];
      const { solver, ...best } = { ...withDesign(problem.base, problem, design), wavelengths };
      const figures = async (): Promise<Figure[]> => {
        const { plotFit } = await import("./plot.js");
        const own: Figure = {
          name: "fit.svg",
          caption: "Data, fit and residual",
          draw: (page) => plotFit(result, page),
        };
        return [own, ...(await geometryFigures(baseSolvers[solver] as Solver, best))];
      };
      return {
        result,
        summary: () => fitSummary(result),
        files: () => [
          csvFile("parameters", () => parameterColumns(result)),
          csvFile("fit", () => curveColumns(result)),
          { name: "best.json", text: () => `${toJson({ solver, ...best }, 2)}\n` },
        ],
        figures,
      };
    },
    sweepTable: fitSweepTable,
    hasBase: true,
    takesData: true,
    docs: { name: "fit", title: "Fits to measured spectra", guide: "fit.md" },
  });
