import { particleScene } from "../../output/scene/particles.js";
import type { Scene } from "../../output/scene/scene.js";
import type { TransientProblem } from "./schema.js";

export const sceneOf = ({ source = { kind: "plane-wave" }, units, ...bodies }: TransientProblem): Scene =>
  particleScene({ ...bodies, light: source }, units === "natural" ? "" : "nm");
