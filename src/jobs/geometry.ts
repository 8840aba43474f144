import { drawScene } from "../output/scene/draw.js";
import { type Bodies, particleScene } from "../output/scene/particles.js";
import type { Scene } from "../output/scene/scene.js";
import { layerScene } from "../solvers/diffract/scene.js";
import type { DiffractProblem } from "../solvers/diffract/schema.js";
import type { BaseSolverName } from "../solvers/list.js";
import { latticeScene } from "../solvers/periodic-green/scene.js";
import type { PeriodicGreenProblem } from "../solvers/periodic-green/schema.js";
import { wireScene } from "../solvers/scatter/planar/scene.js";
import type { PlanarProblem } from "../solvers/scatter/planar/schema.js";
import { isPlanar } from "../solvers/scatter/schema.js";
import type { Figure } from "../solvers/solver.js";
import { stormScene } from "../solvers/thunderstorm/scene.js";
import type { ThunderstormProblem } from "../solvers/thunderstorm/schema.js";
import type { TransientProblem } from "../solvers/transient/schema.js";

const scattering = (problem: Bodies | PlanarProblem): Scene =>
  isPlanar(problem) ? wireScene(problem as PlanarProblem) : particleScene({ light: {}, ...(problem as Bodies) });

const scenes: Record<BaseSolverName, (problem: never) => Scene> = {
  scatter: scattering,
  mie: scattering,
  polarizability: (problem: Bodies) => particleScene(problem),
  periodicGreen: ({ lattice }: PeriodicGreenProblem) => latticeScene(lattice),
  thunderstorm: (problem: ThunderstormProblem) => stormScene(problem),
  diffract: (problem: DiffractProblem) => layerScene(problem),
  solarCell: (problem: DiffractProblem) => layerScene(problem),
  transient: ({ source = { kind: "plane-wave" }, units, ...bodies }: TransientProblem) =>
    particleScene({ ...bodies, light: source }, units === "natural" ? "" : "nm"),
};

/** What a problem describes. The solver must have accepted it. */
export const geometryFigure = (solver: BaseSolverName, problem: unknown): Figure => ({
  name: "geometry.svg",
  caption: "The geometry",
  draw: (page) => drawScene(scenes[solver](problem as never), page),
});
