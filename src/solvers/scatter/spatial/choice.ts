/** The choice between finite elements in one light, and spherical waves. */

import { invalid } from "../../../errors.js";
import { beyondSolids } from "../../../geometry/scatterer.js";
import type { Controls } from "../../../results.js";
import type { Pattern } from "../result.js";
import { wantedOf } from "./experiment-keys.js";
import { isLinear, scanOf } from "./light.js";
import { isUnpolarized } from "./request.js";
import { beyondShells, onAxisOr, type Scattered, unlessRefused } from "./route.js";
import { scanElectron } from "./scan.js";
import type { Experiment } from "./schema.js";
import { scatterSolids } from "./solids.js";
import { scatterInVolume } from "./volume.js";
import { isOneSphere, scatterInWaves, withoutTMatrix } from "./waves.js";

const NEAR_KEYS = ["surface", "magnetic", "probes", "planes"] as const;

/** Whether it asks for what spherical waves give at no further cost. */
const suitsWaves = (problem: Experiment): boolean =>
  Object.values(wantedOf(problem)).some(Boolean) || Boolean(problem.pattern?.mueller) || "waist" in problem.light;

/** Whether it wants more than the cross sections and E in a plane wave that is linearly polarised or not at all, or for a dipole. */
export const isBeyondPlain = (problem: Experiment): boolean =>
  suitsWaves(problem) ||
  Boolean(problem.orientation || problem.surface || problem.magnetic) ||
  !(isLinear(problem.light) || isUnpolarized(problem));

/**
 * Whether T-matrices can serve it, and are the quicker way. They do not hold near the particles, and the finite elements in
 * three dimensions take longer for one than for one light.
 */
const hasQuickWaves = (problem: Experiment): boolean =>
  !withoutTMatrix(problem) &&
  !NEAR_KEYS.some((key) => problem[key]) &&
  problem.method.route !== "3d" &&
  problem.particles?.some(
    (one) =>
      ["box", "prism", "bipyramid", "polyhedron"].includes(one.shape) ||
      (one.shape === "ellipsoid" && new Set(one.semiAxes).size > 2),
  ) === false;

/** Mueller matrices come from unpolarised light, so in any other they take a second solve. */
async function withMatrices(
  problem: Experiment,
  controls: Controls,
  solve: (one: Experiment, own: Controls) => Promise<Scattered>,
): Promise<Scattered> {
  const result = await solve(problem, controls);
  if (!result.pattern || !problem.pattern?.mueller || result.pattern.mueller) return result;
  const { probes, planes, surface, magnetic, fieldTolerance, force, multipoles, ...far } = problem;
  const [{ onProgress, ...silent }, light] = [
    controls,
    { ...problem.light, polarization: "unpolarized" } as Experiment["light"],
  ];
  const second = await solve({ ...far, light, variations: [] } as Experiment, silent);
  const { amplitudeMatrix, mueller } = second.pattern as Required<Pattern>;
  return {
    ...result,
    pattern: { ...result.pattern, amplitudeMatrix, mueller },
    converged: result.converged && second.converged,
    warnings: [...new Set([...result.warnings, ...second.warnings])],
    stats: { ...result.stats, seconds: result.stats.seconds + second.stats.seconds },
  };
}

function inOneLight(problem: Experiment, controls: Controls): Promise<Scattered> {
  const [inWaves, inVolume] = [() => scatterInWaves(problem, controls), () => scatterInVolume(problem, controls)];
  if (!hasQuickWaves(problem)) return onAxisOr(inVolume, problem, controls);
  if (suitsWaves(problem)) return unlessRefused<Scattered>(inWaves(), () => onAxisOr(inVolume, problem, controls));
  if (isLinear(problem.light) && !problem.particles?.some(beyondSolids)) return onAxisOr(inVolume, problem, controls);
  return onAxisOr(() => unlessRefused<Scattered>(inWaves(), inVolume), problem, controls);
}

/** A particle that has no T-matrix is lit from all sides instead. */
function inAllOrientations(problem: Experiment, controls: Controls): Promise<Scattered> {
  const inBox = async () => scatterSolids(problem, controls);
  if (problem.mesh || problem.method.route === "3d") return inBox();
  return unlessRefused<Scattered>(scatterInWaves(problem, controls), inBox);
}

/** `scatter` in three dimensions, for one size. */
export async function scatterInAnyLight(problem: Experiment, controls: Controls): Promise<Scattered> {
  if (problem.orientation && beyondShells(problem) && !problem.tMatrices && problem.method.route !== "revolution")
    return inAllOrientations(problem, controls);
  const rival = withoutTMatrix(problem);
  const need = problem.orientation
    ? 'orientation is "random"'
    : problem.tMatrices
      ? "tMatrices is given"
      : scanOf(problem) && "light.scan is given";
  if (need && rival) throw invalid(`${need}, which needs spherical waves, but ${rival}. Leave one out.`);
  if (scanOf(problem)) return scanElectron(problem, controls);
  if (need || (!rival && isOneSphere(problem) && isBeyondPlain(problem))) return scatterInWaves(problem, controls);
  return withMatrices(problem, controls, inOneLight);
}
