import type { fem } from "../../../backend/wire.js";
import { asSolid } from "../../../geometry/scatterer.js";
import { listWavelengths } from "../../../materials/wavelengths.js";
import { checkProbes } from "../limits.js";
import { kernelTolerance } from "../powers.js";
import { type Bodies, evaluateBodies } from "./bodies.js";
import { wantedOf } from "./experiment-keys.js";
import { kernelLight } from "./light.js";
import type { Experiment } from "./schema.js";

type CommonRequest = Pick<
  fem.Problem,
  "wavelengths" | "light" | "probes" | "magnetic" | "surface" | "wanted" | "tolerance"
>;

/** The checked problem, the request to the kernels, and what else the result needs. */
export interface Prepared<Request extends CommonRequest> extends Omit<Bodies, "kinds" | "particles"> {
  problem: Experiment;
  request: Request;
}

/** On any route. */
export type PreparedProblem = Prepared<CommonRequest>;

export const isUnpolarized = ({ light }: Experiment): boolean =>
  "polarization" in light && light.polarization === "unpolarized";

/** What every route is asked. */
export function commonRequest(problem: Experiment): CommonRequest {
  const [{ probes = [], magnetic = false, surface = false }, wavelengths] = [
    problem,
    listWavelengths(problem.wavelengths),
  ];
  checkProbes(probes.length, wavelengths);
  const light = problem.orientation ? "random" : kernelLight(problem);
  return {
    wavelengths,
    light,
    probes,
    magnetic,
    surface,
    wanted: wantedOf(problem),
    tolerance: kernelTolerance(problem),
  };
}

/** Evaluates the materials at the problem's wavelengths. Its particles must be solids of every solver. */
export function prepare(problem: Experiment): Prepared<fem.Problem> {
  const [common, { route: _, ...method }] = [commonRequest(problem), problem.method];
  const solids = { ...problem, particles: problem.particles?.map(asSolid) };
  const { medium, kinds, particles, ...rest } = evaluateBodies(solids, common.wavelengths);
  return { problem, request: { ...common, medium, kinds, particles, method }, ...rest };
}
