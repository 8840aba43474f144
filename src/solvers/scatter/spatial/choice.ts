/** The choice between finite elements in one light, and spherical waves. */

import { invalid } from "../../../errors.js";
import type { Controls } from "../../../results.js";
import type { ScatterSpectrum } from "../result.js";
import { beyondLinear } from "./light.js";
import { isUnpolarized } from "./request.js";
import { onAxisOr, type Scattered, scatterInSpace } from "./route.js";
import type { CheckedProblem, Experiment } from "./schema.js";
import { isOneSphere, scatterInWaves, withoutTMatrix } from "./waves.js";

const WAVE_KEYS = ["multipoles", "force", "asymmetry", "backscattering"] as const;
const NEAR_KEYS = ["surface", "magnetic", "probes", "planes"] as const;

/** The first thing in a problem that the finite elements do not give, whatever the light, as a clause. */
function beyondElements(problem: Experiment): string | undefined {
  if (problem.orientation) return 'orientation is "random"';
  const key = WAVE_KEYS.find((name) => problem[name]) ?? (problem.pattern?.mueller && "pattern.mueller");
  return "waist" in problem.light ? "light is a beam" : key ? `${key} is given` : undefined;
}

/** Whether a problem wants more than the cross sections and E in a linear plane wave or for a dipole. */
export const isBeyondPlain = (problem: Experiment): boolean =>
  Boolean(beyondElements(problem) || beyondLinear(problem.light) || problem.surface || problem.magnetic);

/** By finite elements in the problem's light. What only bodies of revolution take goes by T-matrices if it has no axis. */
function inOneLight(problem: Experiment, controls: Controls): Promise<Scattered> {
  const light = isUnpolarized(problem) ? 'light.polarization is "unpolarized"' : beyondLinear(problem.light);
  if (!light) return scatterInSpace(problem as CheckedProblem, controls);
  if ("energy" in problem.light && problem.substrate !== undefined)
    throw invalid("substrate is given, but light is an electron, which would have to cross it. Leave one out.");
  const hasWaves = !withoutTMatrix(problem) && !NEAR_KEYS.some((key) => problem[key]);
  return onAxisOr(hasWaves ? () => scatterInWaves(problem, controls) : undefined, { problem, light }, controls);
}

/** The powers come from T-matrices, which do not hold near the particles, and the near fields from finite elements. */
async function fromBoth(problem: Experiment, controls: Controls): Promise<ScatterSpectrum> {
  const [{ probes, planes, surface, magnetic, fieldTolerance, ...far }, { pattern, ...near }] = [problem, problem];
  const { onProgress, ...silent } = controls;
  const fields = (await inOneLight(near, controls)) as ScatterSpectrum;
  const powers = (await scatterInWaves(far, silent)) as ScatterSpectrum;
  return {
    ...fields,
    ...powers,
    converged: powers.converged && fields.converged,
    warnings: [...new Set([...powers.warnings, ...fields.warnings])],
    stats: { ...fields.stats, seconds: fields.stats.seconds + powers.stats.seconds },
  };
}

/** `scatter` in three dimensions, for one size. */
export async function scatterInAnyLight(problem: Experiment, controls: Controls): Promise<Scattered> {
  const [need, rival] = [beyondElements(problem), withoutTMatrix(problem)];
  if (!rival && isOneSphere(problem) && isBeyondPlain(problem)) return scatterInWaves(problem, controls);
  if (!need) return inOneLight(problem, controls);
  if (rival) {
    const reach = "built-in shapes in a uniform medium, lit from afar";
    throw invalid(`${need}, which needs T-matrices, but ${rival}. There are T-matrices of ${reach}. Leave one out.`);
  }
  const near = NEAR_KEYS.find((key) => problem[key]);
  if (!near) return scatterInWaves(problem, controls);
  if (!("waist" in problem.light)) return fromBoth(problem, controls);
  throw invalid(`${near} is given, but light is a beam, in which only one sphere has near fields. Leave ${near} out.`);
}
