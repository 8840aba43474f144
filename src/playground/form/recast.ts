/** What is left of a problem when its solver, or its number of dimensions, changes. */

import { z } from "zod";
import { isRecord } from "../../check.js";
import { solverNamed } from "../../solvers/list.js";
import { isPlanar } from "../../solvers/scatter/schema.js";
import type { Data } from "../draft.js";
import { shapeOf } from "./shape.js";

export const ENVELOPE = ["solver", "description", "version", "$schema"];
/** Without one of these, the settings that are left describe nothing. */
const BODIES = ["particles", "mesh", "layers"];

function isFlat(data: Data, meshDimension: number | undefined): boolean {
  try {
    return isPlanar({ ...data, mesh: data.mesh && { dimension: meshDimension } });
  } catch {
    return false;
  }
}

export const hasBothDimensions = ({ solver }: Data): boolean => solverNamed(solver)?.schemas.length === 2;

/** The schema of the problem's solver, for its number of dimensions. */
export function schemaOf(data: Data, meshDimension?: number): z.ZodObject {
  const schema = solverNamed(data.solver)?.schemas[hasBothDimensions(data) && isFlat(data, meshDimension) ? 1 : 0];
  return schema ? (shapeOf(schema).core as z.ZodObject) : z.object({});
}

/** Without the settings that suit only `before`. One that suits neither may name a file or be half typed, and stays. */
export function carriedOver(data: Data, before: z.ZodObject, after: z.ZodObject): Data {
  const suits = ({ shape }: z.ZodObject, key: string): boolean =>
    Object.hasOwn(shape, key) && shape[key].safeParse(data[key]).success;
  const stays = (key: string): boolean =>
    Object.hasOwn(after.shape, key) && !(shapeOf(after.shape[key]).core instanceof z.ZodNever)
      ? suits(after, key) || !suits(before, key)
      : !Object.hasOwn(before.shape, key);
  return Object.fromEntries(Object.entries(data).filter(([key]) => ENVELOPE.includes(key) || stays(key)));
}

/** The problem for another solver. If that takes none of its bodies, the first of its `examples` stands in. */
export function withSolver(data: Data, solver: string, examples: Data[], meshDimension?: number): Data {
  const { description, ...problem } = data;
  const own =
    description === undefined || examples.some((one) => one.description === description) ? {} : { description };
  const former = solverNamed(problem.solver);
  if (solverNamed(solver)?.hasBase && !("base" in problem)) {
    const aim = solverNamed(solver)?.isSearch && { objective: structuredClone(former?.objective) };
    return { solver, ...own, base: problem, parameters: {}, ...aim };
  }
  if (former?.hasBase && isRecord(problem.base))
    return withSolver({ ...problem.base, ...own }, solver, examples, meshDimension);
  const renamed = { ...problem, ...own, solver };
  // The old name may be misspelt, and then the rest is already meant for this solver.
  if (!former || problem.solver === solver) return renamed;
  const kept = carriedOver(renamed, schemaOf(problem, meshDimension), schemaOf(renamed, meshDimension));
  // A tolerance that takes a moment elsewhere would take a pulse minutes.
  if (solverNamed(solver)?.hasCostlyTolerance) delete kept.tolerance;
  const example = examples.find((one) => one.solver === solver);
  return BODIES.some((key) => key in kept) || !example ? kept : structuredClone(example);
}
