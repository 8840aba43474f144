import type { stack } from "../../backend/wire.js";
import { invalid, OseenError } from "../../errors.js";
import { unit, type Vector } from "../../geometry/vector.js";
import { contentKeys } from "../../materials/content-key.js";
import { surroundingsOf } from "../../materials/medium.js";
import { checkParts } from "../../materials/parts.js";
import { opticalResponse } from "../../materials/response.js";
import { type LayerMaterial, type Material, principalParts } from "../../materials/schema.js";
import { listWavelengths } from "../../materials/wavelengths.js";
import { checkProbes } from "../scatter/limits.js";
import { anglesOf, beamsOf } from "./light.js";
import { latticeOf, type Placed, placeInclusions } from "./pattern.js";
import type { CheckedProblem } from "./schema.js";

/** Wavelengths times directions. */
const MOST_SAMPLES = 1_000_000;
/** The default tolerance of the field at probes, over that of the powers. */
const FIELD_TOLERANCE = 20;

/** What a solar cell asks for in place of amplitudes: the loss at some depths, if any. */
export type Profile = stack.ProfilePoint[];

/** A material as the user gave it, with its path. */
type Source = [Material, string];

/** The materials at some wavelengths. Equal ones share an index, at which `sources` gets the first of them. */
function materialTable(above: Material, wavelengths: number[], sources: Source[]) {
  const surroundings = surroundingsOf(above, wavelengths, "above");
  const [materials, crystals] = [[] as stack.Problem["materials"], [] as stack.Crystal[]];
  const [known, keyOf] = [new Map<string, number>(), contentKeys()];
  // The medium above loses its trace of loss around a pattern too. A flat layer of it may be thick, and keeps it.
  function isotropic(material: Material, path: string, isSurrounding = false): number {
    const written = `${isSurrounding} ${keyOf(material)}`;
    let index = known.get(written);
    if (index === undefined) {
      const response = isSurrounding
        ? surroundings.responseOf(material, path)
        : opticalResponse(material, wavelengths, path);
      const values = JSON.stringify(response);
      index = known.get(values) ?? materials.push(response === "pec" ? null : response) - 1;
      known.set(written, index).set(values, index);
      sources[index] ??= [material, path];
    }
    return index;
  }
  function indexOf(material: LayerMaterial, path: string, isSurrounding = false): number {
    const parts = principalParts(material);
    const [base, ...others] = parts.map(([key, part]) => {
      const index = isotropic(part, path + key, isSurrounding && parts.length === 1);
      if (parts.length > 1 && materials[index]?.mu.some(([re, im]) => re !== 1 || im !== 0))
        throw invalid(`${path}${key} is magnetic, but an anisotropic material must have mu = 1. Leave mu out.`);
      return index;
    }) as [number, ...number[]];
    const given = typeof material === "object" && "axis" in material ? material.axis : undefined;
    const directions: Vector[] =
      others.length === 1
        ? [unit(given ?? [0, 0, 1])]
        : [
            [0, 1, 0],
            [0, 0, 1],
          ];
    const axes = others.flatMap((other, i): [number, Vector][] =>
      other === base ? [] : [[other, directions[i] as Vector]],
    );
    if (axes.length === 0) return base;
    const written = `crystal ${base} ${axes}`;
    if (!known.has(written)) {
      known.set(written, materials.push(materials[base] ?? null) - 1);
      sources.push(sources[base] as Source);
      crystals.push({ material: materials.length - 1, axes });
    }
    return known.get(written) as number;
  }
  return { materials, crystals, indexOf };
}

/** The same problem at some of its samples. */
export function atSamples(request: stack.Problem, samples: number[]): stack.Problem {
  const pick = <T>(values: T[]): T[] => samples.map((sample) => values[sample] as T);
  const materials = request.materials.map((it) => it && { eps: pick(it.eps), mu: pick(it.mu) });
  const light = { ...request.light, angles: pick(request.light.angles) };
  return { ...request, wavelengths: pick(request.wavelengths), materials, light };
}

export const isFlat = ({ layers }: { layers: { inclusions: unknown[] }[] }): boolean =>
  layers.every(({ inclusions }) => inclusions.length === 0);

/** Checks the pattern, and evaluates the materials. The samples go by theta, then by phi, and fastest by wavelength. */
export function prepare(problem: CheckedProblem, profile?: Profile, sources: Source[] = []): stack.Problem {
  const { layers, light, tolerance, method, probes = [], fieldTolerance = FIELD_TOLERANCE * tolerance } = problem;
  const [wavelengths, thetas, phis] = [
    listWavelengths(problem.wavelengths),
    anglesOf(light.theta),
    anglesOf(light.phi),
  ];
  const directions = thetas.length * phis.length;
  if (directions * wavelengths.length > MOST_SAMPLES) {
    const fault = `${directions} directions of the light at ${wavelengths.length} wavelengths are more than ${MOST_SAMPLES} values.`;
    throw new OseenError("TOO_LARGE", `${fault} Use fewer of either.`);
  }
  const angles = thetas.flatMap((theta) =>
    phis.flatMap((phi) => wavelengths.map((): [number, number] => [theta, phi])),
  );
  const samples = angles.map((_, i) => i % wavelengths.length);
  const parts = layers.reduce((sum, { inclusions }) => sum + 1 + inclusions.length, 0);
  checkParts(parts, "layers and inclusions", samples);
  checkProbes(probes.length, samples);
  const bodies = placeInclusions(problem);
  const { materials, crystals, indexOf } = materialTable(problem.above, wavelengths, sources);
  const hasPhases = !profile && layers.every(({ coherent }) => coherent);
  // Ellipsometry needs both polarisations, which cost a flat stack next to nothing.
  const hasBoth = hasPhases && (problem.jones === true || isFlat(problem));
  const request: stack.Problem = {
    wavelengths,
    above: indexOf(problem.above, "above", true),
    layers: layers.map(({ thickness, material, coherent, inclusions }, i) => ({
      thickness,
      material: indexOf(material, `layers[${i}].material`, inclusions.length > 0),
      coherent,
      inclusions: inclusions.map((inclusion, j) => ({
        ...(bodies[i]?.[j] as Placed),
        material: indexOf(inclusion.material, `layers[${i}].inclusions[${j}].material`),
      })),
    })),
    below: indexOf(problem.below, "below"),
    materials,
    crystals,
    lattice: latticeOf(problem.period),
    light: { angles, beams: beamsOf(problem, hasBoth) },
    outputs: {
      amplitudes: hasBoth || (hasPhases && light.polarization !== "unpolarized"),
      points: probes,
      probes: probes.length,
      probeWeight: tolerance / fieldTolerance,
      profile: profile ?? [],
    },
    tolerance,
    method,
  };
  const thick = request.layers.findIndex(
    ({ coherent, material }) => !coherent && crystals.some((it) => it.material === material),
  );
  if (thick >= 0) {
    throw invalid(
      `layers[${thick}] is anisotropic, so it cannot be coherent: false. Average the results over its thickness instead.`,
    );
  }
  return directions === 1 ? request : { ...atSamples(request, samples), light: request.light };
}
