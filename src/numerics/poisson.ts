import { encode } from "@msgpack/msgpack";
import { z } from "zod";
import { checkMemory } from "../backend/memory.js";
import { guarded, readReply, solve } from "../backend/solve.js";
import type { numerics, PlanTable } from "../backend/wire.js";
import { check } from "../check.js";
import { invalid } from "../errors.js";
import type { Controls, Result } from "../results.js";
import { doublesSchema, isDoubles } from "./arrays.js";
import { type PoissonWalls, wallsSchema, wallTerms } from "./poisson-walls.js";

/** With open boundaries, the most that one spacing may be over another. */
const MOST_ANISOTROPY = 1e6;

const wall = z.enum(["dirichlet", "neumann"]);
const boundary = z.union([z.enum(["dirichlet", "neumann", "periodic", "open"]), z.tuple([wall, wall])]);
const count = z.int().min(1);
const coefficients = doublesSchema.refine((values) => values.every(Number.isFinite), "must hold only finite numbers.");

export const poissonSchema = z
  .strictObject({
    shape: z.tuple([count, count, count]).describe("Nodes along x, y and z. Values are stored with z fastest"),
    spacing: z
      .array(z.number().positive().min(1e-100).max(1e100))
      .readonly()
      .describe("Along x, y and z. With `zOperator`, along x and y only"),
    boundaries: z
      .array(boundary)
      .readonly()
      .describe("For each of the same axes, one kind for both walls, or a pair for the low and the high one"),
    zOperator: z
      .strictObject({ lower: coefficients, diagonal: coefficients, upper: coefficients })
      .optional()
      .describe(
        "Stands for the z part: `lower[k] u[k−1] + diagonal[k] u[k] + upper[k] u[k+1]`, with k taken cyclically",
      ),
  })
  .superRefine((problem, context) => {
    const fault = (path: string[], message: string): void => context.addIssue({ code: "custom", path, message });
    const [axes, reason] = problem.zOperator
      ? [2, "for x and y, since zOperator stands for z"]
      : [3, "one for each axis"];
    for (const key of ["spacing", "boundaries"] as const) {
      if (problem[key].length !== axes)
        fault([key], `has ${problem[key].length} items, but must have ${axes}: ${reason}.`);
    }
    const open = problem.boundaries.filter((kind) => kind === "open").length;
    if (open > 0 && open < 3)
      fault(["boundaries"], 'must be "open" on all three axes or on none, and without zOperator.');
    if (open > 0 && Math.max(...problem.spacing) > MOST_ANISOTROPY * Math.min(...problem.spacing)) {
      fault(["spacing"], `must differ by a factor of at most ${MOST_ANISOTROPY} with open boundaries.`);
    }
    for (const [key, { length }] of Object.entries(problem.zOperator ?? {})) {
      if (length !== problem.shape[2]) {
        fault(
          ["zOperator", key],
          `has ${length} values, but must have one for each of the ${problem.shape[2]} nodes along z.`,
        );
      }
    }
  });

const optionsSchema = z.strictObject({
  into: z.custom<Float64Array>(isDoubles, "must be a Float64Array.").optional(),
  walls: wallsSchema.default({}),
});

/** A box of evenly spaced nodes, and its walls. */
export type PoissonProblem = z.input<typeof poissonSchema>;

/** The solution for one right-hand side. */
export interface PoissonSolution {
  solution: Float64Array;
  /** The constant that was taken from `rhs` to make a singular problem solvable. Otherwise it is 0. */
  removedMean: number;
}

/** A grid that is ready for any number of right-hand sides. */
export interface PoissonPlan extends Result {
  /** Whether a constant solves the homogeneous problem, as it does when all walls are Neumann or periodic. */
  singular: boolean;
  /**
   * Solves for one right-hand side, on the calling thread. `into` receives the solution, and may be `rhs` itself.
   * `walls` gives the values and slopes on the walls, which are otherwise 0.
   *
   * @throws {OseenError} `INVALID_INPUT` for a wrong length, a value that is not finite or a resonant `zOperator`.
   * In the last two cases `into` has been overwritten.
   */
  solve(
    rhs: Float64Array | readonly number[],
    options?: { into?: Float64Array; walls?: PoissonWalls },
  ): PoissonSolution;
}

/** Bytes for each node along an axis: tables, and the SIMD work space of one thread at the most awkward length. */
const BYTES_PER_AXIS_NODE = 1500;
const BYTES_PER_LINE_NODE = 128;

