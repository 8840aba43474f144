export * from "./index.js";
export type { Variation } from "./jobs/vary.js";
export type { PointError, PointResult, SweepPoint } from "./sweep/point.js";
export { type Sweep, type SweepControls, type SweepProblem, type SweepProgress, sweep } from "./sweep/sweep.js";
export type { SweepCounts } from "./sweep/tally.js";
