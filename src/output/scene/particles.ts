/** Particles in space, seen along two axes and cut open, so that cores show within their coatings. */
import { ownBox } from "../../geometry/bounds.js";
import { intoFrame } from "../../geometry/frame.js";
import type { Particle } from "../../geometry/particle.js";
import { reach } from "../../geometry/shape.js";
import { AXES, byAxis, unit, type Vector } from "../../geometry/vector.js";
import type { Material } from "../../materials/schema.js";
import type { Mesh } from "../../mesh/schema.js";
import { withUnit } from "../labels.js";
import type { Point } from "../svg.js";
import { meshPatches } from "./mesh.js";
import { materialNamer, outlineOf, type Patch, type Scene, type View } from "./scene.js";

type Axes = [0 | 1 | 2, 0 | 1 | 2];

export interface ParticleGeometry {
  particles?: Particle[] | undefined;
  mesh?: Mesh | undefined;
  regions?: Record<string, Material> | undefined;
  medium?: Material | undefined;
  probes?: Vector[] | undefined;
  /** Absent if nothing is lit. */
  light?: { direction?: Vector | undefined; position?: Vector } | undefined;
}

/** The core and the coatings, from the outside in, each with its distance from the core's surface. */
export function shellsOf({ material, coatings = [] }: Pick<Particle, "material" | "coatings">): [Material, number][] {
  const shells: [Material, number][] = [[material, 0]];
  for (const coating of coatings) shells.unshift([coating.material, (shells[0]?.[1] ?? 0) + coating.thickness]);
  return shells;
}

function patchesOf(particle: Particle, [across, upward]: Axes, nameOf: (material: Material) => string): Patch[] {
  const { centre, axes } = ownBox(particle);
  const inSpace = ([c, s]: Point): Vector => byAxis((axis) => (axis === across ? c : axis === upward ? s : 0));
  const sides = axes
    .filter((own) => Math.hypot(own[across], own[upward]) > 1e-6)
    .flatMap((own) => [-1, 1].map((sign) => unit([sign * own[upward], -sign * own[across], 0]).slice(0, 2) as Point));
  return shellsOf(particle).map(([material, offset]) => {
    const support = (direction: Point): number => offset + reach(particle, intoFrame(axes, inSpace(direction)));
    return { name: nameOf(material), polygons: [outlineOf([centre[across], centre[upward]], support, sides)] };
  });
}

export function particleScene(
  { particles = [], mesh, regions, medium, probes = [], light }: ParticleGeometry,
  length = "nm",
): Scene {
  const nameOf = materialNamer();
  const view = (axes: Axes): View => {
    const flat = (point: Vector): Point => [point[axes[0]], point[axes[1]]];
    return {
      labels: axes.map((axis) => withUnit(AXES[axis], length)) as View["labels"],
      patches: mesh
        ? meshPatches(mesh, regions, axes, nameOf)
        : particles.flatMap((particle) => patchesOf(particle, axes, nameOf)),
      probes: probes.map(flat),
      sources: light?.position ? [flat(light.position)] : [],
      light: light && !light.position ? flat(unit(light.direction ?? [0, 0, 1])) : undefined,
    };
  };
  return { views: [view([0, 2]), view([0, 1])], ground: nameOf(medium) };
}
