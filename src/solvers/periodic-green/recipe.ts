import { solve } from "../../backend/solve.js";
import { check } from "../../check.js";
import type { Controls, Result } from "../../results.js";
import { type EwaldRecipeProblem, recipeSchema } from "./schema.js";

/** A split, and the magnitudes of the two terms of index zero. A term that overflows is null. */
export interface LeadingTerms {
  split: number;
  spatialTerm: number | null;
  spectralTerm: number | null;
}

/** The steps of the published recipe. */
export interface EwaldRecipe extends Result {
  /** At E_opt, which converges fastest. */
  optimal: LeadingTerms;
  /** At E_L, the least split that loses only `lostDigits`. The sums use this one. */
  limited: LeadingTerms;
  /** The sums run from minus to plus `[M, N]` and `[P, Q]`. On a 1-D lattice N and Q are 0. */
  limits: { spatial: [number, number]; spectral: [number, number] };
  /** The Green's function from those terms, as `[re, im]`. */
  value: [number, number];
}

/**
 * Follows the recipe of Celepcikay, Wilton, Jackson and Capolino (Radio Science 43, RS6S01, 2008) at one point,
 * and reports each step. It is for a lossless medium and a 1-D or rectangular lattice.
 *
 * @example
 * const lattice = { kind: "line-sources", period: 0.5 };
 * const { limited, limits } = await ewaldRecipe({ lattice, k: 22 * Math.PI, point: [0, 0, 0.05], digits: 4 });
 */
export async function ewaldRecipe(input: EwaldRecipeProblem, controls: Controls = {}): Promise<EwaldRecipe> {
  const problem = check(recipeSchema, input);
  return solve(controls, async (kernels) => {
    const recipe = await kernels.call("green.recipe", problem);
    kernels.report({ done: 1, total: 1, stage: "recipe" });
    const warnings = [`The published summation limits are estimates, and may fall short of ${problem.digits} digits.`];
    return { ...recipe, warnings, stats: { ...kernels.stats(), unknowns: 0, iterations: 0 } };
  });
}
