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

/** Says how far the `missed` wavelengths, given by their indices, are from the tolerance. */
export function spectrumShortfall(
  { wavelengths, tolerance }: { wavelengths: number[]; tolerance: number },
  estimates: Record<"errorEstimate" | "fieldErrorEstimate", number>[],
  missed: number[],
): string {
  const misses = (key: keyof (typeof estimates)[number]): Miss[] =>
    missed.map((i) => [estimates[i]?.[key], wavelengths[i]] as Miss);
  const ofField = estimates.some((it) => it.fieldErrorEstimate !== 0) ? misses("fieldErrorEstimate") : undefined;
  return shortfall(tolerance, wavelengths.length, misses("errorEstimate"), ofField);
}
