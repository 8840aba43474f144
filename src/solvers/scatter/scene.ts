import { type ParticleGeometry, particleScene } from "../../output/scene/particles.js";
import type { Scene } from "../../output/scene/scene.js";
import { wireScene } from "./planar/scene.js";
import type { PlanarProblem } from "./planar/schema.js";
import { isPlanar, type ScatterProblem } from "./schema.js";

export const sceneOf = (problem: ScatterProblem): Scene =>
  isPlanar(problem)
    ? wireScene(problem as PlanarProblem)
    : particleScene({ light: {}, ...(problem as ParticleGeometry) });
