import { z } from "zod";
import { checkMemory } from "../backend/memory.js";
import { bytesOf, unpackDoubles } from "../backend/packed.js";
import { inPercent } from "../backend/progress.js";
import { solve } from "../backend/solve.js";
import type { numerics } from "../backend/wire.js";
import { check } from "../check.js";
import type { Controls, Result, Stats } from "../results.js";
import { doublesSchema } from "./arrays.js";
import { bytesFor, checkMatrix, countingHint, matrixKeys, packedMatrix, sizeOf } from "./sparse-matrix.js";

const KRYLOV_METHODS = ["cg", "cocg", "gmres"] as const;
const DEFAULT_RESTART = 50;
export const DEFAULT_TOLERANCE = 1e-10;
/** A larger round-off in the residual means that the matrix is as good as singular. */
const MOST_ROUND_OFF = 1e-3;

export const sparseSchema = z
  .strictObject({
    matrix: matrixKeys.matrix,
    rhs: doublesSchema.describe("The right-hand side"),
    complex: matrixKeys.complex,
    method: z.enum([...KRYLOV_METHODS, "jacobi", "gauss-seidel", "direct"]).default("direct"),
    preconditioner: z
      .enum(["none", "jacobi", "ssor", "ilu"])
      .optional()
      .describe('For cg, cocg and gmres. By default "ilu" is tried, and then "none" if that fails'),
    tolerance: z
      .number()
      .positive()
      .lt(1)
      .optional()
      .describe(
        'On the residual |rhs − A x| / |rhs|. The default is 1e-10, or for "direct" what round-off leaves if that is more',
      ),
    maxIterations: z
      .int()
      .min(1)
      .max(1e9)
      .optional()
      .describe("The default is 10 000, or ten times the number of rows if that is more"),
    restart: z.int().min(1).max(1e4).optional().describe("The steps of gmres between restarts. The default is 50"),
  })
  .superRefine(({ matrix, rhs, complex, method, preconditioner, restart }, context) => {
    const fault = (path: string[], message: string): void => context.addIssue({ code: "custom", path, message });
    checkMatrix({ matrix, complex }, fault);
    const rows = sizeOf(matrix);
    if (rhs.length !== (complex ? 2 : 1) * rows)
      fault(["rhs"], `has ${rhs.length} numbers for ${rows} rows. ${countingHint(complex)}`);
    if (preconditioner && !KRYLOV_METHODS.some((name) => name === method)) {
      fault(["preconditioner"], `is given, but the method "${method}" takes none. Use "cg", "cocg" or "gmres".`);
    }
    if (restart && method !== "gmres") fault(["restart"], `is given, but only the method "gmres" restarts.`);
  });

/** The system A x = rhs, and how to solve it. */
export type SparseProblem = z.input<typeof sparseSchema>;

/** The result of `solveSparse`. */
export interface SparseSolution extends Result {
  solution: Float64Array;
  /** |rhs − A x| / |rhs|, computed from the solution itself. */
  residual: number;
  /** The residual again, which is what `tolerance` bounds. The error of x can be larger by the condition number. */
  errorEstimate: number;
  converged: boolean;
}

/**
 * Solves a sparse linear system, real or complex.
 *
 * "cg" needs a Hermitian definite matrix, "cocg" one that equals its transpose, and "jacobi" and "gauss-seidel" a
 * dominant diagonal. "gmres" and "direct" take any regular matrix.
 *
 * @example
 * const matrix = { rowStart: [0, 2, 4], columns: [0, 1, 0, 1], values: [2, -1, -1, 2] };
 * const { solution } = await solveSparse({ matrix, rhs: [1, 1], method: "cg" });
 *
 * @throws {OseenError} `INVALID_INPUT`, also for a singular matrix; `TOO_LARGE`; `NOT_CONVERGED` if an iteration
 * diverges. One that only runs out of steps returns `converged: false`.
 */
export async function solveSparse(input: SparseProblem, controls: Controls = {}): Promise<SparseSolution> {
  const { matrix, rhs, complex, method, preconditioner, ...limits } = check(sparseSchema, input);
  const unknowns = sizeOf(matrix);
  const {
    tolerance = DEFAULT_TOLERANCE,
    restart = DEFAULT_RESTART,
    maxIterations = Math.min(1e9, Math.max(1e4, 10 * unknowns)),
  } = limits;
  return solve(controls, async (kernels) => {
    const vectors = 12 + (method === "gmres" ? Math.min(restart, unknowns) : 0);
    const bytes = bytesFor(matrix) + vectors * rhs.byteLength;
    const remedy = method === "gmres" ? "Lower restart" : "Use a smaller matrix";
    checkMemory(`A matrix of ${unknowns} rows`, bytes, kernels.memoryLimit, remedy);
    const memoryLimit = kernels.memoryLimit - bytes;
    const settings = { method, preconditioner, tolerance, maxIterations, restart, memoryLimit };
    const request = { matrix: packedMatrix({ matrix, complex }), load: bytesOf(rhs), settings };
    const onProgress = inPercent(kernels, method);
    const reply = await kernels.call("sparse", request, { bytes, onProgress });
    onProgress(1);
    const takesRoundOff = method === "direct" && limits.tolerance === undefined;
    return toSolution(kernels.stats(), reply, { tolerance, maxIterations, takesRoundOff, unknowns });
  });
}

interface Demands {
  tolerance: number;
  maxIterations: number;
  /** No vector of doubles does better than round-off, so a direct solve that nothing more was asked of is done there. */
  takesRoundOff: boolean;
  unknowns: number;
}

export function toSolution(
  stats: Pick<Stats, "backend" | "seconds">,
  reply: numerics.SparseReply,
  demands: Demands,
): SparseSolution {
  const [{ solution, residual, roundOff, iterations }, { tolerance, maxIterations, takesRoundOff, unknowns }] = [
    reply,
    demands,
  ];
  const converged = residual <= tolerance || (takesRoundOff && residual <= roundOff && roundOff <= MOST_ROUND_OFF);
  const cause =
    iterations >= maxIterations
      ? "Raise maxIterations, or use another method."
      : "It has stopped falling: the matrix may be singular or too ill-conditioned for that tolerance.";
  return {
    solution: unpackDoubles(solution),
    residual,
    errorEstimate: residual,
    converged,
    warnings: converged
      ? []
      : [`The residual is ${residual.toExponential(1)}, above the tolerance ${tolerance}. ${cause}`],
    stats: { ...stats, unknowns, iterations },
  };
}
