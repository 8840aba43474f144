import { inSteps } from "../../backend/progress.js";
import type { Kernels } from "../../backend/solve.js";
import type { stack } from "../../backend/wire.js";
import { atSamples } from "./request.js";

/** Steps of progress for each wavelength. */
const STEPS = 100;

/** The wavelengths in ascending order, in the fewest equal runs of at most `most`. */
export function runsOf({ wavelengths }: stack.Problem, most: number): number[][] {
  const sorted = [...wavelengths.keys()].sort((a, b) => (wavelengths[a] as number) - (wavelengths[b] as number));
  const count = Math.ceil(sorted.length / most);
  const edge = (run: number): number => Math.round((run * sorted.length) / count);
  return Array.from({ length: count }, (_, run) => sorted.slice(edge(run), edge(run + 1)));
}

/** Solves groups of wavelengths side by side, reports their progress, and puts the answers back in order. */
export async function solveInGroups(
  kernels: Kernels,
  request: stack.Problem,
  groups: number[][],
  solveGroup: (problem: stack.Problem, onProgress: (share: number) => void, samples: number[]) => Promise<stack.Solved>,
): Promise<stack.Solved> {
  const total = STEPS * request.wavelengths.length;
  let done = 0;
  kernels.report({ done, total, stage: "solving" });
  const answers = new Array<stack.Answer>(request.wavelengths.length);
  const parts = await Promise.all(
    groups.map(async (samples) => {
      const onProgress = inSteps(STEPS * samples.length, (steps) => {
        done += steps;
        kernels.report({ done, total, stage: "solving" });
      });
      const part = await solveGroup(atSamples(request, samples), onProgress, samples);
      onProgress(1);
      for (const [i, answer] of part.answers.entries()) answers[samples[i] as number] = answer;
      return part;
    }),
  );
  return parts.reduce(
    (a, b) => ({
      answers,
      unknowns: Math.max(a.unknowns, b.unknowns),
      order: Math.max(a.order, b.order),
      factorizations: a.factorizations + b.factorizations,
      iterations: a.iterations + b.iterations,
      obstacle: a.obstacle ?? b.obstacle,
      isCramped: a.isCramped || b.isCramped,
    }),
    { answers, unknowns: 0, order: 0, factorizations: 0, iterations: 0, obstacle: null, isCramped: false },
  );
}
