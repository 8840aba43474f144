/** Some faults, such as particles that overlap, are found by a kernel as it sets up. A trial runs a solve that far. */
import { OseenError } from "../errors.js";
import type { ProblemFile } from "../jobs/problem-file.js";
import type { Progress } from "../results.js";
import { solvers } from "../solvers/list.js";

/** In ms. A solver that has raised no objection by then is given the benefit of the doubt. */
const LONGEST_TRIAL = 3000;

/** Throws what a run would throw before its first progress. It ends quietly if `signal` is aborted. */
export async function trySolving({ solver, problem }: ProblemFile, signal: AbortSignal): Promise<void> {
  const underWay = new AbortController();
  const onProgress = ({ done }: Progress): void => {
    if (done > 0 || solvers[solver].reportsAfterSetUp) underWay.abort();
  };
  const end = AbortSignal.any([signal, underWay.signal, AbortSignal.timeout(LONGEST_TRIAL)]);
  try {
    await solvers[solver].solve(problem, { signal: end, onProgress, threads: 1 });
  } catch (error) {
    if (!end.aborted || error instanceof OseenError) throw error;
  }
}
