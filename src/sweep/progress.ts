import type { SweepControls } from "./types.js";

/**
 * Reports that `tasks` of `total` points are left, and gives the function to call as each of them is done.
 * The first points, one for each thread, also pay for the start, so the pace is taken from later ones once there are any.
 */
export function reporter(
  { total, tasks, threads }: { total: number; tasks: number; threads: number },
  onProgress: SweepControls["onProgress"],
): () => void {
  const [start, firstWave] = [performance.now(), Math.min(threads, tasks)];
  let [done, firstWaveEnd] = [0, start];

  function secondsLeft(): number | null {
    if (done === 0) return tasks === 0 ? 0 : null;
    const now = performance.now();
    if (done === firstWave) firstWaveEnd = now;
    const pace =
      done < 2 * firstWave ? (now - start) / Math.max(done, firstWave) : (now - firstWaveEnd) / (done - firstWave);
    return ((tasks - done) * pace) / 1000;
  }
  const report = (): void =>
    onProgress?.({ done: total - tasks + done, total, stage: "points", secondsLeft: secondsLeft() });

  report();
  return () => {
    done++;
    report();
  };
}
