import { z } from "zod";
import { check } from "../../check.js";
import { invalid, type OseenError } from "../../errors.js";
import { pathText, show } from "../../wording.js";
import type { CheckedProblem } from "./schema.js";

/** Raise this when the format changes, or when an algorithm would ask for other designs than before. */
const CHECKPOINT_VERSION = 1;

const point = z.array(z.number().min(0).max(1));

const entrySchema = z.union([
  z.strictObject({
    point,
    values: z.array(z.number()).min(1),
    constraints: z.array(z.number()).optional(),
    converged: z.literal(false).optional(),
  }),
  z.strictObject({ point, error: z.string() }),
]);

/** One call of the objective, at a point of the unit box. */
export type Entry = z.output<typeof entrySchema>;

const versionSchema = z.looseObject({
  version: z.literal(CHECKPOINT_VERSION, {
    error: ({ input }) =>
      typeof input === "number"
        ? `is ${input}, but this oseen resumes checkpoints of version ${CHECKPOINT_VERSION}. Use the oseen that wrote it.`
        : "is missing. Pass the checkpoint of a result, or one that onCheckpoint was given.",
  }),
});

const checkpointSchema = z.strictObject({
  version: z.number(),
  problem: z.record(z.string(), z.unknown()),
  entries: z.array(entrySchema),
});

/** Plain JSON: the settings that steer a search, and every evaluation so far. Resuming replays the search on them. */
export type Checkpoint = z.output<typeof checkpointSchema>;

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
