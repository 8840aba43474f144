import { expect } from "vitest";

const at = (object, path) => path.split(".").reduce((value, key) => value?.[key], object);
const flat = (value) => [value].flat(3);

/** Per wavelength, the worst error of the powers at some paths, each over itself or 1 % of the largest. */
export function powerErrors(got, expected, paths = Object.keys(expected)) {
  const exact = (path, i) => flat((expected[path] ?? at(expected, path))[i]);
  return got.wavelengths.map((_, i) => {
    const floor = Math.max(...paths.flatMap((path) => exact(path, i).map(Math.abs))) / 100;
    const errors = (path) =>
      exact(path, i).map((value, j) => Math.abs(flat(at(got, path)[i])[j] - value) / Math.max(Math.abs(value), floor));
    return Math.max(...paths.flatMap(errors));
  });
}

export const CROSS_SECTIONS = ["absorption", "scattering", "extinction"];

/** The result converged, and its estimate covers its distance from powers that are exact to `uncertainty`. */
export function expectPowers(got, expected, { paths, uncertainty = 0 } = {}) {
  expect(got.converged, got.warnings.join()).toBe(true);
  for (const [i, error] of powerErrors(got, expected, paths).entries())
    expect(error).toBeLessThanOrEqual(got.errorEstimate[i] + uncertainty);
}

/** Two results that each have an error agree to the sum of their estimates. */
export function expectSame(got, other, paths = CROSS_SECTIONS) {
  expect([got.converged, other.converged]).toEqual([true, true]);
  for (const [i, error] of powerErrors(got, other, paths).entries())
    expect(error).toBeLessThan(got.errorEstimate[i] + other.errorEstimate[i]);
}

/** Two nested lists of numbers agree to a share of the largest. */
export function expectNear(got, expected, tolerance) {
  const [a, b] = [got, expected].map((all) =>
    [all].flat(5).flatMap((item) => (typeof item === "number" ? item : [...item])),
  );
  expect(a).toHaveLength(b.length);
  const size = b.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  expect(a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0)).toBeLessThanOrEqual(tolerance * size);
}
