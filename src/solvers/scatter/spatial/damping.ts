/** Replaces each metal of the particles by a table that has the surface's damping. */

import { callHere } from "../../../backend/solve.js";
import type { experiment } from "../../../backend/wire.js";
import { invalid } from "../../../errors.js";
import { layerNames } from "../../../geometry/particle.js";
import { asSolid, beyondSolids, type Part, type Scatterer } from "../../../geometry/scatterer.js";
import { contentKeys } from "../../../materials/content-key.js";
import { DATASET_VERSION } from "../../../materials/dataset.js";
import { checkLayers } from "../../../materials/parts.js";
import { opticalResponse } from "../../../materials/response.js";
import { isIsotropic, type Material, type ParticleMaterial } from "../../../materials/schema.js";
import { listWavelengths } from "../../../materials/wavelengths.js";
import { sum } from "../../../numerics/lists.js";
import { listed, pathText } from "../../../wording.js";
import type { Experiment } from "./schema.js";

type Drude = Pick<experiment.Metal, "plasmaEnergy" | "damping">;
type Options = NonNullable<Experiment["surfaceDamping"]>;

/** In eV: ħωp = ħ √(n e² / ε₀ m) and ħ / τ. docs/experiments.md gives the densities n and the times τ. */
const FREE_ELECTRONS: Record<string, Drude> = {
  Au: { plasmaEnergy: 9.02, damping: 0.071 },
  Ag: { plasmaEnergy: 8.99, damping: 0.021 },
  Cu: { plasmaEnergy: 10.8, damping: 0.095 },
  Al: { plasmaEnergy: 15.8, damping: 0.082 },
};

/** The free electrons of a material, or nothing if it is no metal. */
function drudeOf(material: Material, path: string, isMetallic: boolean, options: Options): Drude | undefined {
  if (typeof material === "object" && "plasmaEnergy" in material)
    return material.plasmaEnergy > 0 ? { plasmaEnergy: material.plasmaEnergy, damping: material.damping } : undefined;
  const [known, { plasmaEnergy, damping = 0 }] = [typeof material === "string" && FREE_ELECTRONS[material], options];
  if (known || !isMetallic) return known || undefined;
  if (plasmaEnergy !== undefined) return { plasmaEnergy, damping };
  throw invalid(
    `surfaceDamping is given, but ${path} has a negative eps, and its free electrons are not known, as those of ` +
      `${listed(Object.keys(FREE_ELECTRONS), "and")} are. Give surfaceDamping.plasmaEnergy and damping, or use a Drude model.`,
  );
}

/** That of a part's core, or of its coating `layer − 1`. */
function freePathOf(part: Part, path: string, layer: number, { meanFreePath }: Options): experiment.FreePath {
  if (meanFreePath !== undefined) return { given: meanFreePath };
  const feature = path.includes(".parts") ? "is part of a composite" : beyondSolids(part);
  if (feature)
    throw invalid(
      `surfaceDamping is given, but ${path} ${feature}, whose 4 V / S is not known. Give its meanFreePath.`,
    );
  const { material, center, rotation, coatings = [], ...shape } = asSolid(part);
  const offset = (count: number): number => sum(coatings.slice(0, count).map(({ thickness }) => thickness));
  return { within: { shape, inner: layer > 0 ? offset(layer - 1) : null, outer: offset(layer) } };
}

export async function withSurfaceDamping(problem: Experiment): Promise<Experiment> {
  const { surfaceDamping: options, particles } = problem;
  if (!options) return problem;
  if (!particles && !problem.regions)
    throw invalid("surfaceDamping is given, but T-matrices have no materials. Leave it out.");
  const given = listWavelengths(problem.wavelengths);
  checkLayers((particles ?? []) as Part[], given);
  const [keyOf, tables] = [contentKeys(), new Map<string, Material>()];

  async function damped(material: ParticleMaterial, path: string, freePath: () => experiment.FreePath) {
    if (!isIsotropic(material)) return material;
    const response = opticalResponse(material, given, path);
    if (response === "pec") return material;
    const isMetallic = response.eps.some(([re]) => re < 0);
    const drude = drudeOf(material, path, isMetallic, options as Options);
    if (!drude) return material;
    if (response.mu.some(([re, im]) => re !== 1 || im !== 0))
      throw invalid(`surfaceDamping is given, but ${path} is magnetic. Add the damping to its eps yourself.`);
    const request = { ...drude, factor: (options as Options).factor, path: freePath() };
    // Equal particles must stay equal, so that they share a mesh.
    const key = keyOf([material, request]);
    if (!tables.has(key)) {
      const indices = await callHere("experiment.damping", { ...request, wavelengths: given, eps: response.eps });
      const rows = [...new Map(given.map((wavelength, i) => [wavelength, indices[i] as number[]]))].sort(
        (a, b) => a[0] - b[0],
      );
      const table = (part: 0 | 1) => ({
        wavelengths: rows.map(([at]) => at),
        values: rows.map(([, index]) => index[part] as number),
      });
      tables.set(key, { model: "dataset", version: DATASET_VERSION, n: table(0), k: table(1) });
    }
    return tables.get(key) as Material;
  }

  async function dampedPart<Own extends Part>(part: Own, path: string): Promise<Own> {
    const [names, layers] = [layerNames(part, path), [] as ParticleMaterial[]];
    for (const [i, { material }] of [part, ...(part.coatings ?? [])].entries())
      layers.push(await damped(material, `${names[i]}.material`, () => freePathOf(part, path, i, options as Options)));
    const coatings = part.coatings?.map((coating, i) => ({ ...coating, material: layers[i + 1] }));
    return { ...part, material: layers[0], ...(coatings && { coatings }) };
  }

  const all: Scatterer[] = [];
  const regions: Record<string, Material> = Object.create(null);
  const ofMesh = (): experiment.FreePath => {
    if (options.meanFreePath !== undefined) return { given: options.meanFreePath };
    throw invalid(
      "surfaceDamping is given, but the problem is a mesh. Give surfaceDamping.meanFreePath, such as 4 V / S.",
    );
  };
  for (const [name, material] of Object.entries(problem.regions ?? {}))
    regions[name] = (await damped(material, pathText(["regions", name]), ofMesh)) as Material;
  for (const [index, particle] of (particles ?? []).entries()) {
    const path = `particles[${index}]`;
    if (particle.shape !== "composite") all.push(await dampedPart(particle, path));
    else
      all.push({
        ...particle,
        parts: await Promise.all(particle.parts.map((part, i) => dampedPart(part, `${path}.parts[${i}]`))),
      });
  }
  if (tables.size === 0)
    throw invalid("surfaceDamping is given, but no core, coating or region is an isotropic metal. Leave it out.");
  return particles ? { ...problem, particles: all } : { ...problem, regions };
}
