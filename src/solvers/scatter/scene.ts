import { type ParticleGeometry, particleScene } from "../../output/scene/particles.js";
import type { Scene } from "../../output/scene/scene.js";
import { wireScene } from "./planar/scene.js";
import type { PlanarProblem } from "./planar/schema.js";
import { isPlanar, type ScatterProblem } from "./schema.js";
import type { SpatialProblem } from "./spatial/schema.js";

/** A random orientation has no light to draw. An electron is drawn as a point of its path. */
function lightOf({ orientation, light = {} }: SpatialProblem): ParticleGeometry["light"] {
  if (orientation) return undefined;
  return "energy" in light ? { position: [...light.position, 0] } : light;
}

export const sceneOf = (problem: ScatterProblem): Scene =>
  isPlanar(problem)
    ? wireScene(problem as PlanarProblem)
    : particleScene({ ...(problem as ParticleGeometry), light: lightOf(problem as SpatialProblem) });
