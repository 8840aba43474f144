/** The result of `fit`, and the warnings about it. */

import type { Result } from "../../results.js";
import type { Quantity } from "../../spectra/schema.js";
import { listed, rounded } from "../../wording.js";

/** A number that a fit has found. */
export interface FittedNumber {
  value: number;
  /** One standard deviation, from the scatter of the data and the solver's error. It is null if the data cannot fix the number. */
  uncertainty: number | null;
  /** The most by which the solver's error may shift the value. A tighter `tolerance` of the base lowers it. */
  solverError: number | null;
}

/** One value for each row. */
export interface FittedCurve {
  data: number[];
  fit: number[];
  /** The data minus the fit. */
  residual: number[];
  /** The standard deviation of the data: as given, or else from the residual. */
  errors: number[];
}

/** What `fit` finds. The rows go by angle, and then by wavelength. */
export interface Fit extends Result {
  /** The problem's, and then any "scale", "baseline" in the middle of the band, and "baseline slope" per nm. */
  parameters: Record<string, FittedNumber>;
  /** The correlation coefficient of each pair of them. */
  correlations: Record<string, Record<string, number>>;
  wavelengths: number[];
  theta?: number[];
  curves: Partial<Record<Quantity, FittedCurve>>;
  /** Where all data have errors: χ² per degree of freedom, which is near 1 for a right model. */
  reducedChiSquared?: number;
  /** How often the model was solved. */
  evaluations: number;
  /** Whether the search has settled, the best model meets its tolerance, and the data fix every number. */
  converged: boolean;
}

/** Above this, two numbers are said to make up for each other. */
const TIED = 0.95;

export function unfixedWarnings({ parameters, correlations }: Pick<Fit, "parameters" | "correlations">): string[] {
  const loose = Object.keys(parameters).filter((name) => parameters[name]?.uncertainty === null);
  const told = new Set<string>();
  return loose.flatMap((name) => {
    if (told.has(name)) return [];
    const tied = Object.entries(correlations[name] ?? {}).flatMap(([other, value]) =>
      Math.abs(value) > TIED ? other : [],
    );
    for (const other of tied) told.add(other);
    return tied.length > 1
      ? `The data cannot fix ${listed(tied, "and")} apart: a change of one is made up for by the rest. Give one of them its known value, or measure over a wider band or at more angles.`
      : `The data cannot fix ${name}: over its whole range the model changes by no more than the errors. Give it its known value, or measure where it matters.`;
  });
}

export const misfitWarning = (memory: number, reduced: number | undefined): string => {
  const sign =
    reduced === undefined
      ? `neighbouring residuals have a correlation of ${rounded(memory, 2)}`
      : `χ² per degree of freedom is ${rounded(reduced, 3)}`;
  return `The model does not describe the data to their noise: ${sign}. The uncertainties are widened for that, but cannot cover a wrong model. Check the materials and the shape, or vary more.`;
};
