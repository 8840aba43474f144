import { unit, type Vector } from "../../../geometry/vector.js";
import { unitWave } from "../../../geometry/wave.js";
import { surroundingsOf } from "../../../materials/medium.js";
import { listWavelengths } from "../../../materials/wavelengths.js";
import { checkProbes } from "../limits.js";
import { type Bodies, builtIn, imported } from "./bodies.js";
import type { CheckedProblem, Dipole, Wave } from "./schema.js";

/** `Problem` of crates/fem. */
export interface Request extends Pick<CheckedProblem, "tolerance" | "method">, Pick<Bodies, "kinds" | "particles"> {
  wavelengths: number[];
  medium: number[];
  light: { wave: Wave } | { dipole: Dipole };
  probes: Vector[];
}

/** A request, with what is needed to present its result. */
export interface Setting extends Omit<Bodies, "kinds" | "particles"> {
  problem: CheckedProblem;
  request: Request;
}

function normalised(light: Wave | Dipole): Request["light"] {
  if ("position" in light) return { dipole: { ...light, orientation: unit(light.orientation) } };
  return { wave: unitWave(light) };
}

/** Evaluates the materials at the problem's wavelengths. */
export function prepare(problem: CheckedProblem): Setting {
  const { mesh, regions, light, probes = [], tolerance, method } = problem;
  const wavelengths = listWavelengths(problem.wavelengths);
  checkProbes(probes.length, wavelengths);
  const surroundings = surroundingsOf(problem.medium, wavelengths);
  const medium = surroundings.index;
  const { kinds, particles, ...rest } = mesh
    ? imported({ mesh, regions }, wavelengths, surroundings)
    : builtIn(problem.particles ?? [], wavelengths, medium);
  const request = { wavelengths, medium, kinds, particles, light: normalised(light), probes, tolerance, method };
  return { problem, request, ...rest };
}
