import { solve } from "../../../backend/solve.js";
import { invalid, type OseenError } from "../../../errors.js";
import type { Controls } from "../../../results.js";
import type { Emission, Spectrum } from "../result.js";
import { countMaps, mapPlanes, type Sampler } from "./planes.js";
import { prepare } from "./request.js";
import { type AxialField, toResult } from "./result.js";
import type { CheckedProblem } from "./schema.js";

function checkCircle({ particles = [], mesh }: CheckedProblem): void {
  const refuse = (fault: string): OseenError =>
    invalid(`${fault}, but mie takes only one circle or sphere. Use scatter.`);
  if (mesh) throw refuse("mesh is given");
  if (particles.length > 1) throw refuse(`particles has ${particles.length} items`);
  if (particles[0]?.shape !== "circle") throw refuse(`particles[0].shape is "${particles[0]?.shape}"`);
}

/** `mie` for a circle. */
export async function mieInPlane(
  checked: CheckedProblem,
  controls: Controls,
): Promise<Spectrum<AxialField> | Emission<AxialField>> {
  checkCircle(checked);
  const prepared = prepare(checked);
  const problem = prepared.request;
  const { length } = problem.wavelengths;
  const total = length + countMaps(prepared);
  return solve(controls, async (kernels) => {
    const onProgress = (share: number): void =>
      kernels.report({ done: Math.round(share * length), total, stage: "series" });
    const { lines, extent } = await kernels.call("planar.series", problem, { onProgress });
    const outcomes = lines.map((line) => ({
      line,
      obstacle: "Round-off limits the series there: loosen the tolerance.",
    }));
    const sampler: Sampler = (axes, sample) => kernels.call("planar.plane", { problem, sample, axes, solved: null });
    const planes = checked.planes && { planes: await mapPlanes(prepared, lines, extent, sampler) };
    kernels.report({ done: total, total, stage: "series" });
    return {
      ...toResult(prepared, outcomes, extent),
      ...planes,
      stats: { ...kernels.stats(), unknowns: 0, iterations: 0 },
    };
  });
}
