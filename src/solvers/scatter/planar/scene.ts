/** The section of a problem in two dimensions. */
import { radians } from "../../../geometry/vector.js";
import type { Mesh } from "../../../mesh/schema.js";
import { meshPatches } from "../../../output/scene/mesh.js";
import { shellsOf } from "../../../output/scene/particles.js";
import { materialNamer, outlineOf, type Scene, signedArea } from "../../../output/scene/scene.js";
import type { Point } from "../../../output/svg.js";
import { shapeOf, unit } from "./request.js";
import type { PlanarParticle, PlanarProblem } from "./schema.js";

const ARC_STEPS = 12;

/** The outline at `offset` outside a polygon whose corners have the radius `rounding`. */
function roundedPolygon(given: Point[], rounding: number, offset: number): Point[] {
  const vertices = signedArea(given) > 0 ? given : given.toReversed();
  const heading = (from: Point, to: Point): number => Math.atan2(to[1] - from[1], to[0] - from[0]);
  return vertices.flatMap((corner, i) => {
    const entering = heading(vertices.at(i - 1) as Point, corner);
    const change = heading(corner, vertices[(i + 1) % vertices.length] as Point) - entering;
    const turn = Math.atan2(Math.sin(change), Math.cos(change));
    // Signed: the arc of a reentrant corner has its centre outside, and shrinks to a point as the offset grows.
    const radius = turn > 0 ? rounding + offset : Math.min(0, offset - rounding);
    const step = ([x, y]: Point, share: number, length: number): Point => {
      const outward = entering + share * turn - Math.PI / 2;
      return [x + length * Math.cos(outward), y + length * Math.sin(outward)];
    };
    const centre = step(corner, 0.5, (offset - radius) / Math.cos(turn / 2));
    const steps = radius === 0 ? 0 : Math.ceil((ARC_STEPS * Math.abs(turn)) / (Math.PI / 2));
    return Array.from({ length: steps + 1 }, (_, n) => step(centre, n / Math.max(1, steps), radius));
  });
}

function outlineAt(particle: PlanarParticle, offset: number): Point[] {
  const shape = shapeOf(particle);
  const own =
    shape.shape === "polygon"
      ? roundedPolygon(shape.vertices, shape.rounding, offset)
      : outlineOf([0, 0], ([c, s]) => offset + Math.hypot(shape.semiAxes[0] * c, shape.semiAxes[1] * s));
  const [[x, y], angle] = [particle.center ?? [0, 0], radians(particle.rotation ?? 0)];
  const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
  return own.map(([u, v]) => [x + cosine * u - sine * v, y + sine * u + cosine * v]);
}

export function wireScene({ particles = [], mesh, regions, medium, probes = [], light = {} }: PlanarProblem): Scene {
  const nameOf = materialNamer();
  const patches = mesh
    ? meshPatches(mesh as Mesh, regions, [0, 1], nameOf)
    : particles.flatMap((particle) =>
        shellsOf(particle).map(([material, offset]) => ({
          name: nameOf(material),
          polygons: [outlineAt(particle, offset)],
        })),
      );
  const source = "position" in light ? { sources: [light.position] } : { light: unit(light.direction ?? [1, 0]) };
  return { views: [{ labels: ["x (nm)", "y (nm)"], patches, probes, ...source }], ground: nameOf(medium) };
}
