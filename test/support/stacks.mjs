import { diffract } from "oseen";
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

export const hexagonal = (period) => [
  [period, 0],
  [period / 2, (period * Math.sqrt(3)) / 2],
];

/** One order of a result's first entry. */
export const orderOf = (result, m = 0, n = 0) => result.orders[0].find(({ order }) => order[0] === m && order[1] === n);

/** The largest distance between two nested lists of complex numbers. */
export function gap(first, second) {
  const [a, b] = [first, second].map((it) => [it].flat(9));
  expect(a.length).toBe(b.length);
  return Math.max(...a.map((_, i) => (i % 2 ? 0 : Math.hypot(a[i] - b[i], a[i + 1] - b[i + 1]))));
}

export const onRoute = (route, problem, method) => diffract({ ...problem, method: { route, ...method } });

/** Both routes meet the tolerance, and agree in every power and amplitude, and in the field at any probes. */
export async function expectRoutesAgree(routes, problem) {
  const [first, second] = await Promise.all(routes.map((route) => onRoute(route, problem)));
  expect([first, second]).toMatchObject(routes.map((route) => ({ converged: true, stats: { route } })));
  expectAgreement(first, second);
  if (problem.probes) expectFieldsAgree(first, second);
  return first;
}

/** At the default `fieldTolerance`. */
export function expectFieldsAgree(first, second) {
  for (const [i, sizes] of first.fieldMagnitude.entries()) {
    const allowed = 20 * (first.errorEstimate[i] + second.errorEstimate[i]);
    for (const [j, size] of sizes.entries()) expect(Math.abs(size - second.fieldMagnitude[i][j])).toBeLessThan(allowed);
    if (first.field) expect(gap(first.field[i], second.field[i])).toBeLessThan(allowed);
  }
}
