/** The one list of solvers. The command, problem files, sweeps, the JSON Schemas and the playground all read it. */

import { diffractSolver } from "./diffract/descriptor.js";
import { fitSolver } from "./fit/descriptor.js";
import { optimizeSolver } from "./optimize/descriptor.js";
import { periodicGreenSolver } from "./periodic-green/descriptor.js";
import { polarizabilitySolver } from "./polarizability/descriptor.js";
import { resonancesSolver } from "./resonances/descriptor.js";
import { mieSolver, scatterSolver } from "./scatter/descriptor.js";
import { solarCellSolver } from "./solar-cell/descriptor.js";
import type { Solver } from "./solver.js";
import { tMatrixSolver } from "./t-matrix/descriptor.js";
import { thunderstormSolver } from "./thunderstorm/descriptor.js";
import { transientSolver } from "./transient/descriptor.js";

const baseSolvers = {
  scatter: scatterSolver,
  mie: mieSolver,
  polarizability: polarizabilitySolver,
  tMatrix: tMatrixSolver,
  resonances: resonancesSolver,
  periodicGreen: periodicGreenSolver,
  thunderstorm: thunderstormSolver,
  diffract: diffractSolver,
  solarCell: solarCellSolver,
  transient: transientSolver,
};

/** What the key "solver" of a problem file may name. */
export const solvers = { ...baseSolvers, optimize: optimizeSolver(baseSolvers), fit: fitSolver(baseSolvers) };

export type SolverName = keyof typeof solvers;

export const solverNames = Object.keys(solvers) as SolverName[];

/** The solver of a name that has not been checked. */
export const solverNamed = (name: unknown): Solver | undefined =>
  typeof name === "string" && Object.hasOwn(solvers, name) ? solvers[name as SolverName] : undefined;
