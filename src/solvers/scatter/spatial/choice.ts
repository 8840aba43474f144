/** The choice between finite elements in one light, and spherical waves. */

import { invalid } from "../../../errors.js";
import type { Controls } from "../../../results.js";
import type { ScatterSpectrum } from "../result.js";
import { beyondLinear } from "./light.js";
import { isUnpolarized } from "./request.js";
import { onAxisOr, type Scattered, scatterInSpace } from "./route.js";
import type { CheckedProblem, Experiment } from "./schema.js";
import { isOneSphere, scatterInWaves, withoutTMatrix } from "./waves.js";

const WAVE_KEYS = ["multipoles", "force", "asymmetry", "backscattering", "magnetic", "surface"] as const;

/** The first thing in a problem that the finite elements do not give, whatever the light, as a clause. */
function beyondElements(problem: Experiment): string | undefined {
  if (problem.orientation) return 'orientation is "random"';
  const key = WAVE_KEYS.find((name) => problem[name]) ?? (problem.pattern?.mueller && "pattern.mueller");
  return "waist" in problem.light ? "light is a beam" : key ? `${key} is given` : undefined;
}

/** The first thing in a problem that a linear plane wave and its cross sections do not cover. */
export const waveFeature = (problem: Experiment): string | undefined =>
  beyondElements(problem) ?? beyondLinear(problem.light);

/** By finite elements in the problem's light. What only bodies of revolution take goes by T-matrices if it has no axis. */
function inOneLight(problem: Experiment, controls: Controls): Promise<Scattered> {
  const light = isUnpolarized(problem) ? 'light.polarization is "unpolarized"' : beyondLinear(problem.light);
  if (!light) return scatterInSpace(problem as CheckedProblem, controls);
  if ("energy" in problem.light && problem.substrate !== undefined)
    throw invalid("substrate is given, but light is an electron, which would have to cross it. Leave one out.");
  const hasWaves = !withoutTMatrix(problem) && !problem.probes && !problem.planes;
  return onAxisOr(hasWaves ? () => scatterInWaves(problem, controls) : undefined, { problem, light }, controls);
}

/** The powers come from T-matrices, which do not hold near the particles, and the near fields from finite elements. */
async function fromBoth(problem: Experiment, controls: Controls): Promise<ScatterSpectrum> {
  const [{ probes: _, planes: __, ...far }, { pattern: ___, ...near }] = [problem, problem];
  const { onProgress: ____, ...silent } = controls;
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
  if (!rival && isOneSphere(problem) && waveFeature(problem)) return scatterInWaves(problem, controls);
  if (!need) return inOneLight(problem, controls);
  if (rival) {
    const reach = "built-in shapes in a uniform medium, lit from afar";
    throw invalid(`${need}, which needs T-matrices, but ${rival}. There are T-matrices of ${reach}. Leave one out.`);
  }
  const near = (["surface", "magnetic", "probes", "planes"] as const).find((key) => problem[key]);
  if (!near) return scatterInWaves(problem, controls);
  if (near === "surface" || near === "magnetic")
    throw invalid(`${near} is given, but that comes from Mie's series, which takes only one sphere. Leave it out.`);
  if (!("waist" in problem.light)) return fromBoth(problem, controls);
  throw invalid(`${near} is given, but light is a beam, in which only one sphere has near fields. Leave ${near} out.`);
}
