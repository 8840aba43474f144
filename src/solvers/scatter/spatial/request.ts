import type { fem } from "../../../backend/wire.js";
import { unit } from "../../../geometry/vector.js";
import { unitWave } from "../../../geometry/wave.js";
import { listWavelengths } from "../../../materials/wavelengths.js";
import { checkProbes } from "../limits.js";
import { type Bodies, evaluateBodies } from "./bodies.js";
import type { CheckedProblem, Dipole, Wave } from "./schema.js";

/** The checked problem, the request to the kernels, and what else the result needs. */
export interface PreparedProblem extends Omit<Bodies, "kinds" | "particles"> {
  problem: CheckedProblem;
  request: fem.Problem;
}

function normalised(light: Wave | Dipole): fem.Light {
  if ("position" in light) return { dipole: { ...light, orientation: unit(light.orientation) } };
  return { wave: unitWave(light) };
}

/** Evaluates the materials at the problem's wavelengths. */
export function prepare(problem: CheckedProblem): PreparedProblem {
  const { light, probes = [], tolerance, method } = problem;
  const wavelengths = listWavelengths(problem.wavelengths);
  checkProbes(probes.length, wavelengths);
  const { medium, kinds, particles, ...rest } = evaluateBodies(problem, wavelengths);
  const request = { wavelengths, medium, kinds, particles, light: normalised(light), probes, tolerance, method };
  return { problem, request, ...rest };
}
