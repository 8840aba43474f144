/** The choice between the two routes in three dimensions: that for bodies of revolution, and that for any shape. */

import { solve } from "../../../backend/solve.js";
import { invalid, OseenError } from "../../../errors.js";
import { beyondSolids } from "../../../geometry/scatterer.js";
import type { Controls } from "../../../results.js";
import type { ScatterEmission, ScatterSpectrum } from "../result.js";
import { isUnpolarized } from "./request.js";
import { prepareRevolution, solveRevolution } from "./revolution.js";
import { scatterInVolume } from "./scatter.js";
import type { CheckedProblem } from "./schema.js";

/** The keys of `method` that mean nothing for bodies of revolution. */
const VOLUME_KEYS = ["boundary", "solver", "outer", "symmetry"] as const;

/** The first thing in a problem that only the route for bodies of revolution can do, as a clause. */
export function revolutionFeature(problem: CheckedProblem): string | undefined {
  const key = (["substrate", "collection"] as const).find((name) => problem[name] !== undefined);
  if (key) return `${key} is given`;
  if (isUnpolarized(problem)) return 'light.polarization is "unpolarized"';
  const features = (problem.particles ?? []).map(beyondSolids);
  const index = features.findIndex(Boolean);
  return index < 0 ? undefined : `particles[${index}] ${features[index]}`;
}

/** The first thing in a problem that only the 3-D route can do, as a clause. */
function volumeFeature({ mesh, method }: CheckedProblem): string | undefined {
  if (mesh) return "mesh is given";
  if (method.route === "3d") return 'method.route is "3d"';
  const key = VOLUME_KEYS.find((name) => method[name] !== undefined);
  return key && `method.${key} is given`;
}

function withoutAxis(need: string, fault: string, { substrate }: CheckedProblem): OseenError {
  const [axis, remedy] =
    substrate === undefined
      ? ["one axis", "Put all particles on one axis, or leave that out"]
      : ["one upright axis", "Put all particles on one upright axis, or use a lattice of them in diffract"];
  return invalid(`${need}, which needs bodies of revolution on ${axis}, but ${fault}. ${remedy}.`);
}

/** `scatter` in three dimensions. */
export async function scatterInSpace(
  problem: CheckedProblem,
  controls: Controls,
): Promise<ScatterSpectrum | ScatterEmission> {
  const { route, ...overrides } = problem.method;
  const need = revolutionFeature(problem) ?? (route === "revolution" ? 'method.route is "revolution"' : undefined);
  const rival = volumeFeature(problem);
  if (need && rival) {
    throw invalid(
      `${need}, which needs the route for bodies of revolution, but ${rival}, which needs the 3-D route. Leave one out.`,
    );
  }
  if (rival || (!need && Object.values(overrides).some((value) => value !== undefined)))
    return scatterInVolume(problem, controls);

  const prepared = prepareRevolution(problem);
  const attempt = solve(controls, async (kernels) => {
    const request = { ...prepared.request, memoryLimit: kernels.memoryLimit };
    const survey = await kernels.call("revolution.survey", request);
    if ("noAxis" in survey && need) throw withoutAxis(need, survey.noAxis, problem);
    if ("noAxis" in survey || (survey.hasAxis.isSparse && !need)) return undefined;
    return solveRevolution(kernels, { ...prepared, request }, survey.hasAxis);
  });
  // The 3-D route meshes no empty space, so it may take what this one refuses.
  const result = await attempt.catch((error: unknown) => {
    const isRefusal = error instanceof OseenError && ["INVALID_INPUT", "TOO_LARGE"].includes(error.code);
    if (need || !isRefusal) throw error;
  });
  return result ?? scatterInVolume(problem, controls);
}
