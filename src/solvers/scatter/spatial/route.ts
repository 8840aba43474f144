/** The choice between the two routes in three dimensions: that for bodies of revolution, and that for any shape. */

import { solve } from "../../../backend/solve.js";
import { invalid, OseenError } from "../../../errors.js";
import { beyondSolids } from "../../../geometry/scatterer.js";
import type { Controls } from "../../../results.js";
import type { ScatterEmission, ScatterLoss, ScatterSpectrum } from "../result.js";
import { prepareRevolution, solveRevolution } from "./revolution.js";
import type { Experiment } from "./schema.js";

/** The keys of `method` that mean nothing for bodies of revolution. */
export const VOLUME_KEYS = ["boundary", "solver", "outer", "symmetry"] as const;

/** The first thing in a problem that only the route for bodies of revolution can do, as a clause. */
function revolutionFeature(problem: Experiment): string | undefined {
  const key = (["substrate", "collection"] as const).find((name) => problem[name]);
  if (key) return `${key} is given`;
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

function withoutAxis(need: string, fault: string, { substrate }: Experiment): OseenError {
  const [axis, remedy] =
    substrate === undefined
      ? ["one axis", "Put all particles on one axis, or leave that out"]
      : ["one upright axis", "Put all particles on one upright axis, or use a lattice of them in diffract"];
  return invalid(`${need}, which needs bodies of revolution on ${axis}, but ${fault}. ${remedy}.`);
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
  const { route, ...overrides } = problem.method;
  const forced = route === "revolution" ? 'method.route is "revolution"' : undefined;
  const [need, rival] = [revolutionFeature(problem) ?? forced, volumeFeature(problem)];
  if (need && rival) {
    throw invalid(
      `${need}, which needs the route for bodies of revolution, but ${rival}, which needs the 3-D route. Leave one out.`,
    );
  }
  if (rival || (!need && Object.values(overrides).some((value) => value !== undefined))) return other();

  const prepared = prepareRevolution(problem);
  const attempt = solve(controls, async (kernels) => {
    const request = { ...prepared.request, memoryLimit: kernels.memoryLimit };
    const survey = await kernels.call("revolution.survey", request);
    if ("noAxis" in survey && need) throw withoutAxis(need, survey.noAxis, problem);
    if ("noAxis" in survey || (survey.hasAxis.isSparse && !need)) return undefined;
    return solveRevolution(kernels, { ...prepared, request }, survey.hasAxis);
  });
  // The other routes mesh no empty space, so they may take what this one refuses.
  return (await (need ? attempt : unlessRefused(attempt, other))) ?? other();
}
