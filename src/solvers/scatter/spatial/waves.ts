/** What is solved in spherical waves: one sphere by Mie's series, and other particles by their T-matrices. */

import { inPercent } from "../../../backend/progress.js";
import { type Kernels, solve } from "../../../backend/solve.js";
import type { experiment, fem } from "../../../backend/wire.js";
import { boxAround } from "../../../geometry/bounds.js";
import { asSolid, beyondSolids, partsOf, type Scatterer } from "../../../geometry/scatterer.js";
import { surroundingsOf } from "../../../materials/medium.js";
import { checkParts } from "../../../materials/parts.js";
import type { Controls } from "../../../results.js";
import type { ScatterLoss, ScatterSpectrum } from "../result.js";
import { type Bodies, byKind, edgeWarnings, evaluateBodies, solidKind } from "./bodies.js";
import { anglesOf, gridsBeforePeak } from "./fields.js";
import { commonRequest, type PreparedProblem } from "./request.js";
import { boundsOf, partOf, regionNames } from "./revolution.js";
import { VOLUME_KEYS } from "./route.js";
import type { Experiment } from "./schema.js";
import { addGiven, GIVEN_WARNING } from "./t-matrices.js";
import { type SolvedWaves, wavesResult } from "./waves-result.js";

/** The first thing in a problem for which there is no T-matrix, as a clause. */
export function withoutTMatrix(problem: Experiment): string | undefined {
  const key = (["substrate", "collection"] as const).find((name) => problem[name] !== undefined);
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
export const isOneSphere = ({ particles: [first, second] = [], tMatrices, method }: Experiment): boolean =>
  !second && !tMatrices && first?.shape === "sphere" && !beyondSolids(first) && !method.route;

/** Each description of a particle that its T-matrix may come from. The kernel chooses. */
function kindOf(particle: Scatterer, index: number, problem: Experiment, wavelengths: number[]): experiment.Kind {
  const { route } = problem.method;
  const isSolid = route !== "revolution" && !beyondSolids(particle);
  const parts = partsOf({ ...particle, center: [0, 0, 0], rotation: [0, 0, 0] }, index);
  const isRevolved = !isSolid || (route !== "3d" && !isOneSphere(problem));
  return {
    solid: isSolid ? solidKind(asSolid(particle), index, wavelengths) : null,
    bodies: isRevolved
      ? [{ parts: parts.map((part) => partOf(part, wavelengths)), rests: false, centre: [0, 0, 0] }]
      : [],
  };
}

type Scatterers = Omit<Bodies, "kinds"> & Pick<experiment.Problem, "kinds" | "medium">;

function scatterersOf(problem: Experiment, wavelengths: number[]): Scatterers {
  if (problem.mesh) {
    const { kinds, ...rest } = evaluateBodies({ ...problem, particles: undefined }, wavelengths);
    return { ...rest, kinds: kinds.map((solid) => ({ solid, bodies: [] })) };
  }
  const [{ particles: all = [], tMatrices = [] }, medium] = [
    problem,
    surroundingsOf(problem.medium, wavelengths).index,
  ];
  const names = [...all.map(regionNames), ...tMatrices.map((_, index) => [`tMatrices[${index}]`])];
  checkParts(names.flat().length, "particles and coatings", wavelengths);
  const distinct = byKind(all, (particle, index) => kindOf(particle, index, problem, wavelengths));
  addGiven(tMatrices, { ...distinct, wavelengths, medium });
  const bounds = all.length > 0 ? boundsOf(all, false) : boxAround(distinct.particles.map(({ centre }) => centre));
  return { ...distinct, medium, names, bounds, warnings: tMatrices.length > 0 ? [GIVEN_WARNING] : [] };
}

/** Evaluates the materials, and checks the sizes of what is wanted. `withoutTMatrix` must have found nothing. */
export function prepareWaves(problem: Experiment): Omit<SolvedWaves, "reply"> {
  const [common, { route: _, ...method }] = [commonRequest(problem), problem.method];
  const { wavelengths, light, probes, surface, wanted: measured, tolerance } = common;
  const { kinds, particles, medium, ...rest } = scatterersOf(problem, wavelengths);
  const prepared: PreparedProblem = { problem, request: common, ...rest };
  const view = { ...anglesOf(prepared), mueller: problem.pattern?.mueller, planes: gridsBeforePeak(prepared) };
  const wanted = { ...view, measured, probes, surface };
  return { problem, prepared, request: { wavelengths, medium, kinds, particles, light, wanted, tolerance, method } };
}

/** Runs the kernel, and gives its reply with the warnings about the particles. */
export async function callWaves(
  kernels: Kernels,
  { request, prepared }: Pick<SolvedWaves, "request" | "prepared">,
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
  return {
    reply,
    warnings: [...prepared.warnings, ...(hasEdges ? await edgeWarnings(kernels, { ...request, kinds: solids }) : [])],
  };
}

export async function scatterInWaves(problem: Experiment, controls: Controls): Promise<ScatterSpectrum | ScatterLoss> {
  const given = prepareWaves(problem);
  return solve(controls, async (kernels) => {
    const { reply, warnings } = await callWaves(kernels, given);
    const result = wavesResult({ ...given, reply });
    const stats = { ...kernels.stats(), ...reply.work, route: "t-matrix" as const };
    return { ...result, warnings: [...result.warnings, ...warnings], stats };
  });
}
