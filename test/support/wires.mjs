import { expect } from "vitest";
import { errors } from "./spectra.mjs";

export const circle = (radius, material, rest = {}) => ({ shape: "circle", radius, material, ...rest });
export const rectangle = (size, material, rest = {}) => ({ shape: "rectangle", size, material, ...rest });

/** Pairs of numbers, from a flat list. */
export const points = (...numbers) => numbers.flatMap((x, i) => (i % 2 === 0 ? [[x, numbers[i + 1]]] : []));

export const polygon = (numbers, material, rest = {}) => ({
  shape: "polygon",
  vertices: points(...numbers),
  material,
  ...rest,
});

export const problemOf = (particles, polarization, { light, ...rest } = {}) => ({
  particles: [particles].flat(),
  wavelengths: [450],
  light: { polarization, ...light },
  ...rest,
});

export const distance = ([a, b], [c, d]) => Math.hypot(a - c, b - d);

const powers = ({ decayRate, ...spectrum }) =>
  decayRate
    ? { absorption: decayRate.nonradiative, scattering: decayRate.radiative, extinction: decayRate.total }
    : spectrum;

/** The two results must differ by no more than their estimates allow, in the powers and at the probes. */
export function expectCovered(got, exact) {
  for (const [i, error] of errors(powers(got), powers(exact)).entries()) {
    expect(error).toBeLessThanOrEqual(got.errorEstimate[i] + exact.errorEstimate[i]);
    for (const [j, value] of (exact.field?.[i] ?? []).entries()) {
      const scale = Math.max(1, exact.fieldMagnitude[i][j]);
      expect(distance(got.field[i][j], value) / scale).toBeLessThanOrEqual(
        got.fieldErrorEstimate[i] + exact.fieldErrorEstimate[i],
      );
    }
  }
}

/** The same, and both have met their tolerances. */
export function expectAgreement(got, exact) {
  expect([...got.warnings, ...exact.warnings]).toEqual([]);
  expect(got.converged && exact.converged).toBe(true);
  expectCovered(got, exact);
}
