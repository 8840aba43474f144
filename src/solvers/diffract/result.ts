import type { stack } from "../../backend/wire.js";
import type { Result, Stats } from "../../results.js";
import { type Miss, shortfall } from "../../shortfall.js";

/** A diffraction order, with the fractions of the incident power that it carries. */
export interface Order {
  /** How many of each reciprocal vector it adds to the incident wave vector. */
  order: [number, number];
  reflectance: number;
  transmittance: number;
}

/** `"flat"` is exact, `"array"` has a shell around each particle, and `"cell"` a mesh of the patterned layers. */
export type Route = "flat" | "array" | "cell";

/** What `diffract` adds to the common figures. */
export interface DiffractStats extends Stats {
  route: Route;
  /** The highest order of the elements. */
  order: number;
  factorizations: number;
}

/** Fractions of the incident power. The first index of every list is the wavelength. */
export interface Diffraction extends Result {
  wavelengths: number[];
  reflectance: number[];
  /** What enters `below`. */
  transmittance: number[];
  /** [wavelength][layer], with the layer's inclusions. */
  absorptance: number[][];
  /** [wavelength][layer][inclusion]. */
  inclusionAbsorptance: number[][][];
  /** Those that propagate above or below. An absorbing `below` takes power from the others too. */
  orders: Order[][];
  /** Absolute, for every figure at that wavelength. */
  errorEstimate: number[];
  converged: boolean;
  stats: DiffractStats;
}

export function present(
  { wavelengths, tolerance }: stack.Problem,
  { answers, obstacle, unknowns, order, factorizations, iterations }: stack.Solved,
  stats: Pick<DiffractStats, "backend" | "seconds" | "route">,
): Diffraction {
  const misses = answers.flatMap(({ errorEstimate }, i): Miss[] =>
    errorEstimate <= tolerance ? [] : [[errorEstimate, wavelengths[i] as number]],
  );
  const powers = answers.map((answer) => answer.powers);
  return {
    wavelengths,
    reflectance: powers.map(({ reflectance }) => reflectance),
    transmittance: powers.map(({ transmittance }) => transmittance),
    absorptance: powers.map(({ layers, inclusions }) =>
      layers.map((own, i) => (inclusions[i] as number[]).reduce((sum, value) => sum + value, own)),
    ),
    inclusionAbsorptance: powers.map(({ inclusions }) => inclusions),
    orders: powers.map(({ orders }) => orders),
    errorEstimate: answers.map(({ errorEstimate }) => errorEstimate),
    converged: misses.length === 0,
    warnings:
      misses.length > 0 ? [[shortfall(tolerance, answers.length, misses), obstacle ?? []].flat().join(" ")] : [],
    stats: { ...stats, unknowns, order, factorizations, iterations },
  };
}
