/** The route for bodies of revolution. One call of the kernel "revolution.solve" does all of it. */

import { unpackDoubles } from "../../../backend/packed.js";
import { inPercent } from "../../../backend/progress.js";
import type { Kernels } from "../../../backend/solve.js";
import type { revolution } from "../../../backend/wire.js";
import { invalid } from "../../../errors.js";
import { boxAround, cornersOf } from "../../../geometry/bounds.js";
import { layerNames } from "../../../geometry/particle.js";
import { boxOf, profileOf, standingParts } from "../../../geometry/profile.js";
import { asSolid, beyondSolids, type PlacedPart, partsOf, rests, type Scatterer } from "../../../geometry/scatterer.js";
import { strataOf } from "../../../geometry/substrate.js";
import { unit, type Vector } from "../../../geometry/vector.js";
import { surroundingsOf } from "../../../materials/medium.js";
import { checkParts } from "../../../materials/parts.js";
import { type OpticalResponse, opticalResponse } from "../../../materials/response.js";
import { isUniaxial, type ParticleMaterial } from "../../../materials/schema.js";
import { listWavelengths } from "../../../materials/wavelengths.js";
import { evenlySpaced } from "../../../numerics/lists.js";
import { checkProbes } from "../limits.js";
import { absorptionShares, kernelTolerance } from "../powers.js";
import type { EnergyLoss, ScatterEmission, ScatterLoss, ScatterSpectrum, Spectrum, SurfaceField } from "../result.js";
import { penetrable } from "./bodies.js";
import { anglesOf, coherent, gridsBeforePeak, gridsOf, toPattern, toPlanes, toSurface } from "./fields.js";
import { fieldsOf } from "./light.js";
import { normalised, type Prepared } from "./request.js";
import { peakOf, splitFields, toResult } from "./result.js";
import type { Experiment } from "./schema.js";
import { evaluateSubstrate } from "./substrate.js";

function fillingOf(
  material: ParticleMaterial,
  path: string,
  wavelengths: number[],
): Omit<revolution.Filling, "offset"> {
  if (!isUniaxial(material)) return { material: penetrable(opticalResponse(material, wavelengths, path)) };
  const [ordinary, extraordinary] = (["ordinary", "extraordinary"] as const).map(
    (key) => opticalResponse(material[key], wavelengths, `${path}.${key}`) as OpticalResponse,
  ) as [OpticalResponse, OpticalResponse];
  if (String(ordinary.mu) !== String(extraordinary.mu))
    throw invalid(`${path} has two values of mu, but only eps may be uniaxial. Give both parts the same mu.`);
  return { material: ordinary, extraordinary: [material.axis ?? [0, 0, 1], extraordinary.eps] };
}

export function partOf({ part, path, centre, axes }: PlacedPart, wavelengths: number[]): revolution.Part {
  const [layers, names] = [
    [{ thickness: 0, material: part.material }, ...(part.coatings ?? [])],
    layerNames(part, path),
  ];
  const fillings = layers.map(({ material }, i) => ({
    offset: layers.slice(0, i + 1).reduce((sum, { thickness }) => sum + thickness, 0),
    ...fillingOf(material, `${names[i]}.material`, wavelengths),
  }));
  return { path, shape: profileOf(part), placement: { centre, axes }, fillings };
}

/** What a result calls the cores and coatings of a particle. */
export const regionNames = (particle: Scatterer, index: number): string[] =>
  partsOf(particle, index).flatMap(({ part, path }) => layerNames(part, path));

/** A box around the particles. Where both routes could run, their maps have the same default range. */
export const boundsOf = (particles: Scatterer[], isOnSubstrate: boolean): [Vector, Vector] =>
  boxAround(
    isOnSubstrate || particles.some(beyondSolids)
      ? standingParts(particles, isOnSubstrate).flatMap(boxOf)
      : particles.map(asSolid).flatMap(cornersOf),
  );

/** It must be no beam. */
function lightOf({ light, convention }: Experiment): revolution.Light {
  if ("energy" in light) return { electron: { energy: light.energy, position: light.position } };
  if ("position" in light) return normalised(light) as revolution.Light;
  const [field, second] = fieldsOf(light, convention, "engineering");
  return { wave: { direction: unit(light.direction), polarization: second ? null : field } };
}

