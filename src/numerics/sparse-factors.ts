/** LU factors that are kept for many right-hand sides. They live in JavaScript as bytes, so they need no disposal. */
import { z } from "zod";
import { checkMemory } from "../backend/memory.js";
import { bytesOf } from "../backend/packed.js";
import { solve } from "../backend/solve.js";
import { check } from "../check.js";
import type { Controls, Result } from "../results.js";
import { doublesSchema } from "./arrays.js";
import { DEFAULT_TOLERANCE, type SparseSolution, toSolution } from "./sparse.js";
import { bytesFor, checkMatrix, countingHint, matrixKeys, packedMatrix, sizeOf } from "./sparse-matrix.js";

/** The factors are held as kept, as sent, as received and as used. */
const COPIES = 4;
const MOST_REFINEMENTS = 100;

const factorSchema = z
  .strictObject(matrixKeys)
  .superRefine((problem, context) =>
    checkMatrix(problem, (path, message) => context.addIssue({ code: "custom", path, message })),
  );

/** A sparse matrix, as `solveSparse` takes it. */
export type SparseMatrix = z.input<typeof factorSchema>;

type RightHandSide = Float64Array | readonly number[];

/** The result of `factorSparse`. */
export interface SparseFactors extends Result {
  /** The memory that they take. */
  bytes: number;
  /** Solves for one right-hand side, as the direct method of `solveSparse` does. */
  solve(rhs: RightHandSide, controls?: Controls): Promise<SparseSolution>;
  /** The same for several, which is faster than one by one. */
  solveAll(all: readonly RightHandSide[], controls?: Controls): Promise<SparseSolution[]>;
}

/**
 * Factorises a sparse matrix once, for any number of right-hand sides.
 *
 * @example
 * const factors = await factorSparse({ matrix: { rows: [0, 0, 1], columns: [0, 1, 1], values: [2, -1, 4] } });
 * const { solution } = await factors.solve([1, 4]);
 *
 * @throws {OseenError} `INVALID_INPUT`, also for a singular matrix; `TOO_LARGE`.
 */
export async function factorSparse(input: SparseMatrix, controls: Controls = {}): Promise<SparseFactors> {
  const problem = check(factorSchema, input);
  const [unknowns, matrixBytes] = [sizeOf(problem.matrix), bytesFor(problem.matrix)];
  const subject = `A matrix of ${unknowns} rows`;
  // A copy, since the user may go on to change the arrays.
  const matrix = structuredClone(packedMatrix(problem));
  const { factors, stats } = await solve(controls, async (kernels) => {
    checkMemory(subject, matrixBytes, kernels.memoryLimit, "Use a smaller matrix");
    // The kernel's limit counts the factors twice.
    const memoryLimit = ((kernels.memoryLimit - matrixBytes) * 2) / COPIES;
    const factors = await kernels.call("sparse.factor", { matrix, memoryLimit }, { bytes: matrixBytes });
    kernels.report({ done: 1, total: 1, stage: "factors" });
    return { factors, stats: { ...kernels.stats(), unknowns, iterations: 0 } };
  });
  const bytes = factors.indices.byteLength + factors.values.byteLength;
  const loadSchema = doublesSchema.refine(({ length }) => length === (problem.complex ? 2 : 1) * unknowns, {
    error: `must have a number for each of the ${unknowns} rows. ${countingHint(problem.complex)}`,
  });
  const demands = { tolerance: DEFAULT_TOLERANCE, maxIterations: MOST_REFINEMENTS, takesRoundOff: true, unknowns };

  const solveLoads = (loads: Float64Array[], controls: Controls): Promise<SparseSolution[]> =>
    solve(controls, async (kernels) => {
      const { memoryLimit } = kernels;
      const needed = matrixBytes + COPIES * bytes + 8 * loads.reduce((sum, load) => sum + load.byteLength, 0);
      checkMemory(subject, needed, memoryLimit, "Pass fewer right-hand sides at a time");
      const { tolerance, maxIterations } = demands;
      const settings = { method: "direct", tolerance, maxIterations, restart: 1, memoryLimit } as const;
      const replies = await kernels.call(
        "sparse",
        { matrix, factors, loads: loads.map(bytesOf), settings },
        { bytes: needed },
      );
      kernels.report({ done: 1, total: 1, stage: "direct" });
      return replies.map((reply) => toSolution(kernels, reply, demands));
    });
  return {
    bytes,
    solve: async (rhs, controls = {}) =>
      (await solveLoads([check(loadSchema, rhs, ["rhs"])], controls))[0] as SparseSolution,
    solveAll: async (all, controls = {}) => solveLoads(check(z.array(loadSchema), all, ["all"]), controls),
    warnings: [],
    stats,
  };
}
