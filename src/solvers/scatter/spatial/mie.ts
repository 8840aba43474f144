import { solve } from "../../../backend/solve.js";
import { invalid } from "../../../errors.js";
import type { Controls } from "../../../results.js";
import type { Spectrum } from "../result.js";
import { prepare } from "./request.js";
import { toResult } from "./result.js";
import { revolutionFeature } from "./route.js";
import type { CheckedProblem } from "./schema.js";

/** What a problem asks for that the series does not give. */
function beyondSeries(problem: CheckedProblem): string | undefined {
  const { particles = [], mesh, light, planes, pattern } = problem;
  if (mesh) return "mesh is given, but mie takes only a sphere.";
  if (particles.length > 1) return `particles has ${particles.length} items, but mie takes only one sphere.`;
  if (particles[0]?.shape !== "sphere")
    return `particles[0].shape is "${particles[0]?.shape}", but mie takes only a sphere.`;
  const feature = revolutionFeature(problem);
  if (feature) return `${feature}, which mie does not take.`;
  if ("position" in light) return "light is a dipole, but mie takes only a plane wave.";
  return planes || pattern
    ? `${planes ? "planes" : "pattern"} is given, but mie gives the field only at probes.`
    : undefined;
}

/** `mie` for a sphere. */
export async function mieInSpace(problem: CheckedProblem, controls: Controls): Promise<Spectrum> {
  const fault = beyondSeries(problem);
  if (fault) throw invalid(`${fault} Use scatter.`);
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
