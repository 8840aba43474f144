/** The stability analysis of Lin and Jakobsen, on a cube of side 1 in units with c = ε₀ = μ₀ = 1. */

import type { z } from "zod";
import { RESERVED_SHARE } from "../../backend/memory.js";
import { inPercent } from "../../backend/progress.js";
import { solve } from "../../backend/solve.js";
import type { eos } from "../../backend/wire.js";
import { check } from "../../check.js";
import type { Controls, Result } from "../../results.js";
import { rounded } from "../../wording.js";
import {
  type ArtificialSourcesProblem,
  artificialSourcesSchema,
  radiusSchema,
  type SpectralRadiusProblem,
  type ThreeMethodsProblem,
  threeMethodsSchema,
} from "./analysis-schema.js";

/** The result of `eosSpectralRadius`. */
export interface SpectralRadii extends Result {
  courants: number[];
  /** For each of `courants`, the factor by which the fastest mode grows in a step. Above 1 the scheme is unstable. */
  radii: number[];
}

/** One way of finding the field in the cube. */
export interface MethodTrace {
  /** |E|² at the probe, at each time. */
  intensity: number[];
  /** Of (E, cB) over all cells and times, relative to the exact field, in the L2 norm. */
  error: number;
}

/** What both comparisons of methods give. */
interface Experiment extends Result {
  times: number[];
  /** The exact |E|² at the probe. */
  exact: number[];
  /** The interior steps alone, given the exact values on the boundary. */
  laxWendroff: MethodTrace;
}

/** The result of `eosThreeMethods`. */
export interface ThreeMethods extends Experiment {
  /** The retarded surface integral of the exact values on the boundary. */
  surfaceIntegral: MethodTrace;
}

/** The result of `eosArtificialSources`. */
export interface ArtificialSources extends Experiment {
  /** The interior steps, with the boundary values that the retarded identities give. */
  whole: MethodTrace;
}

/**
 * The spectral radius of one step of the published scheme, or of a part of it, at each τ = cΔt/Δx of `courants`.
 *
 * @example
 * const { radii } = await eosSpectralRadius({ cells: 6, courants: [0.47, 0.49] }); // 0.981 and 1.08
 *
 * @throws {OseenError} `INVALID_INPUT`; `TOO_LARGE` for a history beyond `memoryLimit`.
 */
export async function eosSpectralRadius(input: SpectralRadiusProblem, controls: Controls = {}): Promise<SpectralRadii> {
  const { cells, courants, part, eps, mu, current, filter } = check(radiusSchema, input);
  const medium = { eps, mu, current: current && { ...current, beta: 0 } };
  return solve(controls, async (kernels) => {
    const { memoryLimit } = kernels;
    let done = 0;
    const estimate = async (courant: number): Promise<eos.Estimate> => {
      const request = { part, cube: { cells, courant, medium, isFiltered: filter, memoryLimit } };
      const reply = await kernels.call("transient.radius", request, {
        bytes: RESERVED_SHARE * memoryLimit,
      });
      kernels.report({ done: ++done, total: courants.length, stage: "spectral radii" });
      return reply;
    };
    const estimates = await Promise.all(courants.map(estimate));
    const unsettled = courants.filter((_, i) => !estimates[i]?.converged);
    const warning = `The radius had not settled to six digits at a courant of ${unsettled.join(", ")}, where many modes are nearly as large. Fewer cells would set them apart.`;
    const unknowns = Math.max(...estimates.map((one) => one.unknowns));
    const iterations = estimates.reduce((sum, { steps }) => sum + steps, 0);
    return {
      courants,
      radii: estimates.map(({ radius }) => radius),
      warnings: unsettled.length > 0 ? [warning] : [],
      stats: { ...kernels.stats(), unknowns, iterations },
    };
  });
}

function compare(
  kernel: "transient.threeMethods" | "transient.artificialSources",
  { cells, courant, duration, probe, filter, ...medium }: z.output<typeof artificialSourcesSchema>,
  controls: Controls,
): Promise<Experiment & { other: MethodTrace }> {
  return solve(controls, async (kernels) => {
    const { memoryLimit } = kernels;
    const onProgress = inPercent(kernels, "time steps");
    const request = { cube: { cells, courant, medium, isFiltered: filter, memoryLimit }, duration, probe };
    const options = { bytes: RESERVED_SHARE * memoryLimit, onProgress };
    const reply = await kernels.call(kernel, request, options);
    onProgress(1);
    const { timeStep, unknowns, exact, methods, isCutShort } = reply;
    const end = rounded(exact.length * timeStep, 3);
    return {
      times: exact.map((_, step) => step * timeStep),
      exact,
      laxWendroff: methods[0],
      other: methods[1],
      warnings: isCutShort ? [`One method grew without bound, so the traces end at the time ${end}.`] : [],
      stats: { ...kernels.stats(), unknowns, iterations: exact.length - 1 },
    };
  });
}

/**
 * A dipole's pulse in an empty cube, in three ways: exactly, by Lax-Wendroff and by the surface integral.
 * Above the limit of the time step only Lax-Wendroff grows. Growth is a result here, not an error.
 *
 * @example
 * const { laxWendroff, surfaceIntegral } = await eosThreeMethods({ courant: 0.49, duration: 20 });
 *
 * @throws {OseenError} `INVALID_INPUT`; `TOO_LARGE` for a history beyond `memoryLimit`.
 */
export async function eosThreeMethods(input: ThreeMethodsProblem = {}, controls: Controls = {}): Promise<ThreeMethods> {
  const problem = { ...check(threeMethodsSchema, input), eps: 1, mu: 1, filter: false };
  const { other, ...rest } = await compare("transient.threeMethods", problem, controls);
  return { ...rest, surfaceIntegral: other };
}

/**
 * A chosen field in the cube, with the sources that make it exact: by Lax-Wendroff alone and by the whole scheme.
 * At high contrast only the whole scheme grows. Growth is a result here, not an error.
 *
 * @example
 * const { whole } = await eosArtificialSources({ eps: 1.5, current: { alpha: 1, beta: 0.1, gamma: 0.5 } });
 *
 * @throws {OseenError} `INVALID_INPUT`; `TOO_LARGE` for a history beyond `memoryLimit`.
 */
export async function eosArtificialSources(
  input: ArtificialSourcesProblem = {},
  controls: Controls = {},
): Promise<ArtificialSources> {
  const problem = check(artificialSourcesSchema, input);
  const { other, ...rest } = await compare("transient.artificialSources", problem, controls);
  return { ...rest, whole: other };
}
