import { inSteps } from "../../../backend/progress.js";
import { solve } from "../../../backend/solve.js";
import type { api, planar } from "../../../backend/wire.js";
import type { Controls } from "../../../results.js";
import type { ScatterEmission, ScatterSpectrum } from "../result.js";
import { countMaps, mapPlanes, type Sampler } from "./planes.js";
import { prepare } from "./request.js";
import { type AxialField, toResult } from "./result.js";
import type { CheckedProblem } from "./schema.js";

/** A group reserves this many times the memory of its first result, for refinement, and at least so many bytes. */
const HEADROOM = 16;
const LEAST_RESERVE = 2e8;
/** Steps of progress for each wavelength, and for each map. */
const STEPS = 100;

/** `scatter` in two dimensions. */
export async function scatterInPlane(
  checked: CheckedProblem,
  controls: Controls,
): Promise<ScatterSpectrum<AxialField> | ScatterEmission<AxialField>> {
  const prepared = prepare(checked);
  const problem = prepared.request;
  const total = STEPS * (problem.wavelengths.length + countMaps(prepared));
  return solve(controls, async (kernels) => {
    const { memoryLimit } = kernels;
    const { extent, groups } = await kernels.call("planar.survey", { problem, memoryLimit });
    let done = 0;
    const advance = (steps: number, stage: string): void => {
      done += steps;
      kernels.report({ done, total, stage });
    };
    const results: { entry: planar.Entry; samples: number[]; bytes: number }[] = [];
    const work = { iterations: 0, factorizations: 0 };

    const solveGroup = async ({ samples, bytes: least }: planar.Group): Promise<void> => {
      const onProgress = inSteps(STEPS * samples.length, (steps) => advance(steps, "solving"));
      // A group that outgrows its reserve starts again with all the memory, and so runs alone.
      for (const bytes of new Set([Math.min(memoryLimit, Math.max(LEAST_RESERVE, HEADROOM * least)), memoryLimit])) {
        const request = { problem, samples, memoryLimit: bytes };
        const solved = await kernels.call("planar.solve", request, { bytes, onProgress });
        work.iterations += solved.iterations;
        work.factorizations += solved.factorizations;
        for (const [i, entry] of solved.entries.entries()) results[samples[i] as number] = { entry, samples, bytes };
        if (!solved.isCramped) break;
      }
      onProgress(1);
    };
    advance(0, "solving");
    await Promise.all(groups.map(solveGroup));

    const sampler: Sampler = async (axes, sample) => {
      const { entry, samples, bytes } = results[sample] as (typeof results)[number];
      const request: api.PlaneRequest = { problem, sample, axes, solved: [samples, entry.level] };
      const field = await kernels.call("planar.plane", request, { bytes });
      advance(STEPS, "planes");
      return field;
    };
    const entries = results.map(({ entry }) => entry);
    const lines = entries.map(({ line }) => line);
    const planes = prepared.problem.planes && { planes: await mapPlanes(prepared, lines, extent, sampler) };
    const { unknowns, cells, level } = entries.reduce((a, b) => (b.unknowns > a.unknowns ? b : a));
    const stats = { ...kernels.stats(), unknowns, order: level.order, cells, ...work };
    return { ...toResult(prepared, entries, extent), ...planes, stats };
  });
}
