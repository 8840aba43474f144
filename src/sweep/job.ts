import { setImmediate as giveWay } from "node:timers/promises";
import { isUnknownKey } from "../check.js";
import { OseenError } from "../errors.js";
import { unwrap } from "../jobs/problem-file.js";
import { dryRun } from "../solvers/dry-run.js";
import { solverNamed, solvers } from "../solvers/list.js";
import type { Solution, SolveOptions } from "../solvers/solver.js";
import { show } from "../wording.js";
import type { Grid, Job } from "./grid.js";

/** A larger sweep is judged by so many of its points. */
const MOST_TRIED = 1000;
const GOLDEN_RATIO = (1 + Math.sqrt(5)) / 2;

export async function solveJob(job: Job, signal: AbortSignal, options?: SolveOptions): Promise<Solution> {
  const { solver, problem } = unwrap(job);
  return solvers[solver].solve(problem, { signal }, options);
}

/** What a solver has against a problem. */
async function faultOf(job: Job): Promise<OseenError | undefined> {
  const thrown = await dryRun((signal) => solveJob(job, signal));
  if (thrown instanceof OseenError) return thrown;
  if (!solverNamed(job.solver)?.hasBase) return undefined;
  // The numbers of a base need not suit each other before a design replaces them, but its keys must be known.
  const inBase = await faultOf(job.base as Job);
  return inBase && isUnknownKey(inBase) ? new OseenError(inBase.code, `base: ${inBase.message}`) : undefined;
}

/**
 * Refuses a sweep with a path that leads nowhere, or of which no point can be solved, as after a misspelling.
 *
 * @throws {OseenError} with the code of the first point's fault.
 */
export async function checkJobs(grid: Grid, signal: AbortSignal | undefined): Promise<void> {
  const { count } = grid;
  // Steps of the golden ratio fall in with no dimension's size.
  const tried = Array.from({ length: Math.min(count, MOST_TRIED) }, (_, i) =>
    count > MOST_TRIED ? Math.floor(((i * GOLDEN_RATIO) % 1) * count) : i,
  );
  let first: OseenError | undefined;
  for (const job of tried.map((index) => grid.jobAt(index))) {
    const fault = await faultOf(job);
    if (!fault) return;
    first ??= fault;
    await giveWay();
    signal?.throwIfAborted();
  }
  const { code, message } = first as OseenError;
  const verdict = `No point of the sweep can be solved. At ${show(grid.valuesAt(0))}: ${message}`;
  throw new OseenError(code, verdict, { cause: first });
}
