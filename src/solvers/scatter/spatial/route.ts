/** The choice between the two routes in three dimensions: that for bodies of revolution, and that for any shape. */

import { solve } from "../../../backend/solve.js";
import { invalid, OseenError } from "../../../errors.js";
import { beyondSolids } from "../../../geometry/scatterer.js";
import { isSurface } from "../../../mesh/schema.js";
import type { Controls } from "../../../results.js";
import type { ScatterEmission, ScatterLoss, ScatterSpectrum } from "../result.js";
import { prepareRevolution, solveRevolution } from "./revolution.js";
import type { Experiment } from "./schema.js";

/** The keys of `method` that mean nothing for bodies of revolution. */
export const VOLUME_KEYS = ["boundary", "solver", "outer", "symmetry"] as const;

/** Whether `method` has any key besides `route`. */
export const hasOverrides = ({ method: { route: _, ...overrides } }: Experiment): boolean =>
  Object.values(overrides).some((value) => value !== undefined);

/** The first thing in a problem that is beyond plain solids and meshes of solid cells in open space, as a clause. */
export function beyondShells(problem: Experiment): string | undefined {
  const key = (["substrate", "collection", "curveFacets"] as const).find((name) => problem[name]);
  if (key) return `${key} is given`;
  if (problem.mesh && isSurface(problem.mesh)) return "mesh is a closed surface";
  const features = (problem.particles ?? []).map(beyondSolids);
  const index = features.findIndex(Boolean);
  return index < 0 ? undefined : `particles[${index}] ${features[index]}`;
}

/** The first thing in a problem that only the 3-D route can do, as a clause. */
function volumeFeature({ mesh, method }: Experiment): string | undefined {
  if (mesh) return "mesh is given";
  if (method.route === "3d") return 'method.route is "3d"';
  const key = VOLUME_KEYS.find((name) => method[name] !== undefined);
  return key && `method.${key} is given`;
}

const FORCED = 'method.route is "revolution"';

function withoutAxis(fault: string, { substrate }: Experiment): OseenError {
  const axis = substrate === undefined ? "one axis" : "one upright axis";
  return invalid(
    `${FORCED}, which needs bodies of revolution on ${axis}, but ${fault}. Put all particles on ${axis}, or leave that out.`,
  );
}

export type Scattered = ScatterSpectrum | ScatterEmission | ScatterLoss;

const isRefusal = (error: unknown): boolean =>
  error instanceof OseenError && ["INVALID_INPUT", "TOO_LARGE"].includes(error.code);

/** What `second` gives if the first attempt was refused. If that refuses too, its reason is the one that counts. */
export const unlessRefused = <Result>(attempt: Promise<Result>, second: () => Promise<Result>): Promise<Result> =>
  attempt.catch((error: unknown) => (isRefusal(error) ? second() : Promise.reject(error)));

/** Takes the route for bodies of revolution if that suits the problem, and `other` if not. */
export async function onAxisOr(
  other: () => Promise<Scattered>,
  problem: Experiment,
  controls: Controls,
): Promise<Scattered> {
  const [isForced, rival] = [problem.method.route === "revolution", volumeFeature(problem)];
  if (isForced && rival) {
    throw invalid(
      `${FORCED}, which needs the route for bodies of revolution, but ${rival}, which needs the 3-D route. Leave one out.`,
    );
  }
  const isPlain = !isForced && !beyondShells(problem);
  if (rival || (isPlain && hasOverrides(problem))) return other();

  const prepared = prepareRevolution(problem);
  const attempt = solve(controls, async (kernels) => {
    const request = { ...prepared.request, memoryLimit: kernels.memoryLimit };
    const survey = await kernels.call("revolution.survey", request);
    if ("noAxis" in survey && isForced) throw withoutAxis(survey.noAxis, problem);
    if ("noAxis" in survey || (survey.hasAxis.isSparse && isPlain)) return undefined;
    return solveRevolution(kernels, { ...prepared, request }, survey.hasAxis);
  });
  // Shells around plain solids hold no empty space, so they may take what this route refuses.
  return (await (isPlain ? unlessRefused(attempt, other) : attempt)) ?? other();
}
