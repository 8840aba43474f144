/** Adds to each map the outlines of what its plane cuts. */

import { AXES } from "../../geometry/vector.js";
import type { Mesh } from "../../mesh/schema.js";
import type { ParticleGeometry } from "../../output/scene/particles.js";
import { type Cut, layerFaces, meshSection, particleSection, type Segment } from "../../output/scene/section.js";
import type { Point } from "../../output/svg.js";
import { wireScene } from "./planar/scene.js";
import type { PlanarProblem } from "./planar/schema.js";
import type { FieldPlane } from "./result.js";
import { isPlanar } from "./schema.js";

function wireSection(problem: PlanarProblem): Segment[] {
  const polygons = wireScene(problem).views.flatMap(({ patches }) => patches.flatMap((patch) => patch.polygons));
  return polygons.flatMap((polygon) => polygon.map((point, i): Segment => [polygon.at(i - 1) as Point, point]));
}

export function withOutlines(problem: { mesh?: Mesh | undefined }, plane: FieldPlane): FieldPlane {
  const window = plane.axes.map((along) => [along[0], along.at(-1)]) as Cut["window"];
  const cut = { normal: AXES.indexOf(plane.normal), offset: plane.offset, window };
  const segments = problem.mesh
    ? [...meshSection(problem.mesh, cut), ...layerFaces(problem, cut)]
    : isPlanar(problem)
      ? wireSection(problem as PlanarProblem)
      : particleSection(problem as ParticleGeometry, cut);
  return { ...plane, outlines: Float64Array.from(segments.flat(2)) };
}
