import { particleScene } from "../../output/scene/particles.js";
import type { Scene } from "../../output/scene/scene.js";
import { geometryOf } from "../scatter/scene.js";
import type { TMatrixProblem } from "./schema.js";

export const sceneOf = (problem: TMatrixProblem): Scene => particleScene(geometryOf(problem));
