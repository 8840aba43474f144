import type { fem, revolution } from "../../../backend/wire.js";
import { asSolid } from "../../../geometry/scatterer.js";
import { unit } from "../../../geometry/vector.js";
import { polarizationOf, unitWave } from "../../../geometry/wave.js";
import { listWavelengths } from "../../../materials/wavelengths.js";
import { checkProbes } from "../limits.js";
import { kernelTolerance } from "../powers.js";
import { type Bodies, evaluateBodies } from "./bodies.js";
import type { CheckedProblem, Dipole, Experiment, Wave } from "./schema.js";

type CommonRequest = Pick<fem.Problem, "wavelengths" | "probes" | "tolerance"> & {
  light: fem.Light | revolution.Light;
};

/** The checked problem, the request to the kernels, and what else the result needs. */
export interface Prepared<Request extends CommonRequest> extends Omit<Bodies, "kinds" | "particles"> {
  problem: Experiment;
  request: Request;
}

/** On either route. */
export type PreparedProblem = Prepared<CommonRequest>;

export const isUnpolarized = ({ light }: Experiment): boolean =>
  "polarization" in light && light.polarization === "unpolarized";

/** With unit vectors. Unpolarised light is given as its p wave. */
export function normalised(light: Wave | Dipole): fem.Light {
  if ("position" in light) return { dipole: { ...light, orientation: unit(light.orientation) } };
  const { direction, polarization: given } = light;
  const polarization = typeof given === "string" ? polarizationOf(given === "s" ? "s" : "p", direction) : given;
  return { wave: unitWave({ direction, polarization }) };
}

/** Evaluates the materials at the problem's wavelengths. Its particles must be solids of every solver. */
export function prepare(problem: CheckedProblem): Prepared<fem.Problem> {
  const [{ light, probes = [] }, tolerance] = [problem, kernelTolerance(problem)];
  const [wavelengths, { route: _, ...method }] = [listWavelengths(problem.wavelengths), problem.method];
  checkProbes(probes.length, wavelengths);
  const solids = { ...problem, particles: problem.particles?.map(asSolid) };
  const { medium, kinds, particles, ...rest } = evaluateBodies(solids, wavelengths);
  const request = { wavelengths, medium, kinds, particles, light: normalised(light), probes, tolerance, method };
  return { problem, request, ...rest };
}