/** Evaluates the materials at the problem's wavelengths. */
export function prepareRevolution(problem: Experiment): Prepared<Omit<revolution.Problem, "memoryLimit">> {
  const { particles = [], probes = [], method } = problem;
  const [wavelengths, parts] = [listWavelengths(problem.wavelengths), particles.map(partsOf)];
  checkProbes(probes.length, wavelengths);
  const medium = surroundingsOf(problem.medium, wavelengths);
  const names = particles.map(regionNames);
  checkParts(names.flat().length + strataOf(problem.substrate).length, "particles and coatings", wavelengths);
  const { warnings, ...stack } = evaluateSubstrate(problem, wavelengths, medium);
  const bounds = boundsOf(particles, "substrate" in stack);
  const common = { wavelengths, light: lightOf(problem), probes, tolerance: kernelTolerance(problem) };
  const shared = { problem, request: common, names, bounds, warnings };
  const request = {
    ...common,
    ...stack,
    ...method,
    medium: medium.index,
    magnetic: Boolean(problem.magnetic),
    surface: Boolean(problem.surface),
    particles: particles.map((particle, i) => ({
      parts: (parts[i] as PlacedPart[]).map((part) => partOf(part, wavelengths)),
      rests: "substrate" in stack && rests(particle),
    })),
    view: { ...anglesOf(shared), planes: gridsBeforePeak(shared) },
  };
  return { ...shared, request };
}

function surfaceOf(prepared: Prepared<revolution.Problem>, { enhancement, charge }: revolution.Solved): SurfaceField {
  if (!charge) return toSurface(enhancement);
  const { sample, azimuths, points, values } = charge;
  return {
    ...toSurface(enhancement),
    charge: {
      wavelength: prepared.request.wavelengths[sample] as number,
      theta: evenlySpaced(0, 180, points.length / azimuths),
      phi: evenlySpaced(0, 360, azimuths),
      points: Float64Array.from(points.flat()),
      density: coherent(prepared, [unpackDoubles(values)])[0] as Float64Array,
    },
  };
}

/** An electron loses what the particles absorb and scatter. */
function asEnergyLoss(powers: Omit<Spectrum, "stats">): Omit<EnergyLoss, "stats"> {
  const { absorption: _, efficiency: __, extinction: loss, scattering: emission, ...rest } = powers;
  return { ...rest, loss, emission };
}

export async function solveRevolution(
  kernels: Kernels,
  prepared: Prepared<revolution.Problem>,
  { bytes, order: firstOrder, cells: firstCells }: Extract<revolution.Survey, { hasAxis: unknown }>["hasAxis"],
): Promise<ScatterSpectrum | ScatterEmission | ScatterLoss> {
  const [{ problem, request }, onProgress] = [
    prepared,
    inPercent(kernels, `from order ${firstOrder} on ${firstCells} cells`),
  ];
  onProgress(0);
  const solved = await kernels.call("revolution.solve", request, { bytes, onProgress });
  onProgress(1);
  const { radiated, collected, pattern, planes, unknowns, order, cells, factorizations } = solved;
  const { lines } = solved.spectrum;
  const onSide = (side: 0 | 1): number[] => radiated.map((sides) => sides[side]);
  const maps = planes.map((fields) => fields.map((bytes) => splitFields(prepared, unpackDoubles(bytes))));
  const powers = toResult({ ...prepared, warnings: [...prepared.warnings, ...solved.warnings] }, solved);
  return {
    ...("electron" in request.light ? asEnergyLoss(powers as Omit<Spectrum, "stats">) : powers),
    ...absorptionShares(
      prepared.names,
      lines.map(({ absorbed }) => absorbed),
    ),
    ...(request.substrate && { radiated: { above: onSide(0), below: onSide(1) } }),
    ...(request.collection && { collected }),
    ...(problem.pattern && { pattern: toPattern(prepared, anglesOf(prepared), pattern.map(unpackDoubles)) }),
    ...(problem.planes && { planes: toPlanes(prepared, gridsOf(prepared, peakOf(lines)), maps) }),
    ...(problem.surface && { surface: surfaceOf(prepared, solved) }),
    stats: { ...kernels.stats(), unknowns, order, cells, iterations: 0, factorizations, route: "revolution" },
  };
}
