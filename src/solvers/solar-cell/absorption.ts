import { greatest, sum } from "../../numerics/lists.js";
import type { Controls } from "../../results.js";
import { diffractChecked } from "../diffract/diffract.js";
import { isFlat, type Profile } from "../diffract/request.js";
import type { Diffraction } from "../diffract/result.js";
import { fringesBetween, type Stack } from "./features.js";
import { ascendingRows, COARSEST_FRINGES, type Sample, type Share, shares, total } from "./integrate.js";
import { firstGrid, refinement } from "./sampling.js";
import type { Part } from "./schema.js";

/** The solver's part of the tolerance. Sampling gets whatever the solver leaves. */
const SOLVER_SHARE = 0.7;
const LIMITS = { flat: { calls: 8, samples: 20_000 }, patterned: { calls: 4, samples: 2000 } };
const PER_WAVELENGTH = [
  "wavelengths",
  "reflectance",
  "transmittance",
  "absorptance",
  "inclusionAbsorptance",
  "orders",
  "errorEstimate",
] as const;

/** A stack's powers, and for each wavelength the loss per nm at the points of a profile. */
export interface Spectrum {
  result: Diffraction;
  losses: number[][];
}

/** A stack's spectrum, and the current that it makes in each junction, in mA/cm². */
export interface Absorption {
  spectrum: Spectrum;
  junctions: Share[];
  /** The sampling's error in each interval, of all junctions together. */
  errors: number[];
  hasUnresolvedFringes: boolean;
}

export const solveAt = (
  stack: Stack,
  wavelengths: number[],
  controls: Controls,
  profile: Profile = [],
): Promise<Spectrum> => diffractChecked({ ...stack, wavelengths, convention: "engineering" }, controls, profile);

/** Per wavelength, what some parts absorb. An inclusion that the stack lacks absorbs nothing. */
function absorptanceOf({ absorptance, inclusionAbsorptance }: Diffraction, parts: Part[]): number[] {
  return absorptance.map((layers, i) => {
    const own = ({ layer, inclusion }: Part): number => {
      const held = inclusionAbsorptance[i]?.[layer] ?? [];
      return inclusion === undefined
        ? held.reduce((rest, lost) => rest - lost, layers[layer] as number)
        : (held[inclusion] ?? 0);
    };
    return sum(parts.map(own));
  });
}

/** The parts of a junction share their band gap. */
const longestOf = (parts: Part[]): number => greatest(parts.map(({ longest = Number.POSITIVE_INFINITY }) => longest));

/** Per wavelength, what the parts of one junction take above its band gap. */
export const quantumEfficiencyOf = (result: Diffraction, parts: Part[]): number[] =>
  absorptanceOf(result, parts).map((value, i) => ((result.wavelengths[i] as number) > longestOf(parts) ? 0 : value));

/** Two spectra as one, in ascending order. */
function merged({ result: a, losses }: Spectrum, { result: b, losses: more }: Spectrum): Spectrum {
  const [all, allLosses] = [
    [...a.wavelengths, ...b.wavelengths],
    [...losses, ...more],
  ];
  const order = [...all.keys()].sort((i, j) => (all[i] as number) - (all[j] as number));
  const lists = PER_WAVELENGTH.map((key) => {
    const both = [...a[key], ...b[key]];
    return [key, order.map((i) => both[i])];
  });
  const stats = {
    ...a.stats,
    unknowns: Math.max(a.stats.unknowns, b.stats.unknowns),
    order: Math.max(a.stats.order, b.stats.order),
    iterations: a.stats.iterations + b.stats.iterations,
    factorizations: a.stats.factorizations + b.stats.factorizations,
  };
  // The first warning of one that missed its tolerance says so. The others are those of the pattern.
  const warnings = a.converged ? b.warnings : a.warnings;
  const result = { ...Object.fromEntries(lists), converged: a.converged && b.converged, warnings, stats };
  return { result, losses: order.map((i) => allLosses[i] as number[]) };
}

/** The current of each of some lists of parts. */
export function integrated(stack: Stack, spectrum: Spectrum, junctions: Part[][]): Absorption {
  const { wavelengths, errorEstimate } = spectrum.result;
  const rows = ascendingRows(wavelengths);
  const fringes = fringesBetween(
    stack,
    rows.map((i) => wavelengths[i] as number),
  );
  const all = junctions.map((parts) => {
    const values = absorptanceOf(spectrum.result, parts);
    const sample = (i: number): Sample => ({
      wavelength: wavelengths[i] as number,
      value: values[i] as number,
      error: parts.length * (errorEstimate[i] as number),
    });
    return shares(rows.map(sample), fringes, longestOf(parts));
  });
  return {
    spectrum,
    junctions: all.map((own) => ({
      current: total(own, "current"),
      ceiling: total(own, "ceiling"),
      samplingError: total(own, "samplingError"),
      solverError: total(own, "solverError"),
    })),
    errors: fringes.map((_, i) => sum(all.map((own) => own[i]?.samplingError as number))),
    hasUnresolvedFringes: fringes.some((count) => count > COARSEST_FRINGES),
  };
}

/** The share with the largest error. */
export const worstOf = (junctions: Share[]): Share =>
  junctions.reduce((a, b) => (b.solverError + b.samplingError > a.solverError + a.samplingError ? b : a));

/** Solves at the given wavelengths, or at as many within a band as the tolerance needs. Each call gets new controls. */
export async function absorb(
  stack: Stack,
  junctions: Part[][],
  { given, band, profile }: { given: number[] | undefined; band: [number, number]; profile?: Profile },
  nextControls: () => Controls,
): Promise<Absorption> {
  const limits = LIMITS[isFlat(stack) ? "flat" : "patterned"];
  const tolerance = (SOLVER_SHARE * stack.tolerance) / greatest(junctions.map(({ length }) => length));
  const solve = (wavelengths: number[]): Promise<Spectrum> =>
    solveAt({ ...stack, tolerance }, wavelengths, nextControls(), profile);
  let now = integrated(stack, await solve(given ?? firstGrid(stack, band, limits.samples)), junctions);
  for (let call = 1; call < limits.calls && !given; call++) {
    const [{ wavelengths }, { ceiling, solverError, samplingError }] = [now.spectrum.result, worstOf(now.junctions)];
    const whole = stack.tolerance * ceiling;
    // If the solver alone misses the tolerance, sampling need only be small beside it.
    const allowed = solverError < whole ? whole - solverError : (1 - SOLVER_SHARE) * solverError;
    if (samplingError <= allowed) break;
    const more = refinement(wavelengths, now.errors, allowed, limits.samples - wavelengths.length);
    if (more.length === 0) break;
    now = integrated(stack, merged(now.spectrum, await solve(more)), junctions);
  }
  return now;
}
