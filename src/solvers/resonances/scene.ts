import { particleScene } from "../../output/scene/particles.js";
import type { Scene } from "../../output/scene/scene.js";
import { sceneOf as layerScene } from "../diffract/scene.js";
import { geometryOf } from "../scatter/scene.js";
import type { ResonancesProblem } from "./schema.js";

/** Nothing is lit, so no view has an arrow. */
export function sceneOf({ layers, period, above = 1, below = 1, ...rest }: ResonancesProblem): Scene {
  if (!layers) return particleScene(geometryOf(rest));
  const scene = layerScene({ layers, period, above, below });
  return { ...scene, views: scene.views.map(({ light: _, ...view }) => view) };
}
