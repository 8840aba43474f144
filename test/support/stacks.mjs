import { expect } from "vitest";

export const layer = (thickness, material, ...inclusions) => ({ thickness, material, inclusions });

/** Reflectance, transmittance and absorptance together, less 1, at each wavelength. */
export const imbalances = ({ reflectance, transmittance, absorptance }) =>
  reflectance.map((r, i) => Math.abs(absorptance[i].reduce((sum, a) => sum + a, r + transmittance[i]) - 1));

/** The largest difference between two results at each wavelength, over the totals, the layers and the orders. */
export function distances(first, second) {
  return first.reflectance.map((_, i) => {
    const totals = (it) => [it.reflectance[i], it.transmittance[i], ...it.absorptance[i]];
    const orders = [first, second].flatMap((it) => it.orders[i].map(({ order }) => String(order)));
    const powers = (it) =>
      orders.flatMap((name) => {
        const { reflectance = 0, transmittance = 0 } = it.orders[i].find(({ order }) => String(order) === name) ?? {};
        return [reflectance, transmittance];
      });
    const [a, b] = [first, second].map((it) => [...totals(it), ...powers(it)]);
    return Math.max(...a.map((value, j) => Math.abs(value - b[j])));
  });
}

/** Two results differ by no more than their estimates together. */
export function expectAgreement(first, second) {
  for (const [i, distance] of distances(first, second).entries()) {
    expect(distance).toBeLessThanOrEqual(first.errorEstimate[i] + second.errorEstimate[i]);
  }
}