function memoryNeeded(shape: readonly number[], copies: number, threads: number): number {
  const long = shape.filter((nodes) => nodes > 1);
  const unknowns = long.reduce((product, nodes) => product * nodes, 1);
  const alongAxes =
    long.length > 1 ? threads * BYTES_PER_AXIS_NODE * Math.max(...long) : BYTES_PER_LINE_NODE * unknowns;
  return 8 * copies * unknowns + alongAxes;
}

/** The array padded along x, the Green's function with its factors, and two padded planes a thread. */
function memoryOfPadding(shape: readonly [number, number, number], threads: number): number {
  // A half-length grows by at most a sixth to one that is quick to transform.
  const [x, y, z] = shape.map((nodes) => 1.17 * nodes + 2) as [number, number, number];
  return 8 * (2 * x * shape[1] * shape[2] + x * y * (z + 8) + 6 * threads * y * z + 1000 * (x + y + z));
}

function requestOf({
  shape,
  spacing,
  boundaries,
  zOperator,
}: z.output<typeof poissonSchema>): PlanTable["Poisson"]["request"] {
  if (boundaries[0] === "open") return { open: { shape, spacing: spacing as [number, number, number] } };
  const [x, y, uniform] = boundaries.map((walls, axis) => ({
    nodes: shape[axis],
    spacing: spacing[axis],
    ends: [...new Set([walls].flat())].join("-"),
  })) as [numerics.Axis, numerics.Axis, numerics.Axis];
  const operator = zOperator && {
    lower: [...zOperator.lower],
    diagonal: [...zOperator.diagonal],
    upper: [...zOperator.upper],
  };
  return { walled: { x, y, z: operator ? { operator } : { uniform } } };
}

/**
 * Plans the fast solve of the seven-point ∇²u = rhs on a box.
 *
 * A Dirichlet wall holds 0 and lies one spacing outside the array. A Neumann wall passes through the end node
 * (u₋₁ = u₁). With "open" the grid goes on for ever, and u falls to 0 far away. A singular problem gets the solution
 * whose values add up to zero.
 *
 * @example
 * const plan = await poisson({ shape: [63, 64, 65], spacing: [1, 1, 2], boundaries: ["dirichlet", "periodic", "neumann"] });
 * const { solution } = plan.solve(rhs);
 *
 * @throws {OseenError} `INVALID_INPUT`, or `TOO_LARGE` if the grid does not fit in `memoryLimit`.
 */
export async function poisson(input: PoissonProblem, controls: Controls = {}): Promise<PoissonPlan> {
  const problem = check(poissonSchema, input);
  const [{ shape }, request] = [problem, requestOf(problem)];
  const unknowns = shape[0] * shape[1] * shape[2];

  return solve(controls, async (kernels) => {
    const { engine, threads } = kernels;
    // WebAssembly works on a copy in its own memory.
    const [copies, workers] = engine.name === "wasm" ? [2, 1] : [1, threads];
    const bytes = memoryNeeded(shape, copies, workers) + ("open" in request ? memoryOfPadding(shape, workers) : 0);
    checkMemory(`shape is ${shape.join(" × ")}, which`, bytes, kernels.memoryLimit, "Use a smaller grid");
    const { Poisson } = await engine.bindings("Poisson");
    const guard = <T>(work: () => T): T => guarded(work, "use a smaller grid");
    const handle = guard(() => new Poisson(encode(request), threads));
    const singular = readReply<PlanTable["Poisson"]["reply"]>(handle.describe());
    kernels.report({ done: 1, total: 1, stage: "planned" });

    function checkLength(name: string, { length }: Float64Array): void {
      if (length === unknowns) return;
      const fault = `${name} has ${length} values, but the grid of ${shape.join(" × ")} has ${unknowns} nodes.`;
      throw invalid(`${fault} Give one value a node, and none for a Dirichlet wall.`);
    }
    return {
      singular,
      solve(rhs, options = {}) {
        const given = check(doublesSchema, rhs, ["rhs"]);
        const { into, walls } = check(optionsSchema, options, ["options"]);
        checkLength("rhs", given);
        const solution = into ?? guard(() => new Float64Array(unknowns));
        checkLength("options.into", solution);
        const addWalls = wallTerms(problem, walls);
        if (solution !== given) solution.set(given);
        addWalls(solution);
        return { solution, removedMean: readReply<number>(guard(() => handle.solve(solution))) };
      },
      warnings: [],
      stats: { ...kernels.stats(), unknowns, iterations: 0 },
    };
  });
}
