/** The particles or the mesh of a problem, in the form that the kernels take. */

import type { Kernels } from "../../../backend/solve.js";
import type { fem } from "../../../backend/wire.js";
import { boxAround, cornersOf } from "../../../geometry/bounds.js";
import { turnedFrame } from "../../../geometry/frame.js";
import { layerNames, type Particle } from "../../../geometry/particle.js";
import type { Scatterer } from "../../../geometry/scatterer.js";
import { innerRadius } from "../../../geometry/shape.js";
import type { Vector } from "../../../geometry/vector.js";
import { contentKeys } from "../../../materials/content-key.js";
import { type Surroundings, surroundingsOf } from "../../../materials/medium.js";
import { checkLayers, checkParts } from "../../../materials/parts.js";
import { type OpticalResponse, opticalResponse } from "../../../materials/response.js";
import { pairRegions } from "../../../mesh/regions.js";
import { packMesh } from "../../../mesh/schema.js";
import type { Experiment } from "./schema.js";

/** The particles or the mesh of a problem, with their materials evaluated. */
export interface Bodies {
  kinds: fem.Kind[];
  particles: fem.Particle[];
  /** For each particle, the names of its materials in the result. */
  names: string[][];
  /** The lowest and the highest corner of a box around them all. */
  bounds: [Vector, Vector];
  warnings: string[];
}

export const AS_MESHED =
  "The error estimate holds for the mesh as it is. It does not cover how far its facets are from the shape that they stand for.";

export const penetrable = (response: OpticalResponse | "pec"): OpticalResponse | null =>
  response === "pec" ? null : response;

export function solidKind(particle: Particle, index: number, wavelengths: number[]): fem.Kind {
  const { material, center, rotation, coatings = [], ...shape } = particle;
  const [layers, names] = [[{ thickness: innerRadius(shape), material }, ...coatings], layerNames(particle, index)];
  const responses = layers.map((layer, i) => opticalResponse(layer.material, wavelengths, `${names[i]}.material`));
  const radii = layers.map((_, i) => layers.slice(0, i + 1).reduce((sum, { thickness }) => sum + thickness, 0));
  // No light reaches what lies under a perfect conductor.
  const materials = responses.map((response, i) => (i < responses.lastIndexOf("pec") ? null : penetrable(response)));
  return { geometry: { layered: { shape, radii } }, materials };
}

/** Equal particles are found here, so that the kernels mesh and factorise each shape once. */
export function byKind<Given extends Scatterer | Particle, Kind>(
  all: Given[],
  kindOf: (particle: Given, index: number) => Kind,
): { kinds: Kind[]; particles: fem.Particle[] } {
  const [kinds, numbers] = [[] as Kind[], new Map<string, number>()];
  const keyOf = contentKeys();
  const particles = all.map((particle, index): fem.Particle => {
    const { center = [0, 0, 0], rotation = [0, 0, 0], coatings = [], ...rest } = particle as Particle;
    const key = keyOf([rest, coatings]);
    const kind = numbers.get(key) ?? kinds.push(kindOf(particle, index)) - 1;
    numbers.set(key, kind);
    return { kind, centre: center, axes: turnedFrame(rotation) };
  });
  return { kinds, particles };
}

function bodiesOfParticles(all: Particle[], wavelengths: number[]): Bodies {
  checkLayers(all, wavelengths);
  const distinct = byKind(all, (particle, index) => solidKind(particle, index, wavelengths));
  return { ...distinct, names: all.map(layerNames), bounds: boxAround(all.flatMap(cornersOf)), warnings: [] };
}

function bodiesOfMesh(
  { mesh, regions }: Required<Pick<Experiment, "mesh">> & Pick<Experiment, "regions">,
  wavelengths: number[],
  { index: medium, responseOf }: Surroundings,
): Bodies {
  const [paired, packed] = [pairRegions(mesh, regions), packMesh(mesh)];
  checkParts(paired.length, "regions", wavelengths);
  const materials = paired.map(({ material, path }) => penetrable(responseOf(material, path)));
  const equals = ([re, im]: [number, number], value: number): boolean => im === 0 && Math.abs(re / value - 1) < 1e-12;
  const isMedium = materials.map(
    (own) =>
      !!own?.mu.every((mu) => equals(mu, 1)) && own.eps.every((eps, i) => equals(eps, (medium[i] as number) ** 2)),
  );
  const cells = isMedium.includes(false) ? mesh.cells.filter(({ region }) => !isMedium[region]) : mesh.cells;
  return {
    kinds: [{ geometry: { imported: { mesh: packed, isMedium } }, materials }],
    particles: [{ kind: 0, centre: [0, 0, 0], axes: turnedFrame([0, 0, 0]) }],
    names: [paired.map(({ name }) => name)],
    bounds: boxAround(cells.flatMap(({ nodes }) => nodes.map((node) => packed.nodes[node] as Vector))),
    warnings: [AS_MESHED],
  };
}

/** Warnings of sharp edges at which eps or mu changes sign by a critical ratio. */
export async function edgeWarnings(
  kernels: Kernels,
  { wavelengths, medium, kinds, particles }: fem.Bodies,
): Promise<string[]> {
  if (kinds.some(({ geometry }) => "imported" in geometry)) return [];
  return kernels.call("scatter.edges", { wavelengths, medium, kinds, particles });
}

/** Evaluates the medium, and the materials of the particles or the mesh, at each wavelength. */
export function evaluateBodies(
  {
    particles = [],
    mesh,
    regions,
    medium,
  }: Pick<Experiment, "mesh" | "regions" | "medium"> & { particles?: Particle[] | undefined },
  wavelengths: number[],
): Bodies & { medium: number[] } {
  const surroundings = surroundingsOf(medium, wavelengths);
  const bodies = mesh
    ? bodiesOfMesh({ mesh, regions }, wavelengths, surroundings)
    : bodiesOfParticles(particles, wavelengths);
  return { ...bodies, medium: surroundings.index };
}
