import { check } from "../../check.js";
import { invalid, type OseenError } from "../../errors.js";
import { pathText, show } from "../../wording.js";
import {
  CHECKPOINT_VERSION,
  type Checkpoint,
  checkpointSchema,
  type Entry,
  versionSchema,
} from "./checkpoint-schema.js";
import type { CheckedProblem } from "./schema.js";

/** All that decides which designs are asked for, apart from the functions. */
function steering(problem: CheckedProblem): Record<string, unknown> {
  const { parameters, goal, algorithm, seed, polish, population, model, resolution, constraints } = problem;
  const settings = { goal, algorithm, seed, polish, population, model, resolution };
  const names = Object.keys(parameters).join(", ");
  const counts = { "the list of parameters": names, "the number of constraints": constraints.length };
  return JSON.parse(JSON.stringify({ ...counts, parameters, ...settings }));
}

export function checkpointOf(problem: CheckedProblem, entries: Entry[]): Checkpoint {
  return { version: CHECKPOINT_VERSION, problem: steering(problem), entries };
}

export const unfitCheckpoint = (fault: string): OseenError =>
  invalid(
    `resume is the checkpoint of another problem: ${fault}. Restore that problem, or leave out resume to start afresh.`,
  );

function compare(now: unknown, then: unknown, path: string[]): void {
  if (now === then) return;
  if (typeof now !== "object" || typeof then !== "object" || !now || !then) {
    const spell = (value: unknown): string => (value === undefined ? "absent" : show(value));
    throw unfitCheckpoint(`${path.length > 1 ? pathText(path) : path[0]} is ${spell(now)}, but was ${spell(then)}`);
  }
  for (const key of Object.keys({ ...now, ...then }))
    compare(Reflect.get(now, key), Reflect.get(then, key), [...path, key]);
}

/** The evaluations in `resume`, once that is known to belong to the problem. */
export function resumedEntries(problem: CheckedProblem): Entry[] {
  if (problem.resume === undefined) return [];
  check(versionSchema, problem.resume, ["resume"]);
  const { problem: former, entries } = check(checkpointSchema, problem.resume, ["resume"]);
  compare(steering(problem), former, []);
  if (entries.length <= problem.maxEvaluations) return entries;
  throw invalid(
    `maxEvaluations is ${problem.maxEvaluations}, but resume already holds ${entries.length} evaluations. ` +
      "They count too, so raise it.",
  );
}
