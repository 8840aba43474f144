import { diffractionSolver, solarCellSolver } from "./diffract/descriptor.js";
import { searchSolver } from "./optimize/descriptor.js";
import { greenMapSolver } from "./periodic-green/descriptor.js";
import { polarizabilitySolver } from "./polarizability/descriptor.js";
import { spectrumSolver } from "./scatter/descriptor.js";
import { mie } from "./scatter/mie.js";
import { scatter } from "./scatter/scatter.js";
import type { Solution, Solver } from "./solver.js";
import { stormSolver } from "./thunderstorm/descriptor.js";
import { pulseSolver } from "./transient/descriptor.js";

const plainSolvers = {
  scatter: spectrumSolver(scatter),
  mie: spectrumSolver(mie),
  polarizability: polarizabilitySolver,
  periodicGreen: greenMapSolver,
  thunderstorm: stormSolver,
  diffract: diffractionSolver,
  solarCell: solarCellSolver,
  transient: pulseSolver,
} satisfies Record<string, Solver>;

export type BaseSolverName = keyof typeof plainSolvers;

/** The solver of that name, with the geometry as its last figure. */
function withGeometry(name: BaseSolverName): Solver {
  return async (problem, ...rest) => {
    const solution = await plainSolvers[name](problem, ...rest);
    const figures: Solution["figures"] = async () => {
      const { geometryFigure } = await import("../jobs/geometry.js");
      return [...(await solution.figures()), geometryFigure(name, problem)];
    };
    return { ...solution, figures };
  };
}

const baseSolvers = Object.fromEntries(
  Object.keys(plainSolvers).map((name) => [name, withGeometry(name as BaseSolverName)]),
) as Record<BaseSolverName, Solver>;

/** What the key "solver" of a problem file may name. */
export const solvers = { ...baseSolvers, optimize: searchSolver(baseSolvers) };

export type SolverName = keyof typeof solvers;
