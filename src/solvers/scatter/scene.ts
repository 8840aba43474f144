import { type ParticleGeometry, particleScene } from "../../output/scene/particles.js";
import type { Scene } from "../../output/scene/scene.js";
import { wireScene } from "./planar/scene.js";
import type { PlanarProblem } from "./planar/schema.js";
import { isPlanar, type ScatterProblem } from "./schema.js";
import type { SpatialProblem } from "./spatial/schema.js";
import { spheresOf } from "./spatial/t-matrices.js";

/** A random orientation has no light to draw. An electron is drawn as a point of its path. */
function lightOf({ orientation, light = {} }: SpatialProblem): ParticleGeometry["light"] {
  if (orientation) return undefined;
  if (!("energy" in light)) return light;
  return light.position && { position: [...light.position, 0] };
}

/** A particle that is known by its T-matrix is drawn as the sphere that holds it. */
export const geometryOf = (problem: Pick<SpatialProblem, "particles" | "tMatrices">): ParticleGeometry =>
  problem.tMatrices
    ? { ...problem, particles: [...(problem.particles ?? []), ...spheresOf(problem.tMatrices)] }
    : problem;

export const sceneOf = (problem: ScatterProblem): Scene =>
  isPlanar(problem)
    ? wireScene(problem as PlanarProblem)
    : particleScene({ ...geometryOf(problem as SpatialProblem), light: lightOf(problem as SpatialProblem) });
