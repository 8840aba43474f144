/** The result of `resonances`, and its warnings. */

import type { adapt } from "../../backend/wire.js";
import type { MaterialFit } from "../../materials/poles.js";
import type { Result, Stats } from "../../results.js";
import { shortfall } from "../../shortfall.js";
import { listed, rounded } from "../../wording.js";
import type { FieldPlane } from "../scatter/result.js";

/** One quasinormal mode, or several of one complex frequency ω. */
export interface Resonance {
  /** 2πc / Re ω, in nm. */
  wavelength: number;
  /** Re ω / (2 |Im ω|). It is 1e12 for a mode that loses nothing. */
  q: number;
  /** How many independent modes have this ω. */
  multiplicity: number;
  /** Of ω, over its size. */
  errorEstimate: number;
  /** Of `q`, over itself. The tolerance does not hold it. */
  qErrorEstimate: number;
  /** In words: the azimuthal orders, or the parities under the mirror planes of a lattice. */
  symmetry: string;
  /** Of bodies of revolution: each |m| among the degenerate modes. */
  azimuthalOrders?: number[];
  /** The mode volume for an emitter at `peak`, in nm³. That of a lattice is per cell, and that of a grating is an area in nm². */
  volume: number;
  /** Where ε|E|² is largest outside metals. */
  peak: [number, number, number];
  /** The share of its loss that leaves as waves. The rest is absorbed. */
  radiated: number;
  /** With `probes`: for each of the degenerate modes and each probe, Ex, Ey and Ez as [re, im], scaled so that 1 / (ε E²) is the volume there. */
  field?: [number, number][][][];
}

/** Wavelengths and values of Q between which there are endless modes, none of which is listed. */
export interface Omission {
  band: [number, number];
  q: [number, number];
  cause: string;
}

/** What `resonances` adds to the common figures. `order` and `unknowns` describe its finest system. */
export interface ResonanceStats extends Stats {
  order: number;
  factorizations: number;
  route: "revolution" | "3d" | "cell";
}

/** The result of `resonances`. */
export interface Resonances extends Result {
  band: [number, number];
  /** From the shortest wavelength. */
  modes: Resonance[];
  /** Where the list is cut. It is complete if this is empty and `converged` is true. */
  omitted: Omission[];
  /** The models that continued measured materials to complex frequencies. The error estimates do not cover their errors. */
  fits: MaterialFit[];
  /** With `planes`. The `wavelengths` of each are those of `modes`, and its fields are those of the first of each degenerate set. */
  planes?: FieldPlane[];
  converged: boolean;
  stats: ResonanceStats;
}

const HIGHEST_Q = 1e12;
const MOST_NAMED = 4;

function omissionWarning({ band, q, cause }: Omission): string {
  const [from, to] = band.map((end) => rounded(end, 4));
  const qualities = q[1] < HIGHEST_Q ? `from ${rounded(q[0], 3)} to ${rounded(q[1], 3)}` : `above ${rounded(q[0], 3)}`;
  return (
    `The band has endless modes where ${cause}. Those from ${from} to ${to} nm with Q ${qualities} are left out. ` +
    "For a complete list, keep band and minQ clear of them."
  );
}

/** What keeps a search from being complete and within its tolerance. */
export function verdictOn({ modes, omitted, unsettled, tooLarge }: adapt.Modes, tolerance: number) {
  const misses = modes.filter((mode) => mode.errorEstimate > tolerance);
  const obstacle =
    tooLarge ??
    "Higher orders do not settle it, as at the sharp edge of a metal or the cut-off of a guided wave: round the edge, " +
      "raise minQ, or loosen the tolerance.";
  const warnings = omitted.map(omissionWarning);
  if (misses.length > 0) {
    const pairs = misses.map((mode): [number, number] => [mode.errorEstimate, mode.wavelength]);
    warnings.push(`${shortfall(tolerance, modes.length, pairs)} ${obstacle}`);
  }
  if (unsettled.length > 0) {
    const places = unsettled.slice(0, MOST_NAMED).map(([at, q]) => `${rounded(at, 4)} nm with Q ${rounded(q, 2)}`);
    const more = unsettled.length > MOST_NAMED ? [`${unsettled.length - MOST_NAMED} more places`] : [];
    warnings.push(
      `There may be further modes, at ${listed([...places, ...more], "and")}, which moved with each order. ${obstacle}`,
    );
  }
  return { converged: misses.length + unsettled.length === 0, warnings };
}
