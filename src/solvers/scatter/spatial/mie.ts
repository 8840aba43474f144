import { solve } from "../../../backend/solve.js";
import { invalid } from "../../../errors.js";
import { beyondSolids } from "../../../geometry/scatterer.js";
import type { Controls } from "../../../results.js";
import type { EnergyLoss, Spectrum } from "../result.js";
import { isBeyondPlain } from "./choice.js";
import { scanOf } from "./light.js";
import { isUnpolarized, prepare } from "./request.js";
import { toResult } from "./result.js";
import { scanElectron } from "./scan.js";
import type { Experiment } from "./schema.js";
import { scatterInWaves, withoutTMatrix } from "./waves.js";

/** What a problem asks for that the series does not give. */
function beyondSeries(problem: Experiment): string | undefined {
  const { particles = [], mesh, light } = problem;
  if (mesh || problem.tMatrices) return `${mesh ? "mesh" : "tMatrices"} is given, but mie takes only a sphere.`;
  if (particles.length > 1) return `particles has ${particles.length} items, but mie takes only one sphere.`;
  if (particles[0]?.shape !== "sphere")
    return `particles[0].shape is "${particles[0]?.shape}", but mie takes only a sphere.`;
  if ("orientation" in light) return "light is a dipole, but mie takes only a plane wave, a beam or an electron.";
  const shape = beyondSolids(particles[0]);
  const feature = withoutTMatrix({ ...problem, method: {} }) ?? (shape && `particles[0] ${shape}`);
  return feature && `${feature}, which mie does not take.`;
}

/** `mie` for a sphere. */
export async function mieInSpace(problem: Experiment, controls: Controls): Promise<Spectrum | EnergyLoss> {
  const fault = beyondSeries(problem);
  if (fault) throw invalid(`${fault} Use scatter.`);
  if (!(isBeyondPlain(problem) || problem.planes || problem.pattern || isUnpolarized(problem)))
    return plainSeries(problem, controls);
  const {
    absorptionByParticle: _,
    absorptionByRegion: __,
    stats,
    ...result
  } = await (scanOf(problem) ? scanElectron : scatterInWaves)({ ...problem, method: {} }, controls);
  return { ...result, stats: { backend: stats.backend, seconds: stats.seconds, unknowns: 0, iterations: 0 } };
}

/** The cross sections and the field at probes in a linear plane wave, which need no coefficients of single waves. */
async function plainSeries(problem: Experiment, controls: Controls): Promise<Spectrum> {
  const prepared = prepare(problem);
  const total = prepared.request.wavelengths.length;
  return solve(controls, async (kernels) => {
    const onProgress = (share: number): void =>
      kernels.report({ done: Math.round(share * total), total, stage: "series" });
    const [spectrum, shadow] = await kernels.call("mie", prepared.request, { onProgress });
    const obstacle = "Round-off limits the series there: loosen the tolerance.";
    return {
      ...(toResult(prepared, { spectrum, obstacle, shadow }) as Omit<Spectrum, "stats">),
      stats: { ...kernels.stats(), unknowns: 0, iterations: 0 },
    };
  });
}
