import { type ParticleGeometry, particleScene } from "../../output/scene/particles.js";
import type { Scene } from "../../output/scene/scene.js";
import type { TMatrixProblem } from "./schema.js";

export const sceneOf = (problem: TMatrixProblem): Scene => particleScene(problem as ParticleGeometry);
