import type { geometry, planar } from "../../../backend/wire.js";
import { layerNames } from "../../../geometry/particle.js";
import { radians } from "../../../geometry/vector.js";
import { contentKeys } from "../../../materials/content-key.js";
import { surroundingsOf } from "../../../materials/medium.js";
import { checkLayers, checkParts } from "../../../materials/parts.js";
import type { OpticalResponse } from "../../../materials/response.js";
import type { Material } from "../../../materials/schema.js";
import { listWavelengths } from "../../../materials/wavelengths.js";
import { pairRegions } from "../../../mesh/regions.js";
import { packMesh } from "../../../mesh/schema.js";
import { listAngles } from "../keys.js";
import { checkDirections, checkProbes } from "../limits.js";
import { kernelTolerance } from "../powers.js";
import type { CheckedProblem, Point } from "./schema.js";

type Particle = NonNullable<CheckedProblem["particles"]>[number];

/** The checked problem, the request to the kernels, and what else the result needs. */
export interface PreparedProblem {
  problem: CheckedProblem;
  request: planar.Problem;
  /** For each particle, the names of its regions. A mesh counts as one particle. */
  names: string[][];
}

export const unit = ([x, y]: Point): Point => [x / Math.hypot(x, y), y / Math.hypot(x, y)];

export function shapeOf(particle: Particle): geometry.Outline {
  if (particle.shape === "circle") return { shape: "ellipse", semiAxes: [particle.radius, particle.radius] };
  if (particle.shape === "ellipse") return { shape: "ellipse", semiAxes: particle.semiAxes };
  const { rounding = 0 } = particle;
  if (particle.shape === "polygon") return { shape: "polygon", vertices: particle.vertices, rounding };
  const [x, y] = [particle.size[0] / 2, particle.size[1] / 2];
  const upper: Point[] = [
    [x, y],
    [-x, y],
  ];
  return { shape: "polygon", vertices: [...upper, ...upper.map(([u, v]): Point => [-u, -v])], rounding };
}

function sourceOf(light: CheckedProblem["light"]): Pick<planar.Problem, "source" | "polarization"> {
  if (!("position" in light)) {
    return { source: { kind: "plane", direction: unit(light.direction) }, polarization: light.polarization };
  }
  const { position, orientation, polarization = orientation ? "Hz" : "Ez" } = light;
  // A dipole in the plane radiates at right angles to itself.
  const axis = orientation ? unit([-orientation[1], orientation[0]]) : null;
  return { source: { kind: "line", position, axis }, polarization };
}

/** Evaluates the materials at the problem's wavelengths, each distinct one once. */
export function prepare(problem: CheckedProblem): PreparedProblem {
  const { particles = [], mesh, probes = [], pattern, method } = problem;
  const [wavelengths, angles] = [listWavelengths(problem.wavelengths), listAngles(pattern?.phi ?? []).map(radians)];
  checkProbes(probes.length, wavelengths);
  checkDirections(angles.length, wavelengths);
  if (mesh) checkParts(mesh.regions.length, "regions", wavelengths);
  else checkLayers(particles, wavelengths);

  const surroundings = surroundingsOf(problem.medium, wavelengths);
  const [materials, known] = [[] as OpticalResponse[], new Map<string, number | null>()];
  const keyOf = contentKeys();
  const indexOf = (material: Material, path: string): number | null => {
    const key = keyOf(material);
    if (!known.has(key)) {
      const response = surroundings.responseOf(material, path);
      known.set(key, response === "pec" ? null : materials.push(response) - 1);
    }
    return known.get(key) ?? null;
  };
  const names = particles.map(layerNames);
  const place = (particle: Particle, index: number): planar.Particle => {
    const { material, coatings = [], center = [0, 0], rotation = 0 } = particle;
    let offset = 0;
    const layers = [{ thickness: 0, material }, ...coatings].map((layer, i) => {
      offset += layer.thickness;
      return { offset, material: indexOf(layer.material, `${names[index]?.[i]}.material`) };
    });
    // No light reaches what lies under a perfect conductor.
    const lastConductor = layers.findLastIndex((layer) => layer.material === null);
    const lit = layers.map((layer, i) => (i < lastConductor ? { ...layer, material: null } : layer));
    return { shape: shapeOf(particle), center, rotation: radians(rotation), layers: lit };
  };
  const regions = mesh ? pairRegions(mesh, problem.regions) : [];
  const request: planar.Problem = {
    wavelengths,
    medium: surroundings.index,
    materials,
    particles: particles.map(place),
    mesh: mesh
      ? { mesh: packMesh(mesh), materials: regions.map(({ material, path }) => indexOf(material, path)) }
      : null,
    ...sourceOf(problem.light),
    probes,
    angles,
    tolerance: kernelTolerance(problem),
    method,
  };
  return { problem, request, names: mesh ? [regions.map(({ name }) => name)] : names };
}
