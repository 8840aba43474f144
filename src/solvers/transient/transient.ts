import { RESERVED_SHARE } from "../../backend/memory.js";
import { inPercent } from "../../backend/progress.js";
import { solve } from "../../backend/solve.js";
import { check } from "../../check.js";
import type { Controls } from "../../results.js";
import { withInputWarnings } from "../../warnings/input.js";
import { runToTolerance } from "./accuracy.js";
import { prepare } from "./request.js";
import { type Transient, toTransient } from "./result.js";
import { type CheckedProblem, type TransientProblem, transientSchema } from "./schema.js";

/**
 * A pulse of light on particles, step by step in time, with a grid on each particle and none between them.
 * Lengths are in nm and times in fs. With `tolerance` the grid is refined until the spectrum meets it.
 *
 * @example
 * const run = await transient({
 *   particles: [{ shape: "box", size: [200, 200, 200], material: 2 }],
 *   source: { kind: "plane-wave", band: [400, 900] },
 *   cellSize: 10,
 *   probes: [[0, 0, 0]],
 *   wavelengths: [500, 600],
 * });
 * run.field[0]; // Ex, Ey, Ez at each of run.times
 *
 * @throws {OseenError} `INVALID_INPUT`, also for a constant negative permittivity or a pole too fast for the step;
 * `MATERIAL_RANGE`; `TOO_LARGE` for a grid or a history beyond `memoryLimit`; `UNSTABLE` if the field grows.
 */
export async function transient(input: TransientProblem, controls: Controls = {}): Promise<Transient> {
  return withInputWarnings(check(transientSchema, input), (problem) => {
    const { tolerance } = problem;
    if (tolerance === undefined) return run(problem, 1, controls);
    // The error of a spectrum that is cut off is about the root of the energy that is left.
    const decay = input.decay ?? (tolerance / 30) ** 2;
    return runToTolerance(problem, tolerance, (fineness) => run({ ...problem, decay }, fineness, controls), controls);
  });
}

function run(problem: CheckedProblem, fineness: number, controls: Controls): Promise<Transient> {
  return solve(controls, async (kernels) => {
    const onProgress = inPercent(kernels, "time steps");
    onProgress(0);
    const prepared = await prepare(kernels, problem, fineness);
    const { memoryLimit } = kernels;
    const options = { bytes: RESERVED_SHARE * memoryLimit, onProgress };
    const solved = await kernels.call("transient.run", { ...prepared.request, memoryLimit }, options);
    onProgress(1);
    return toTransient(prepared, solved, kernels.stats());
  });
}
