import { type ParticleGeometry, particleScene } from "../../output/scene/particles.js";
import type { Scene } from "../../output/scene/scene.js";
import type { PolarizabilityProblem } from "./schema.js";

export const sceneOf = (problem: PolarizabilityProblem): Scene => particleScene(problem as ParticleGeometry);
