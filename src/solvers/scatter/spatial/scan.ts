/** Maps of an electron's loss and emission over its positions. One call of the kernel "experiment.scan" does all of it. */

import { unpackDoubles } from "../../../backend/packed.js";
import { inPercent } from "../../../backend/progress.js";
import { solve } from "../../../backend/solve.js";
import { viewAround } from "../../../geometry/bounds.js";
import { evenlySpaced } from "../../../numerics/lists.js";
import type { Controls } from "../../../results.js";
import { checkScanPositions } from "../limits.js";
import { verdictOn } from "../powers.js";
import type { ScatterLoss } from "../result.js";
import { type Scan, scanOf } from "./light.js";
import type { Experiment } from "./schema.js";
import { isOneSphere, prepareWaves } from "./waves.js";

const mean = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0) / values.length;

export async function scanElectron(problem: Experiment, controls: Controls): Promise<ScatterLoss> {
  const [{ range, count, clearance }, { prepared, request }] = [scanOf(problem) as Scan, prepareWaves(problem)];
  const [{ wavelengths }, isSeries] = [request, isOneSphere(problem)];
  checkScanPositions(count[0] * count[1], wavelengths);
  const along = (i: 0 | 1): number[] =>
    evenlySpaced(...((range ?? viewAround(prepared.bounds, 2))[i] as [number, number]), count[i]);
  const axes: [number[], number[]] = [along(0), along(1)];
  return solve(controls, async (kernels) => {
    const [{ memoryLimit }, onProgress] = [kernels, inPercent(kernels, "the map")];
    onProgress(0);
    // The kernel chooses its own orders, and may take all the memory that it is allowed.
    const options = { bytes: isSeries ? 0 : memoryLimit, onProgress };
    const reply = await kernels.call(
      "experiment.scan",
      { problem: { ...request, memoryLimit }, axes, clearance, isSeries },
      options,
    );
    onProgress(1);
    const { lines, isAloof } = reply;
    const [loss, emission] = (["loss", "emission"] as const).map((key) =>
      lines.map((line) => unpackDoubles(line[key])),
    ) as [Float64Array[], Float64Array[]];
    const onGrid = (values: Float64Array): Float64Array => {
      const left = values.values();
      return Float64Array.from(isAloof, (isIn) => (isIn ? (left.next().value as number) : 0));
    };
    const estimates = lines.map(({ errorEstimate }) => ({ errorEstimate, fieldErrorEstimate: 0 }));
    const verdict = verdictOn(estimates, problem, wavelengths, () => reply.obstacle);
    return {
      ...{ wavelengths, dimension: 3, loss: loss.map(mean), emission: emission.map(mean), ...verdict },
      warnings: [...verdict.warnings, ...prepared.warnings],
      scan: { axes, isAloof, clearance: reply.clearance, loss: loss.map(onGrid), emission: emission.map(onGrid) },
      stats: {
        ...kernels.stats(),
        ...reply.work,
        route: isSeries ? "t-matrix" : reply.hasAxis ? "revolution" : "3d",
      },
    };
  });
}
