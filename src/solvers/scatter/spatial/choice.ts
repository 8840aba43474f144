/** The choice between finite elements in one light, and spherical waves. */

import { invalid } from "../../../errors.js";
import type { Controls } from "../../../results.js";
import type { ScatterEmission, ScatterLoss, ScatterSpectrum } from "../result.js";
import { beyondLinear } from "./light.js";
import { scatterInSpace } from "./route.js";
import type { CheckedProblem, Experiment } from "./schema.js";
import { isOneSphere, scatterInWaves, withoutTMatrix } from "./waves.js";

const WAVE_KEYS = ["multipoles", "force", "asymmetry", "backscattering", "magnetic", "surface"] as const;

/** The first thing in a problem that only spherical waves give, as a clause. */
export function waveFeature(problem: Experiment): string | undefined {
  if (problem.orientation) return 'orientation is "random"';
  const key = WAVE_KEYS.find((name) => problem[name]) ?? (problem.pattern?.mueller && "pattern.mueller");
  return beyondLinear(problem.light) ?? (key ? `${key} is given` : undefined);
}

/** The powers come from T-matrices, which do not hold near the particles, and the near fields from finite elements. */
async function fromBoth(problem: Experiment, controls: Controls): Promise<ScatterSpectrum> {
  const [{ probes: _, planes: __, ...far }, { pattern: ___, ...near }] = [problem, problem];
  const { onProgress: ____, ...silent } = controls;
  const powers = (await scatterInWaves(far, silent)) as ScatterSpectrum;
  const fields = (await scatterInSpace(near as CheckedProblem, controls)) as ScatterSpectrum;
  return {
    ...fields,
    ...powers,
    converged: powers.converged && fields.converged,
    warnings: [...new Set([...powers.warnings, ...fields.warnings])],
    stats: { ...fields.stats, seconds: fields.stats.seconds + powers.stats.seconds },
  };
}

/** `scatter` in three dimensions, for one size. */
export async function scatterInAnyLight(
  problem: Experiment,
  controls: Controls,
): Promise<ScatterSpectrum | ScatterEmission | ScatterLoss> {
  const need = waveFeature(problem);
  if (!need) return scatterInSpace(problem as CheckedProblem, controls);
  const rival = withoutTMatrix(problem);
  if (rival) {
    const reach = "spheres, ellipsoids, rods, boxes and cylinders in a uniform medium, lit from afar";
    throw invalid(`${need}, which needs T-matrices, but ${rival}. There are T-matrices of ${reach}. Leave one out.`);
  }
  const near = (["surface", "magnetic", "probes", "planes"] as const).find((key) => problem[key]);
  if (!near || isOneSphere(problem)) return scatterInWaves(problem, controls);
  if (near === "surface" || near === "magnetic")
    throw invalid(`${near} is given, but that comes from Mie's series, which takes only one sphere. Leave it out.`);
  if (!beyondLinear(problem.light)) return fromBoth(problem, controls);
  throw invalid(
    `${near} is given, but ${need}, and in such light only one sphere has near fields. Leave ${near} out, or solve ` +
      "two linear plane waves and add their fields.",
  );
}
