import { checkMemory, RESERVED_SHARE } from "../../backend/memory.js";
import { inPercent } from "../../backend/progress.js";
import { solve } from "../../backend/solve.js";
import { check } from "../../check.js";
import type { Controls } from "../../results.js";
import { outputBytes, toRequest } from "./request.js";
import { type Storm, toStorm } from "./result.js";
import { type ThunderstormProblem, thunderstormSchema } from "./schema.js";
import { kilometreSlips } from "./slips.js";

/**
 * The potential V between Earth and ionosphere, where ε₀ ∂ₜ∇²V + ∇·(σ∇V) = −S. All values are in SI units.
 *
 * V starts as the fair-weather potential, and keeps it on every wall. With `sides: "open"` there are no side walls.
 * The degree of the elements rises until every
 * `errorEstimate` is within `tolerance`. If that fails, `converged` is false and a warning says why.
 *
 * @example
 * const storm = await thunderstorm({
 *   halfWidth: [5e4, 5e4],
 *   sides: "open",
 *   height: 1e5,
 *   conductivity: { kind: "exponential", sigma0: 5e-14, scaleHeight: 6000 },
 *   generators: [{ position: [0, 0, 1e4], current: 1, radius: 1000 }],
 *   times: [10, 60],
 *   probes: [[0, 0, 0]],
 * });
 *
 * @throws {OseenError} `INVALID_INPUT`; `TOO_LARGE` for a grid beyond `memoryLimit` or too many flashes; `UNSTABLE`
 * for a `mu` with which the published scheme grows; `NOT_CONVERGED` for a flash from wall to wall.
 */
export async function thunderstorm(input: ThunderstormProblem, controls: Controls = {}): Promise<Storm> {
  const problem = check(thunderstormSchema, input);
  const request = toRequest(problem);
  return solve(controls, async (kernels) => {
    const output = outputBytes(request);
    checkMemory("The output", output, kernels.memoryLimit, "Ask for smaller grids or for fewer times and probes");
    const memoryLimit = kernels.memoryLimit - output;
    const onProgress = inPercent(kernels, request.published ? "time steps" : "fields");
    onProgress(0);
    const bytes = output + RESERVED_SHARE * memoryLimit;
    const solved = await kernels.call("thunderstorm", { ...request, memoryLimit }, { bytes, onProgress });
    onProgress(1);
    const { unknowns, iterations } = solved.report;
    const storm = toStorm(request, solved);
    const warnings = [...storm.warnings, ...kilometreSlips(problem)];
    return { ...storm, warnings, stats: { ...kernels.stats(), unknowns, iterations } };
  });
}
