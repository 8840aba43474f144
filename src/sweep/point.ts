import type { ErrorCode } from "../errors.js";
import type { Stats } from "../results.js";

/** A solver's result without `stats.seconds`, so that it is the same from every run. */
export type PointResult<Solved = Record<string, unknown>> = Omit<Solved, "stats"> & {
  converged?: boolean;
  warnings: string[];
  stats: Omit<Stats, "seconds">;
};

/** Why a point has no result. `MISSING` means that it has not been solved yet. */
export interface PointError {
  code: ErrorCode | "MISSING";
  message: string;
}

export type Outcome<Solved = Record<string, unknown>> =
  { result: PointResult<Solved>; error?: undefined } | { error: PointError; result?: undefined };

/** One point of a sweep. `values` has the value, or its label, for each path of `vary`. */
export type SweepPoint<Solved = Record<string, unknown>> = { values: Record<string, unknown> } & Outcome<Solved>;
