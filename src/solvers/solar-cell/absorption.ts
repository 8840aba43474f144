import type { Controls } from "../../results.js";
import { diffractChecked } from "../diffract/diffract.js";
import type { Diffraction } from "../diffract/result.js";
import { fringesBetween, type Stack } from "./features.js";
import { COARSEST_FRINGES, type Sample, type Share, shares, total } from "./integrate.js";
import { firstGrid, isPatterned, refinement } from "./sampling.js";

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

/** A stack's spectrum, and the current that it makes in mA/cm². */
export interface Absorption extends Share {
  spectrum: Diffraction;
  hasUnresolvedFringes: boolean;
}

/** Per wavelength, what the layers absorb without their inclusions. */
export function ownAbsorptance({ absorptance, inclusionAbsorptance }: Diffraction, absorbers: number[]): number[] {
  return absorptance.map((layers, i) => {
    const own = (layer: number): number =>
      (inclusionAbsorptance[i]?.[layer] ?? []).reduce((rest, lost) => rest - lost, layers[layer] as number);
    return absorbers.reduce((sum, layer) => sum + own(layer), 0);
  });
}

/** Two spectra as one, in ascending order. */
function merged(a: Diffraction, b: Diffraction): Diffraction {
  const all = [...a.wavelengths, ...b.wavelengths];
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
  const warnings = a.warnings.length > 0 ? a.warnings : b.warnings;
  return { ...Object.fromEntries(lists), converged: a.converged && b.converged, warnings, stats };
}

function integrated(stack: Stack, spectrum: Diffraction, absorbers: number[]): Absorption & { errors: number[] } {
  const all = ownAbsorptance(spectrum, absorbers).map((value, i): [number, Sample] => {
    const wavelength = spectrum.wavelengths[i] as number;
    return [wavelength, { wavelength, value, error: absorbers.length * (spectrum.errorEstimate[i] as number) }];
  });
  const samples = [...new Map(all).values()].sort((a, b) => a.wavelength - b.wavelength);
  const fringes = fringesBetween(
    stack,
    samples.map(({ wavelength }) => wavelength),
  );
  const parts = shares(samples, fringes);
  return {
    spectrum,
    current: total(parts, "current"),
    ceiling: total(parts, "ceiling"),
    samplingError: total(parts, "samplingError"),
    solverError: total(parts, "solverError"),
    errors: parts.map(({ samplingError }) => samplingError),
    hasUnresolvedFringes: fringes.some((count) => count > COARSEST_FRINGES),
  };
}

/** Solves at the given wavelengths, or at as many within a band as the tolerance needs. Each call gets new controls. */
export async function absorb(
  stack: Stack,
  absorbers: number[],
  { given, band }: { given: number[] | undefined; band: [number, number] },
  nextControls: () => Controls,
): Promise<Absorption> {
  const limits = LIMITS[isPatterned(stack) ? "patterned" : "flat"];
  const tolerance = (SOLVER_SHARE * stack.tolerance) / absorbers.length;
  const solveAt = (wavelengths: number[]): Promise<Diffraction> =>
    diffractChecked({ ...stack, wavelengths, tolerance }, nextControls());
  let now = integrated(stack, await solveAt(given ?? firstGrid(stack, band, limits.samples)), absorbers);
  for (let call = 1; call < limits.calls && !given; call++) {
    const { spectrum, ceiling, solverError, samplingError, errors } = now;
    const whole = stack.tolerance * ceiling;
    // If the solver alone misses the tolerance, sampling need only be small beside it.
    const allowed = solverError < whole ? whole - solverError : (1 - SOLVER_SHARE) * solverError;
    if (samplingError <= allowed) break;
    const more = refinement(spectrum.wavelengths, errors, allowed, limits.samples - spectrum.wavelengths.length);
    if (more.length === 0) break;
    now = integrated(stack, merged(spectrum, await solveAt(more)), absorbers);
  }
  return now;
}
