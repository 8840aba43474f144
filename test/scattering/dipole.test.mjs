import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { scatterInVolume as scatter } from "../support/routes.mjs";
import { sphere } from "../support/spectra.mjs";

const lit = (position, orientation, rest = {}) =>
  sphere(40, { eps: [-6, 2] }, { wavelengths: [550], light: { position, orientation }, ...rest });

// The radiative and nonradiative rates are those of the multipole series (Ruppin, 1982).
test.each([
  { position: [0, 0, 55], orientation: [0, 0, 1], tolerance: 1e-3, rates: [7.4388088781, 15.739017211] },
  { position: [0, 33, 44], orientation: [2, 0, 0], tolerance: 1e-3, rates: [0.2028819083, 4.3931363875] },
  { position: [45, 0, 0], orientation: [1, 0, 0], tolerance: 1e-2, rates: [16.526885109, 309.35187508] },
  // At 45° the rates are the means of the radial and the tangential ones.
  { position: [0, 0, 300], orientation: [1, 0, 1], tolerance: 1e-3, rates: [1.00319609793, 0.0037616179206] },
])(
  "a dipole at $position decays at the exact rates",
  { tags: "slow" },
  async ({ position, orientation, tolerance, rates }) => {
    const { decayRate, errorEstimate, converged } = await scatter(lit(position, orientation, { tolerance }));
    const total = rates[0] + rates[1];
    expect(converged).toBe(true);
    for (const [key, exact] of Object.entries({ radiative: rates[0], nonradiative: rates[1], total }))
      expect(Math.abs(decayRate[key][0] - exact) / Math.max(exact, total / 100)).toBeLessThan(errorEstimate[0]);
  },
);

test("the radiative rate toward a direction is the enhancement of a wave from there", async () => {
  const [position, orientation] = [
    [0, 20, 65],
    [1, 0, 0],
  ];
  const emitted = await scatter(lit(position, orientation, { pattern: { theta: [0], phi: [0] } }));
  const light = { direction: [0, 0, -1], polarization: [1, 0, 0] };
  const { field } = await scatter({ ...lit(), light, probes: [position] });
  const [re, im] = field[0][0][0];
  expect(emitted.pattern.intensity[0][0] / ((3 / (8 * Math.PI)) * (re * re + im * im))).toBeCloseTo(1, 2);
});

test.each([
  [[0, 0, 30], [0, 0, 1], /light.position lies in particles\[0\]/],
  [[0, 0, 40], [0, 0, 1], /on its surface/],
  [[0, 0, 50], [0, 0, 0], /light.orientation/],
])("a bad dipole is refused: %#", async (position, orientation, message) => {
  expect(await rejection(scatter(lit(position, orientation)))).toMatch(message);
});
