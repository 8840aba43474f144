import { asTyped, rounded } from "./wording.js";

/** An error estimate at a wavelength that misses the tolerance. */
export type Miss = [estimate: number, wavelength: number];

function largest(misses: Miss[]): string {
  const [estimate, wavelength] = misses.reduce((a, b) => (b[0] > a[0] ? b : a));
  return `${rounded(estimate, 2)}, at ${asTyped(wavelength)} nm`;
}

/** The sentence that says how far a spectrum of `count` wavelengths is from its tolerance. */
export function shortfall(tolerance: number | string, count: number, misses: Miss[], ofField?: Miss[]): string {
  const extent = `The tolerance ${tolerance} is missed at ${misses.length} of ${count} wavelengths`;
  const field = ofField ? `, and for the field ${largest(ofField)}` : "";
  return `${extent}; the largest error estimate is ${largest(misses)}${field}.`;
}
