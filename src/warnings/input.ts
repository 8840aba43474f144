/** Warnings about a problem that can be solved, but may not be the one that was meant. */
import { OseenError } from "../errors.js";
import type { Result } from "../results.js";
import { materialNotes, mediumNotes } from "./materials.js";
import type { OpticalProblem } from "./problem.js";
import { unitSlips } from "./units.js";

/**
 * Solves a checked problem, and adds the warnings about its input to the result. A slip of unit often makes a problem
 * too large, so such a refusal names the slip too.
 */
export async function withInputWarnings<Problem extends OpticalProblem, Solved extends Result>(
  problem: Problem,
  solve: (problem: Problem) => Promise<Solved>,
): Promise<Solved> {
  const result = await solve(problem).catch((cause: unknown) => {
    const [slip] = cause instanceof OseenError && cause.code === "TOO_LARGE" ? unitSlips(problem) : [];
    throw slip ? new OseenError("TOO_LARGE", `${(cause as Error).message} Note that ${slip}`, { cause }) : cause;
  });
  const notes = [...unitSlips(problem), ...materialNotes(problem), ...mediumNotes(problem)];
  return { ...result, warnings: [...result.warnings, ...notes] };
}
