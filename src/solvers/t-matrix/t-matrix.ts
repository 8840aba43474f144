import { unpackDoubles } from "../../backend/packed.js";
import { solve } from "../../backend/solve.js";
import type { experiment } from "../../backend/wire.js";
import { check } from "../../check.js";
import { indexOfLargest } from "../../numerics/lists.js";
import type { Controls, Result } from "../../results.js";
import { modesUpTo, type TMatrixData } from "../../t-matrix/modes.js";
import { withInputWarnings } from "../../warnings/input.js";
import { asTyped, rounded } from "../../wording.js";
import type { CrossSections, ScatterStats } from "../scatter/result.js";
import type { Experiment } from "../scatter/spatial/schema.js";
import { callWaves, prepareWaves } from "../scatter/spatial/waves.js";
import { accuracyOf, crossSectionsOf, dichroismOf } from "../scatter/spatial/waves-result.js";
import { type CheckedProblem, type TMatrixProblem, tMatrixSchema } from "./schema.js";

/** The result of `tMatrix`. Its cross sections are the means over all orientations, in nm², whatever the `degree`. */
export interface TMatrix extends TMatrixData, CrossSections, Result {
  /** Those in left light minus those in right light. */
  dichroism: CrossSections;
  /** Per wavelength, of the matrix over its Frobenius norm, and of each cross section. */
  errorEstimate: number[];
  /** Per wavelength, the Frobenius norm of the entries beyond `degree`, over that of all. */
  truncation: number[];
  converged: boolean;
  stats: Omit<ScatterStats, "route" | "solves">;
}

/**
 * The T-matrix of one particle or a cluster about the origin, in the convention of the `.tmat.h5` format.
 * A sphere's diagonal is minus Mie's a and b.
 *
 * @example
 * const { modes, matrices } = await tMatrix({
 *   particles: [{ shape: "rod", radius: 10, length: 60, material: "Au" }],
 *   medium: 1.33,
 *   wavelengths: [700],
 * });
 *
 * @throws {OseenError} `INVALID_INPUT`; `MATERIAL_RANGE`; `TOO_LARGE`.
 */
export async function tMatrix(input: TMatrixProblem, controls: Controls = {}): Promise<TMatrix> {
  return withInputWarnings(check(tMatrixSchema, input), (problem) => solveMatrix(problem, controls));
}

async function solveMatrix({ degree: given, ...problem }: CheckedProblem, controls: Controls): Promise<TMatrix> {
  const light: Experiment["light"] = { direction: [0, 0, 1], polarization: "unpolarized" };
  const waves = prepareWaves({ ...problem, light, orientation: "random", convention: "physics" });
  const request = { ...waves.request, wanted: { matrix: true, degree: given } };
  return solve(controls, async (kernels) => {
    const { reply, warnings } = await callWaves(kernels, { ...waves, request });
    const { degree, entries, truncation } = reply.matrices as experiment.Matrices;
    const [{ wavelengths, medium }, accuracy] = [request, accuracyOf({ ...waves, reply })];
    const worst = indexOfLargest(truncation);
    if (given !== undefined && (truncation[worst] as number) > problem.tolerance) {
      const share = `${rounded(truncation[worst] as number, 2)} of the matrix at ${asTyped(wavelengths[worst] as number)} nm`;
      warnings.push(`degree is ${given}, which leaves out ${share}. Raise it, or leave it to the tolerance.`);
    }
    return {
      ...{ wavelengths, medium, degree, modes: modesUpTo(degree), matrices: entries.map(unpackDoubles), truncation },
      ...crossSectionsOf(reply),
      dichroism: dichroismOf(reply),
      ...accuracy,
      warnings: [...accuracy.warnings, ...warnings],
      stats: { ...kernels.stats(), ...reply.work },
    };
  });
}
