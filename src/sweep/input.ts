import { z } from "zod";
import { controlsSchema as commonSchema } from "../backend/solve.js";
import { check } from "../check.js";
import { invalid, type OseenError, type Path } from "../errors.js";
import { DEEPEST_NESTING, unwrap } from "../jobs/problem-file.js";
import { pathText, show } from "../wording.js";
import { Grid, type Job } from "./grid.js";

const shardSchema = z.tuple([z.int().min(0), z.int().min(1)]).refine(([share, shares]) => share <= shares, {
  error: ({ input }) => `is ${show(input)}, but of N shares the first is 1 and the last is N.`,
});

const controlsSchema = commonSchema
  .extend({
    out: z.string().min(1).optional(),
    shard: shardSchema.optional(),
    retry: z.boolean().default(false),
    merge: z.boolean().default(false),
    plot: z.string().optional(),
    collect: z.boolean().default(true),
  })
  .superRefine(({ out, shard, retry, merge, collect }, context) => {
    const fault = (message: string): void => context.addIssue({ code: "custom", message });
    if (merge && (shard || retry)) fault("has merge, which solves nothing, so leave out shard and retry.");
    if (out === undefined && (merge || !collect)) fault("has no out, so nothing would come of it. Give a folder.");
  });

export type CheckedControls = z.output<typeof controlsSchema>;

export const checkControls = (controls: unknown): CheckedControls => check(controlsSchema, controls, ["controls"]);

/** A copy that later changes by the caller do not reach. Only plain data has a key and can go to another process. */
function plainCopy(value: unknown, path: Path): unknown {
  const refuse = (fault: string): OseenError => invalid(`${pathText(path.slice(0, 8))} ${fault}`);
  if (["string", "number", "boolean", "undefined"].includes(typeof value) || value === null) return value;
  if (path.length > DEEPEST_NESTING) throw refuse("is nested without end. Remove the part that contains itself.");
  if (value instanceof Float64Array) return Array.from(value);
  if (Array.isArray(value)) {
    return value.map((item, i) => (typeof item === "number" ? item : plainCopy(item, [...path, i])));
  }
  if (Object.prototype.toString.call(value) !== "[object Object]") {
    throw refuse(`is ${show(value)}, but a sweep takes plain data, as in a problem file.`);
  }
  return Object.fromEntries(
    Object.entries(value as object).map(([key, item]) => [key, plainCopy(item, [...path, key])]),
  );
}

export interface CheckedSweep {
  about: { solver: string; description: string | undefined };
  base: Job;
  vary: unknown;
  grid: Grid;
}

/** @throws {OseenError} `INVALID_INPUT`; `TOO_LARGE` for too many points. */
export function checkSweep(input: unknown): CheckedSweep {
  const { solver, description, problem } = unwrap(input, "The sweep");
  const { vary, ...rest } = plainCopy(problem, []) as Job;
  const base = { solver, ...rest };
  return { about: { solver, description }, base, vary, grid: new Grid(base, vary) };
}
