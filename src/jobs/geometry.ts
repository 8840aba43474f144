import type { ThunderstormProblem } from "../atmosphere/schema.js";
import type { DiffractProblem } from "../diffraction/schema.js";
import { drawScene } from "../output/scene/draw.js";
import { latticeScene } from "../output/scene/lattice.js";
import { layerScene } from "../output/scene/layers.js";
import { type Bodies, particleScene } from "../output/scene/particles.js";
import type { Scene } from "../output/scene/scene.js";
import { stormScene } from "../output/scene/storm.js";
import { wireScene } from "../output/scene/wires.js";
import type { PeriodicGreenProblem } from "../periodic/schema.js";
import type { PlanarProblem } from "../scattering/planar/schema.js";
import { isPlanar } from "../scattering/schema.js";
import type { TransientProblem } from "../transient/schema.js";
import type { BaseSolverName } from "./registry.js";
import type { Figure } from "./solver.js";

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
