import { unit, type Vector } from "../../../geometry/vector.js";
import { unitWave } from "../../../geometry/wave.js";
import { listWavelengths } from "../../../materials/wavelengths.js";
import { checkProbes } from "../limits.js";
import { type Bodies, evaluateBodies } from "./bodies.js";
import type { CheckedProblem, Dipole, Wave } from "./schema.js";

/** `Problem` of crates/fem. */
export interface Request extends Pick<CheckedProblem, "tolerance" | "method">, Pick<Bodies, "kinds" | "particles"> {
  wavelengths: number[];
  medium: number[];
  light: { wave: Wave } | { dipole: Dipole };
  probes: Vector[];
}

/** The checked problem, the request to the kernels, and what else the result needs. */
export interface PreparedProblem extends Omit<Bodies, "kinds" | "particles"> {
  problem: CheckedProblem;
  request: Request;
}

function normalised(light: Wave | Dipole): Request["light"] {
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
