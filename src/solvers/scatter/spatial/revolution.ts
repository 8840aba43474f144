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
import { byAxis, type Vector } from "../../../geometry/vector.js";
import type { Slopes } from "../../../gradient/differences.js";
import { preparedVariations, type Varied, type WithSlopes } from "../../../gradient/gradient.js";
import { surroundingsOf } from "../../../materials/medium.js";
import { checkParts } from "../../../materials/parts.js";
import { type OpticalResponse, opticalResponse } from "../../../materials/response.js";
import { isIsotropic, isUniaxial, type ParticleMaterial, principalParts } from "../../../materials/schema.js";
import { evenlySpaced } from "../../../numerics/lists.js";
import { absorptionShares } from "../powers.js";
import type { ScatterEmission, ScatterLoss, ScatterSpectrum, SurfaceCharge } from "../result.js";
import { type Bodies, penetrable } from "./bodies.js";
import { anglesOf, gridsBeforePeak, gridsOf, inConvention, toPlanes } from "./fields.js";
import { patternOf } from "./pattern.js";
import { commonRequest, type Prepared } from "./request.js";
import { peakOf, splitFields, toResult } from "./result.js";
import type { Experiment } from "./schema.js";
import { evaluateSubstrate } from "./substrate.js";

export function fillingOf(
  material: ParticleMaterial,
  path: string,
  wavelengths: number[],
): Omit<revolution.Filling, "offset"> {
  if (isIsotropic(material)) return { material: penetrable(opticalResponse(material, wavelengths, path)) };
  const responses = principalParts(material).map(([key, part]) => opticalResponse(part, wavelengths, path + key));
  const [first, second, third] = responses as [OpticalResponse, OpticalResponse, OpticalResponse?];
  if ([second, third ?? second].some(({ mu }) => String(mu) !== String(first.mu))) {
    const kind = third ? "biaxial" : "uniaxial";
    throw invalid(
      `${path} has two values of mu, but only eps may be ${kind}. Give ${third ? "all" : "both"} parts the same mu.`,
    );
  }
  const axis = (isUniaxial(material) && material.axis) || [0, 0, 1];
  return { material: first, extraordinary: [axis, (third ?? second).eps], ...(third && { alongY: second.eps }) };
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

/** Evaluates the materials at the problem's wavelengths. The route for any solid takes the same, and may bring a mesh. */
export function prepareRevolution(
  problem: Experiment,
  ofMesh?: Pick<Bodies, "names" | "bounds" | "warnings">,
): Prepared<Omit<revolution.Problem, "memoryLimit">> {
  const [{ particles = [], method }, common] = [problem, commonRequest(problem)];
  const [{ wavelengths }, parts] = [common, particles.map(partsOf)];
  const medium = surroundingsOf(problem.medium, wavelengths);
  const names = ofMesh?.names ?? particles.map(regionNames);
  checkParts(names.flat().length + strataOf(problem.substrate).length, "particles and coatings", wavelengths);
  const { warnings, ...stack } = evaluateSubstrate(problem, wavelengths, medium);
  const bounds = ofMesh?.bounds ?? boundsOf(particles, "substrate" in stack);
  const shared = { problem, request: common, names, bounds, warnings: [...warnings, ...(ofMesh?.warnings ?? [])] };
  const request = {
    ...common,
    ...stack,
    ...method,
    medium: medium.index,
    particles: particles.map((particle, i) => ({
      parts: (parts[i] as PlacedPart[]).map((part) => partOf(part, wavelengths)),
      rests: "substrate" in stack && rests(particle),
      centre: byAxis((axis) => particle.center?.[axis] ?? 0),
    })),
    view: { ...anglesOf(shared), planes: gridsBeforePeak(shared) },
  };
  return { ...shared, request };
}

function chargeOf(
  { problem, request }: Prepared<revolution.Problem>,
  { sample, azimuths, points, values }: revolution.Charge,
): SurfaceCharge {
  return {
    wavelength: request.wavelengths[sample] as number,
    theta: evenlySpaced(0, 180, points.length / azimuths),
    phi: evenlySpaced(0, 360, azimuths),
    points: Float64Array.from(points.flat()),
    density: inConvention(problem.convention, unpackDoubles(values)),
  };
}

export async function solveRevolution(
  kernels: Kernels,
  prepared: Prepared<revolution.Problem>,
  { bytes, order: firstOrder, cells: firstCells }: Extract<revolution.Survey, { hasAxis: unknown }>["hasAxis"],
): Promise<WithSlopes<ScatterSpectrum | ScatterEmission | ScatterLoss>> {
  const [{ problem, request }, onProgress] = [
    prepared,
    inPercent(kernels, `from order ${firstOrder} on ${firstCells} cells`),
  ];
  onProgress(0);
  const varied = preparedVariations((problem as Varied<Experiment>).variations ?? [], (one) => ({
    ...prepareRevolution(one).request,
    memoryLimit: 0,
  }));
  const variations = varied.map(({ variation }) => variation);
  const solved = await kernels.call("revolution.solve", { problem: request, variations }, { bytes, onProgress });
  const slopes = solved.gradient.flatMap((own, i): [string, Slopes][] =>
    own
      ? [[varied[i]?.path as string, { rows: own.map(([row]) => row), errorEstimate: own.map(([, error]) => error) }]]
      : [],
  );
  onProgress(1);
  return { ...(await resultOf(kernels, prepared, solved)), ...(slopes.length > 0 && { slopes: new Map(slopes) }) };
}

/** From the reply of this route, or of that for any solid. */
export async function resultOf(
  kernels: Kernels,
  prepared: Prepared<revolution.Problem>,
  solved: revolution.Solved,
): Promise<ScatterSpectrum | ScatterEmission | ScatterLoss> {
  const { problem, request } = prepared;
  const { radiated, collected, pattern, planes, unknowns, order, cells, factorizations } = solved;
  const { lines } = solved.spectrum;
  const onSide = (side: 0 | 1): number[] => radiated.map((sides) => sides[side]);
  const maps = planes.map((fields) => fields.map((bytes) => splitFields(prepared, unpackDoubles(bytes))));
  const powers = toResult({ ...prepared, warnings: [...prepared.warnings, ...solved.warnings] }, solved);
  if (powers.surface && solved.charge) powers.surface.charge = chargeOf(prepared, solved.charge);
  return {
    ...powers,
    ...absorptionShares(
      prepared.names,
      lines.map(({ absorbed }) => absorbed),
    ),
    ...(request.substrate && { radiated: { above: onSide(0), below: onSide(1) } }),
    ...(request.collection && { collected }),
    ...(problem.pattern && { pattern: await patternOf(kernels, prepared, pattern) }),
    ...(problem.planes && { planes: toPlanes(prepared, gridsOf(prepared, peakOf(lines)), maps) }),
    stats: { ...kernels.stats(), unknowns, order, cells, iterations: 0, factorizations, route: "revolution" },
  };
}
