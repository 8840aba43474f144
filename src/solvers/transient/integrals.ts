import { z } from "zod";
import { solve } from "../../backend/solve.js";
import { check } from "../../check.js";
import type { Vector } from "../../geometry/vector.js";
import type { Controls, Result } from "../../results.js";

// Within these bounds no volume overflows or underflows.
const side = z.number().positive().min(1e-100).max(1e100);
const coordinate = z.number().min(-1e100).max(1e100);

export const regionSchema = z.strictObject({
  size: z
    .array(side)
    .refine(({ length }) => length === 2 || length === 3, {
      error: "must be [Δx, Δy, Δz] for a cell, or [Δy, Δz] for a patch.",
    })
    .describe("`[Δx, Δy, Δz]` for a cell, or `[Δy, Δz]` for a patch"),
  target: z
    .tuple([coordinate, coordinate, coordinate])
    .default([0, 0, 0])
    .describe("The point from which r is measured"),
});

/** A cell or a patch, and a point. */
export type CellIntegralsProblem = z.input<typeof regionSchema>;

/** The integrals of 1/r, r/r² and r/r³ over a cell. */
export interface VolumeIntegrals extends Result {
  f1: number;
  f2: Vector;
  f3: Vector;
}

/** The integrals of 1/r, r/r² and r/r³ over a patch. `g3` is a principal value if the target is on the patch. */
export interface PatchIntegrals extends Result {
  g1: number;
  g2: Vector;
  g3: Vector;
}

/**
 * The singular integrals of Lin and Jakobsen, with r = x′ − `target` and no factor of 4π, in any one length unit.
 *
 * Three sizes mean the cell [0, Δx] × [−Δy/2, Δy/2] × [−Δz/2, Δz/2], and two mean its face x = 0. The target may lie
 * anywhere, and is the origin by default.
 *
 * @example
 * const { f1 } = await cellIntegrals({ size: [1, 1, 1] }); // 1.79281024317877
 *
 * @throws {OseenError} `INVALID_INPUT`, also for a target on the edge of a patch, where `g3` diverges.
 */
export function cellIntegrals(
  input: CellIntegralsProblem & { size: [number, number, number] },
  controls?: Controls,
): Promise<VolumeIntegrals>;
export function cellIntegrals(
  input: CellIntegralsProblem & { size: [number, number] },
  controls?: Controls,
): Promise<PatchIntegrals>;
export function cellIntegrals(
  input: CellIntegralsProblem,
  controls?: Controls,
): Promise<VolumeIntegrals | PatchIntegrals>;
export async function cellIntegrals(
  input: CellIntegralsProblem,
  controls: Controls = {},
): Promise<VolumeIntegrals | PatchIntegrals> {
  const { size, target } = check(regionSchema, input);
  const isPatch = size.length === 2;
  return solve(controls, async (kernels) => {
    const request = { size: (isPatch ? [0, ...size] : size) as Vector, target };
    const { integrals, blocks } = await kernels.call("transient.integrals", request);
    kernels.report({ done: 1, total: 1, stage: "integrals" });
    const { first, second, third } = integrals;
    const values = isPatch ? { g1: first, g2: second, g3: third } : { f1: first, f2: second, f3: third };
    return { ...values, warnings: [], stats: { ...kernels.stats(), unknowns: 0, iterations: blocks } };
  });
}
