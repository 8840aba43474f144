/** The far field of the finite elements, with its amplitude and Mueller matrices. */

import { unpackDoubles } from "../../../backend/packed.js";
import type { Kernels } from "../../../backend/solve.js";
import type { fem } from "../../../backend/wire.js";
import { unit } from "../../../geometry/vector.js";
import { polarizationOf } from "../../../geometry/wave.js";
import type { Pattern } from "../result.js";
import { anglesOf, toMatrices, toPattern } from "./fields.js";
import { isUnpolarized, type PreparedProblem } from "./request.js";

/** `amplitudes` is indexed by wavelength. The matrices need both polarisations, so only unpolarised light gives them. */
export async function patternOf(
  kernels: Kernels,
  prepared: PreparedProblem & { request: Pick<fem.Problem, "medium"> },
  amplitudes: Uint8Array[],
): Promise<Pattern> {
  const [{ problem, request }, angles] = [prepared, anglesOf(prepared)];
  const pattern = toPattern(prepared, angles, amplitudes.map(unpackDoubles));
  if (!problem.pattern?.mueller || !isUnpolarized(problem) || !("direction" in problem.light)) return pattern;
  const direction = unit(problem.light.direction);
  const wavenumber = (i: number): number =>
    (2 * Math.PI * (request.medium[i] as number)) / (request.wavelengths[i] as number);
  const matrices = await kernels.call("experiment.matrices", {
    ...angles,
    direction,
    polarizations: [polarizationOf("p", direction), polarizationOf("s", direction)],
    patterns: amplitudes.map((values, i): [number, Uint8Array] => [wavenumber(i), values]),
  });
  return { ...pattern, ...toMatrices(problem, matrices) };
}
