/** LU factors that are kept for many right-hand sides. */
import { z } from "zod";
import { checkMemory } from "../backend/memory.js";
import { bytesOf } from "../backend/packed.js";
import { Resident } from "../backend/resident.js";
import { readReply, solve } from "../backend/solve.js";
import type { numerics } from "../backend/wire.js";
import { check } from "../check.js";
import type { Controls, Result } from "../results.js";
import { doublesSchema } from "./arrays.js";
import { DEFAULT_TOLERANCE, type SparseSolution, toSolution } from "./sparse.js";
import { bytesFor, checkMatrix, countingHint, matrixKeys, packedMatrix, sizeOf } from "./sparse-matrix.js";

/** On their way from the kernel to the plan, the factors are held this many times. */
const COPIES = 4;
const MOST_REFINEMENTS = 100;

const factorSchema = z
  .strictObject(matrixKeys)
  .superRefine((problem, context) =>
    checkMatrix(problem, (path, message) => context.addIssue({ code: "custom", path, message })),
  );

/** A sparse matrix, as `solveSparse` takes it. */
export type SparseMatrix = z.input<typeof factorSchema>;

/** The result of `factorSparse`. */
export interface SparseFactors extends Result {
  /** The memory that they take. */
  bytes: number;
  /** Solves for one right-hand side on the calling thread, as the direct method of `solveSparse` does. */
  solve(rhs: Float64Array | readonly number[]): SparseSolution;
  /** Frees them now. Otherwise that happens when they are garbage collected. */
  dispose(): void;
}

/**
 * Factorises a sparse matrix once, for any number of right-hand sides.
 *
 * @example
 * const factors = await factorSparse({ matrix: { rows: [0, 0, 1], columns: [0, 1, 1], values: [2, -1, 4] } });
 * const { solution } = factors.solve([1, 4]);
 *
 * @throws {OseenError} `INVALID_INPUT`, also for a singular matrix; `TOO_LARGE`.
 */
export async function factorSparse(input: SparseMatrix, controls: Controls = {}): Promise<SparseFactors> {
  const problem = check(factorSchema, input);
  const [unknowns, matrixBytes] = [sizeOf(problem.matrix), bytesFor(problem.matrix)];
  const loadSchema = doublesSchema.refine(({ length }) => length === (problem.complex ? 2 : 1) * unknowns, {
    error: `must have a number for each of the ${unknowns} rows. ${countingHint(problem.complex)}`,
  });
  const limits = { tolerance: DEFAULT_TOLERANCE, maxIterations: MOST_REFINEMENTS };
  const [resident, bytes, stats] = await solve(controls, async (kernels) => {
    checkMemory(`A matrix of ${unknowns} rows`, matrixBytes, kernels.memoryLimit, "Use a smaller matrix");
    // The kernel's limit counts the factors twice.
    const [matrix, memoryLimit] = [packedMatrix(problem), ((kernels.memoryLimit - matrixBytes) * 2) / COPIES];
    const factors = await kernels.call("sparse.factor", { matrix, memoryLimit }, { bytes: matrixBytes });
    const bytes = factors.indices.byteLength + factors.values.byteLength;
    const settings = { method: "direct", ...limits, restart: 1, memoryLimit } as const;
    const resident = await Resident.open(
      kernels,
      "Sparse",
      { matrix, factors, settings },
      { maker: "factorSparse", weigh: () => bytes },
    );
    kernels.report({ done: 1, total: 1, stage: "factors" });
    return [resident, bytes, kernels.stats()] as const;
  });
  return {
    bytes,
    solve(rhs) {
      const [start, load] = [performance.now(), bytesOf(check(loadSchema, rhs, ["rhs"]))];
      const reply = readReply<numerics.SparseReply>(resident.use((plan) => plan.solve(load)));
      const seconds = (performance.now() - start) / 1000;
      return toSolution({ ...stats, seconds }, reply, { ...limits, takesRoundOff: true, unknowns });
    },
    dispose: () => resident.free(),
    warnings: [],
    stats: { ...stats, unknowns, iterations: 0 },
  };
}
