import { inPercent } from "../../backend/progress.js";
import { solve } from "../../backend/solve.js";
import type { fem } from "../../backend/wire.js";
import { check } from "../../check.js";
import type { Frame } from "../../geometry/frame.js";
import { listWavelengths } from "../../materials/wavelengths.js";
import type { Controls, Result, Stats } from "../../results.js";
import { type Miss, shortfall } from "../../shortfall.js";
import { withInputWarnings } from "../../warnings/input.js";
import { edgeWarnings, evaluateBodies } from "../scatter/spatial/bodies.js";
import { type CheckedProblem, type PolarizabilityProblem, polarizabilitySchema } from "./schema.js";

type Complex = [number, number];

/** The result of `polarizability`. */
export interface Polarizability extends Result {
  wavelengths: number[];
  /** In nm³, as `[wavelength][row][column]` of `[re, im]`. The dipole moment is ε₀ n² times this, times the field. */
  tensor: Complex[][][];
  /** Per wavelength, relative to the Frobenius norm of the tensor. */
  errorEstimate: number[];
  converged: boolean;
  stats: Stats & { order: number; cells: number };
}

const AXES = [0, 1, 2] as const;

/** From nine entries in a particle's own axes to a tensor in space. `sign` is that of the imaginary parts. */
function inSpace(own: Complex[], frame: Frame, sign: number): Complex[][] {
  const entry = (row: 0 | 1 | 2, column: 0 | 1 | 2, part: 0 | 1): number =>
    AXES.flatMap((i) => AXES.map((j) => frame[i][row] * frame[j][column] * (own[3 * i + j] as Complex)[part])).reduce(
      (sum, term) => sum + term,
    );
  // Adding 0 turns −0 into 0.
  return AXES.map((row) => AXES.map((column) => [entry(row, column, 0) + 0, sign * entry(row, column, 1) + 0]));
}

/**
 * The electric polarisability tensor of a particle that is much smaller than the wavelength, in nm³.
 * A sphere's is 3 V (ε − 1) / (ε + 2), with ε relative to the medium.
 *
 * @example
 * const { tensor } = await polarizability({
 *   particles: [{ shape: "box", size: [10, 10, 20], rounding: 2, material: "Au" }],
 *   wavelengths: [600],
 * });
 * tensor[0][2][2]; // [re, im] along z
 *
 * @throws {OseenError} `MATERIAL_RANGE` if a material has no data at one of the wavelengths.
 */
export async function polarizability(input: PolarizabilityProblem, controls: Controls = {}): Promise<Polarizability> {
  return withInputWarnings(check(polarizabilitySchema, input), (problem) => solveStatic(problem, controls));
}

async function solveStatic(problem: CheckedProblem, controls: Controls): Promise<Polarizability> {
  const { mesh, tolerance, convention } = problem;
  const wavelengths = listWavelengths(problem.wavelengths);
  const { medium, ...bodies } = evaluateBodies(problem, wavelengths);
  const [{ geometry, materials }, { axes }] = [bodies.kinds[0] as fem.Kind, bodies.particles[0] as fem.Particle];
  const eps = medium.map((n, i) =>
    materials.map((material) => (material?.eps[i]?.map((part) => part / n ** 2) as Complex | undefined) ?? null),
  );

  return solve(controls, async (kernels) => {
    const onProgress = inPercent(kernels, "raising the order");
    const { memoryLimit } = kernels;
    // The kernel chooses its own orders, and on an imported mesh those may take all the memory that it is allowed.
    const { lines, obstacle, ...sizes } = await kernels.call(
      "polarizability",
      { geometry, eps, tolerance, memoryLimit },
      { bytes: mesh ? memoryLimit : 0, onProgress },
    );
    onProgress(1);
    const errorEstimate = lines.map((line) => line.errorEstimate);
    const misses = errorEstimate.flatMap((estimate, i): Miss[] =>
      estimate > tolerance ? [[estimate, wavelengths[i] as number]] : [],
    );
    const missed = obstacle === null ? [] : [`${shortfall(tolerance, wavelengths.length, misses)} ${obstacle}`];
    return {
      wavelengths,
      tensor: lines.map((line) => inSpace(line.tensor, axes, convention === "physics" ? -1 : 1)),
      errorEstimate,
      converged: obstacle === null,
      warnings: [...missed, ...bodies.warnings, ...(await edgeWarnings(kernels, { ...bodies, wavelengths, medium }))],
      stats: { ...kernels.stats(), ...sizes },
    };
  });
}
