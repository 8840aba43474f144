/** What `sweep` takes and gives. */

import type { Variation } from "../jobs/vary.js";
import type { Controls, Progress, Result } from "../results.js";
import type { SolverName } from "../solvers/list.js";
import type { SweepPoint } from "./point.js";
import type { SweepCounts } from "./tally.js";

/** A problem as a problem file holds it, and the values to put into it. */
export interface SweepProblem {
  solver: SolverName;
  /** The values for each path, such as `"particles.0.radius"`. The points are all their combinations. */
  vary: Record<string, Variation>;
  /** The title of the plot. */
  description?: string;
  [key: string]: unknown;
}

/** `done` and `total` count points, those of earlier runs included. */
export interface SweepProgress extends Progress {
  /** It is null until this run has solved a point. */
  secondsLeft: number | null;
}

export interface SweepControls extends Omit<Controls, "onProgress"> {
  onProgress?: (progress: SweepProgress) => void;
  /** A folder that keeps each point, so that another run does only what is missing. It gets the merged files too. */
  out?: string;
  /** `[i, n]` solves share i of n. The last to finish in a folder merges them all. */
  shard?: [share: number, shares: number];
  /** Whether every point that failed or missed its tolerance is solved again. */
  retry?: boolean;
  /** Whether to solve nothing, and merge what the folder holds. */
  merge?: boolean;
  /** The column of the table that is plotted, in place of the solver's main one. */
  plot?: string;
  /** With false, `points` is empty, and the results need not fit in memory. */
  collect?: boolean;
}

/** Of a shard, it describes that shard's points. */
export interface Sweep<Solved = Record<string, unknown>> extends Result {
  /** In grid order: the last path of `vary` changes fastest. */
  points: SweepPoint<Solved>[];
  counts: SweepCounts;
  /** The paths of the merged JSON, CSV and plot, if this call wrote them. */
  files: string[];
}
