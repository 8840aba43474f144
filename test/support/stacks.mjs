import { expect } from "vitest";
import { distances } from "../../bench/patterns.mjs";

export { distances };

export const layer = (thickness, material, ...inclusions) => ({ thickness, material, inclusions });

/** Reflectance, transmittance and absorptance together, less 1, at each wavelength. */
export const imbalances = ({ reflectance, transmittance, absorptance }) =>
  reflectance.map((r, i) => Math.abs(absorptance[i].reduce((sum, a) => sum + a, r + transmittance[i]) - 1));

/** Two results differ by no more than their estimates together. */
export function expectAgreement(first, second) {
  for (const [i, distance] of distances(first, second).entries()) {
    expect(distance).toBeLessThanOrEqual(first.errorEstimate[i] + second.errorEstimate[i]);
  }
}
