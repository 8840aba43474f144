import { mie } from "../scattering/mie.js";
import { scatter } from "../scattering/scatter.js";
import { greenMapSolver } from "./green-map.js";
import { diffractionSolver, solarCellSolver } from "./layers.js";
import { pulseSolver } from "./pulse.js";
import { searchSolver } from "./search.js";
import type { Solver } from "./solver.js";
import { spectrumSolver } from "./spectrum.js";
import { stormSolver } from "./storm.js";
import { polarizabilitySolver } from "./tensor.js";

const baseSolvers = {
  scatter: spectrumSolver(scatter),
  mie: spectrumSolver(mie),
  polarizability: polarizabilitySolver,
  periodicGreen: greenMapSolver,
  thunderstorm: stormSolver,
  diffract: diffractionSolver,
  solarCell: solarCellSolver,
  transient: pulseSolver,
} satisfies Record<string, Solver>;

/** What the key "solver" of a problem file may name. */
export const solvers = { ...baseSolvers, optimize: searchSolver(baseSolvers) };

export type SolverName = keyof typeof solvers;
