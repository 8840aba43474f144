/** The steps around the solves of single particles, which `scatter` and `mie` share: from the check to the absorbance. */

import { check } from "../../check.js";
import { type Varied, withGradient } from "../../gradient/gradient.js";
import type { Controls } from "../../results.js";
import { withInputWarnings } from "../../warnings/input.js";
import { differentiable } from "./gradient.js";
import { type CheckedProblem, planarSchema } from "./planar/schema.js";
import type { ScatterResult } from "./quantities.js";
import { checkSpatial } from "./schema.js";
import { withAbsorbance } from "./spatial/cuvette.js";
import { withSurfaceDamping } from "./spatial/damping.js";
import { type Experiment, spatialSchema } from "./spatial/schema.js";
import { type Levels, withSpread } from "./spread.js";

async function outlined<Solved extends ScatterResult>(
  problem: CheckedProblem | Experiment,
  result: Solved,
): Promise<Solved> {
  if (!result.planes) return result;
  const { withOutlines } = await import("./outlines.js");
  return { ...result, planes: result.planes.map((plane) => withOutlines(problem, plane)) };
}

export function inPlane<Solved extends ScatterResult>(
  input: unknown,
  controls: Controls,
  levels: Levels,
  solveOne: (problem: CheckedProblem, controls: Controls) => Promise<Solved>,
): Promise<Solved> {
  const spread: typeof solveOne = ({ variations: _, ...problem }: Varied<CheckedProblem>, own) =>
    withSpread({ schema: planarSchema, levels }, problem, own, solveOne);
  return withInputWarnings(check(planarSchema, input), async (problem) =>
    outlined(
      problem,
      await withGradient(differentiable<CheckedProblem, Solved>(planarSchema), problem, controls, spread),
    ),
  );
}

export function inSpace<Solved extends ScatterResult>(
  input: unknown,
  controls: Controls,
  levels: Levels,
  solveOne: (problem: Experiment, controls: Controls) => Promise<Solved>,
): Promise<Solved> {
  // The damping follows the size through a spread.
  const damped: typeof solveOne = async (problem, own) => solveOne(await withSurfaceDamping(problem), own);
  const spread: typeof solveOne = async ({ variations = [], ...problem }: Varied<Experiment>, own) => {
    if (problem.spread) return withSpread({ schema: spatialSchema, levels }, problem, own, damped);
    const all = variations.map(async (one) => ({ ...one, problem: await withSurfaceDamping(one.problem) }));
    const varied: Varied<Experiment> = { ...(await withSurfaceDamping(problem)), variations: await Promise.all(all) };
    return solveOne(varied, own);
  };
  return withInputWarnings(checkSpatial(input), async (problem) => {
    const result = await withGradient(differentiable<Experiment, Solved>(spatialSchema), problem, controls, spread);
    return outlined(problem, withAbsorbance(problem, result));
  });
}
