/** The parts of a result that are made alike in two and three dimensions. */

import { sum } from "../../numerics/lists.js";
import { type Miss, shortfall } from "../../shortfall.js";
import type { CrossSections, Emission, Fields, Spectrum } from "./result.js";

/** Adds the efficiencies: the cross sections over `shadow`, the geometric cross section. */
export function withEfficiency(powers: CrossSections, shadow: number): CrossSections & Pick<Spectrum, "efficiency"> {
  const over = (key: keyof CrossSections): number[] => powers[key].map((value) => value / shadow);
  return {
    ...powers,
    efficiency: { absorption: over("absorption"), scattering: over("scattering"), extinction: over("extinction") },
  };
}

/** The kernels give a source's rates in the places of the cross sections. */
export const asDecayRates = ({ absorption, scattering, extinction }: CrossSections): Pick<Emission, "decayRate"> => ({
  decayRate: { total: extinction, radiative: scattering, nonradiative: absorption },
});

/** `names` has the regions of each particle, and `absorbed` at each wavelength a value for each of them in turn. */
export function absorptionShares(
  names: string[][],
  absorbed: number[][],
): Pick<Fields, "absorptionByParticle" | "absorptionByRegion"> {
  const byParticle = (values: number[]): number[] => {
    const left = [...values];
    return names.map((own) => sum(left.splice(0, own.length)));
  };
  const byRegion = names.flat().map((name, i) => [name, absorbed.map((values) => values[i])]);
  return { absorptionByParticle: absorbed.map(byParticle), absorptionByRegion: Object.fromEntries(byRegion) };
}

/** Values at points converge more slowly than powers. The kernels allow them this many times the tolerance. */
const FIELD_ALLOWANCE = 20;

type Tolerances = { tolerance: number; fieldTolerance?: number | undefined };
type Estimates = Record<"errorEstimate" | "fieldErrorEstimate", number>;

/** What the kernels must reach, so that both of a problem's tolerances hold. */
export const kernelTolerance = ({ tolerance, fieldTolerance }: Tolerances): number =>
  Math.min(tolerance, (fieldTolerance ?? Number.POSITIVE_INFINITY) / FIELD_ALLOWANCE);

/** Whether the estimates meet the problem's tolerances. If not, a warning says how far they are, and what the `obstacle` is. */
export function verdictOn(
  estimates: Estimates[],
  { tolerance, fieldTolerance }: Tolerances,
  wavelengths: number[],
  obstacle: (missed: number[]) => string | null | undefined,
): Pick<Fields, "errorEstimate" | "converged" | "warnings"> {
  const isMissed = ({ errorEstimate, fieldErrorEstimate }: Estimates): boolean =>
    errorEstimate > tolerance ||
    fieldErrorEstimate / FIELD_ALLOWANCE >
      (fieldTolerance === undefined ? tolerance : fieldTolerance / FIELD_ALLOWANCE);
  const missed = estimates.flatMap((one, i) => (isMissed(one) ? i : []));
  const errorEstimate = estimates.map((one) => one.errorEstimate);
  if (missed.length === 0) return { errorEstimate, converged: true, warnings: [] };
  const misses = (key: keyof Estimates): Miss[] => missed.map((i) => [estimates[i]?.[key], wavelengths[i]] as Miss);
  const ofField = estimates.some((one) => one.fieldErrorEstimate !== 0) ? misses("fieldErrorEstimate") : undefined;
  const goal = fieldTolerance === undefined ? tolerance : `${tolerance}, or ${fieldTolerance} for the field,`;
  const extent = shortfall(goal, wavelengths.length, misses("errorEstimate"), ofField);
  return { errorEstimate, converged: false, warnings: [`${extent} ${obstacle(missed)}`] };
}
