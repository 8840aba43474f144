/** What is solved in spherical waves: one sphere by Mie's series, and other particles by their T-matrices. */

import { inPercent } from "../../../backend/progress.js";
import { type Kernels, solve } from "../../../backend/solve.js";
import type { experiment, fem } from "../../../backend/wire.js";
import { asSolid, beyondSolids, partsOf, type Scatterer } from "../../../geometry/scatterer.js";
import type { Vector } from "../../../geometry/vector.js";
import { surroundingsOf } from "../../../materials/medium.js";
import { checkParts } from "../../../materials/parts.js";
import { listWavelengths } from "../../../materials/wavelengths.js";
import type { Controls } from "../../../results.js";
import { checkDirections, checkProbes } from "../limits.js";
import { kernelTolerance } from "../powers.js";
import type { ScatterLoss, ScatterSpectrum } from "../result.js";
import { byKind, edgeWarnings, solidKind } from "./bodies.js";
import { anglesOf, gridsBeforePeak } from "./fields.js";
import { fieldsOf } from "./light.js";
import type { PreparedProblem } from "./request.js";
import { boundsOf, partOf, regionNames } from "./revolution.js";
import { VOLUME_KEYS } from "./route.js";
import type { Experiment } from "./schema.js";
import { type SolvedWaves, wavesResult } from "./waves-result.js";

/** A Mueller matrix and its amplitudes are so many times as large as a direction of the plain pattern. */
const MUELLER_SIZE = 6;

/** The first thing in a problem for which there is no T-matrix, as a clause. */
export function withoutTMatrix(problem: Experiment): string | undefined {
  const key = (["mesh", "substrate", "collection"] as const).find((name) => problem[name] !== undefined);
  if (key) return `${key} is given`;
  if ("orientation" in problem.light) return "light is a dipole";
  const override = VOLUME_KEYS.find((name) => problem.method[name] !== undefined);
  const features = problem.method.route === "3d" ? (problem.particles ?? []).map(beyondSolids) : [];
  const index = features.findIndex(Boolean);
  return index < 0
    ? override && `method.${override} is given`
    : `particles[${index}] ${features[index]} and method.route is "3d"`;
}

/** Whether Mie's series serves it. */
export const isOneSphere = ({ particles: [first, second] = [], method }: Experiment): boolean =>
  !second && first?.shape === "sphere" && !beyondSolids(first) && method.route !== "revolution";

function lightOf({ light, orientation, convention }: Experiment): experiment.Light {
  if (orientation) return "random";
  if ("energy" in light) return { electron: { energy: light.energy, position: light.position } };
  const wave = light as Extract<typeof light, { direction: Vector }>;
  const focus = "waist" in light ? { waist: light.waist, point: light.focus } : null;
  return { wave: { direction: wave.direction, polarizations: fieldsOf(wave, convention, "physics"), focus } };
}

/** Each description of a particle that its T-matrix may come from. The kernel chooses. */
function kindOf(particle: Scatterer, index: number, problem: Experiment, wavelengths: number[]): experiment.Kind {
  const { route } = problem.method;
  const isSolid = route !== "revolution" && !beyondSolids(particle);
  const parts = partsOf({ ...particle, center: [0, 0, 0], rotation: [0, 0, 0] }, index);
  const isRevolved = !isSolid || (route !== "3d" && !isOneSphere(problem));
  return {
    solid: isSolid ? solidKind(asSolid(particle), index, wavelengths) : null,
    bodies: isRevolved ? [{ parts: parts.map((part) => partOf(part, wavelengths)), rests: false }] : [],
  };
}

/** Evaluates the materials, and checks the sizes of what is wanted. `withoutTMatrix` must have found nothing. */
export function prepareWaves(problem: Experiment): Omit<SolvedWaves, "reply"> {
  const { probes = [], pattern, multipoles, force, asymmetry, backscattering, surface } = problem;
  const [wavelengths, { route: _, ...method }] = [listWavelengths(problem.wavelengths), problem.method];
  const tolerance = kernelTolerance(problem);
  checkProbes(probes.length, wavelengths);
  const [all, medium] = [problem.particles ?? [], surroundingsOf(problem.medium, wavelengths).index];
  const names = all.map(regionNames);
  checkParts(names.flat().length, "particles and coatings", wavelengths);
  const { kinds, particles } = byKind(all, (particle, index) => kindOf(particle, index, problem, wavelengths));
  // Of the light, patterns and planes ask only whether it is a dipole, or unpolarised.
  const plain = { wave: { direction: [0, 0, 1] as Vector, polarization: [1, 0, 0] as Vector } };
  const prepared: PreparedProblem = {
    ...{ problem, names, bounds: boundsOf(all, false), warnings: [] },
    request: { wavelengths, light: plain, probes, tolerance },
  };
  const angles = anglesOf(prepared);
  if (pattern?.mueller) checkDirections(angles.theta.length * angles.phi.length, wavelengths, MUELLER_SIZE);
  const flags = { multipoles, force, asymmetry, backscattering, surface, mueller: pattern?.mueller };
  const wanted = { ...angles, ...flags, probes, planes: gridsBeforePeak(prepared) };
  const request = { wavelengths, medium, kinds, particles, light: lightOf(problem), wanted, tolerance, method };
  return { problem, prepared, request };
}

/** Runs the kernel, and gives its reply with the warnings of sharp edges. */
export async function callWaves(
  kernels: Kernels,
  request: SolvedWaves["request"],
): Promise<{ reply: experiment.Reply; warnings: string[] }> {
  const { memoryLimit } = kernels;
  const solids = request.kinds.flatMap(({ solid }) => solid ?? []);
  const isSphere = ({ geometry }: fem.Kind): boolean =>
    "layered" in geometry && geometry.layered.shape.shape === "sphere";
  const hasElements = solids.filter(isSphere).length < request.kinds.length;
  const isLarge = hasElements || request.particles.length > 1;
  const onProgress = inPercent(kernels, isLarge ? "T-matrices" : "series");
  onProgress(0);
  // The kernel chooses its own degrees and orders, and may take all the memory that it is allowed.
  const bytes = isLarge ? memoryLimit : 0;
  const reply = await kernels.call("experiment.solve", { ...request, memoryLimit }, { bytes, onProgress });
  onProgress(1);
  const hasEdges = hasElements && solids.length === request.kinds.length;
  return { reply, warnings: hasEdges ? await edgeWarnings(kernels, { ...request, kinds: solids }) : [] };
}

export async function scatterInWaves(problem: Experiment, controls: Controls): Promise<ScatterSpectrum | ScatterLoss> {
  const given = prepareWaves(problem);
  return solve(controls, async (kernels) => {
    const { reply, warnings } = await callWaves(kernels, given.request);
    const result = wavesResult({ ...given, reply });
    const stats = { ...kernels.stats(), ...reply.work, route: "t-matrix" as const };
    return { ...result, warnings: [...result.warnings, ...warnings], stats };
  });
}
