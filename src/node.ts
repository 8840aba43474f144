export * from "./index.js";
export type { Variation } from "./jobs/vary.js";
export type { PointError, PointResult, SweepPoint } from "./sweep/point.js";
export { sweep } from "./sweep/sweep.js";
export type { SweepCounts } from "./sweep/tally.js";
export type { Sweep, SweepControls, SweepProblem, SweepProgress } from "./sweep/types.js";
