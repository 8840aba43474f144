import type { Sweep, SweepControls, SweepProblem } from "./types.js";

/**
 * Solves a problem for every combination of some values. A point that fails is recorded, and the rest go on.
 * It needs Node, since the points are solved in a child process. `Solved` is the type of the solver's result.
 *
 * @example
 * const { points } = await sweep({
 *   solver: "mie",
 *   particles: [{ shape: "sphere", radius: 20, material: "Au" }],
 *   wavelengths: [530],
 *   vary: { "particles.0.radius": [20, 30, 40] },
 * });
 * points[1].result.extinction; // for 30 nm
 *
 * @throws {OseenError} `INVALID_INPUT` for a path that leads nowhere, and the first point's error if the solver refuses
 * them all; `TOO_LARGE` for too many points or results; `BAD_FILE` for a folder that a newer oseen wrote.
 */
export async function sweep<Solved = Record<string, unknown>>(
  problem: SweepProblem,
  controls: SweepControls = {},
): Promise<Sweep<Solved>> {
  // Only a program that sweeps pays for loading the tables of every solver.
  const { runSweep } = await import("./run.js");
  const { overview: _, ...result } = await runSweep(problem, controls);
  return result as Sweep<Solved>;
}
