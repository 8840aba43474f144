import type { ProblemFile } from "../jobs/problem-file.js";
import type { Progress } from "../results.js";
import { solvers } from "../solvers/list.js";
import type { CheckpointStore, Solution } from "../solvers/solver.js";

export interface Watcher {
  signal: AbortSignal;
  onProgress(progress: Progress, isPreview: boolean): void;
  onPreview(solution: Solution): void;
}

/** Solves the previews of a problem, and then the problem. */
export async function solveInStages(file: ProblemFile, { signal, onProgress, onPreview }: Watcher): Promise<Solution> {
  const store: CheckpointStore = {
    resume: undefined,
    save(checkpoint) {
      store.resume = checkpoint;
    },
  };
  const solve = (problem: object, isPreview: boolean): Promise<Solution> =>
    solvers[file.solver].solve(
      problem,
      { signal, onProgress: (progress) => onProgress(progress, isPreview) },
      { checkpoints: () => store, wantsFiles: true },
    );
  const start = performance.now();
  for (const problem of solvers[file.solver].previews?.(file.problem) ?? []) {
    const preview = await solve(problem, true).catch(() => undefined);
    signal.throwIfAborted();
    if (preview) onPreview(preview);
  }
  const solution = await solve(file.problem, false);
  // The time that the user waited, since a search's previews are part of it.
  solution.result.stats.seconds = (performance.now() - start) / 1000;
  return solution;
}
