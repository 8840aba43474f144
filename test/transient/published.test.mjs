import { transient } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";

const LIGHT_SPEED = 299.792458;
const relative = (value, wanted) => Math.abs(value / wanted - 1);

// The stored values are those of `scatter` at 600 nm with a tolerance of 2e-3.
describe("a brick of unequal cells agrees with finite elements", () => {
  const brick = { shape: "box", size: [200, 150, 120], center: [30, -20, 10], material: { eps: [1.5, 0] } };
  const wave = { kind: "plane-wave", direction: [0.6, 0, 0.8], polarization: [0.8, 0, -0.6], band: [450, 900] };
  const inAndOut = [
    [50, 0, 20],
    [30, -20, 200],
  ];
  const run = (particle, more, controls) =>
    transient(
      {
        scheme: "published",
        particles: [{ ...brick, ...particle }],
        source: wave,
        cellSize: 40,
        wavelengths: [600],
        probes: inAndOut,
        ...more,
      },
      controls,
    );

  // 8 × 6 × 5 cells, and a short pulse to save steps.
  const finer = { cellSize: 25, source: { ...wave, band: [300, 3000] }, decay: 1e-5 };

  test.each([
    ["a dielectric", {}, { scattering: 1218.64, absorption: 0, fields: [0.99278, 1.04827] }],
    [
      "a magnetic material",
      { material: { eps: [1.2, 0], mu: [1.3, 0] } },
      { scattering: 851.39, absorption: 0, fields: [1.05245, 1.04485] },
    ],
    [
      "a current",
      { current: { alpha: 6, gamma: 2 } },
      { scattering: 394.29, absorption: 9414.9, fields: [0.95478, 0.99504] },
    ],
  ])("with %s", { tags: "slow" }, async (_, particle, wanted) => {
    const { scattering, absorption, spectra, diedAway } = await run(particle, finer);
    const incident = Math.sqrt((Math.PI * spectra.incident[0]) / LIGHT_SPEED);
    expect(diedAway).toBe(true);
    expect(relative(scattering[0], wanted.scattering)).toBeLessThan(0.012);
    expect(Math.abs(absorption[0] - wanted.absorption)).toBeLessThanOrEqual(0.003 * wanted.absorption);
    expect(relative(spectra.field[0][0] / incident, wanted.fields[0])).toBeLessThan(6e-3);
    expect(relative(spectra.field[1][0] / incident, wanted.fields[1])).toBeLessThan(1e-3);
  });

  test("with a dipole outside", async () => {
    const source = { kind: "dipole", position: [30, 0, -200], orientation: [1, 0, 1], band: [300, 3000] };
    const { decayRate } = await run({}, { source });
    expect(Math.abs(decayRate.total[0] - 1.004716)).toBeLessThan(2e-3);
  });

  test("on any number of threads, and its snapshots repeat its probes", async () => {
    const corners = [-60, 60].flatMap((x) => [0, 200].map((z) => [x, 5, z]));
    const snapshots = {
      times: [9],
      offset: 5,
      range: [
        [-60, 60],
        [0, 200],
      ],
      count: [2, 2],
    };
    const more = { cellSize: 30, duration: 9, probes: corners, snapshots };
    const [one, two] = await Promise.all([1, 2].map((threads) => run({}, more, { threads })));
    expect(two.field).toEqual(one.field);
    const step = one.times.indexOf(one.snapshots.times[0]);
    expect([...one.snapshots.field[0]]).toEqual(one.field.flatMap((trace) => [...trace.slice(3 * step, 3 * step + 3)]));
    expect(one.warnings).toEqual([expect.stringMatching(/had not died away/)]);
  });
});

describe("a unit cube", () => {
  const cube = { shape: "box", size: [1, 1, 1], material: { eps: [1.5, 0] } };
  const source = { kind: "plane-wave", pulse: { width: 1.5 } };
  const run = (particle, more, controls) =>
    transient(
      {
        scheme: "published",
        units: "natural",
        particles: [{ ...cube, ...particle }],
        source,
        cellSize: 1 / 4,
        ...more,
      },
      controls,
    );
  const stepAt = (courant, cells) => (courant * Math.sqrt(1.5)) / cells;

  test("with no contrast lets a sampled pulse through, with its energy", async () => {
    const shape = (time) => Math.exp(-(((time - 8) / 2) ** 2));
    const pulse = { step: 0.25, values: Array.from({ length: 65 }, (_, i) => shape(i / 4)) };
    const more = { source: { kind: "plane-wave", pulse }, steps: 120, probes: [[0.1, 0.5, 0.3]] };
    const { times, field, delay, energy } = await run({ material: 1 }, more);
    expect(times.length).toBe(121);
    expect(Math.max(...times.map((time, i) => Math.abs(field[0][3 * i] - shape(time - delay - 0.3))))).toBeLessThan(
      5e-3,
    );
    // The integral of exp(−z²/2) from −1/2 to 1/2.
    expect(relative(Math.max(...energy), 0.95985)).toBeLessThan(0.01);
  });

  test("is stable at τ = 0.47 and not at 0.49", { tags: "slow" }, async () => {
    const at = (courant, steps) => run({}, { cellSize: 1 / 6, timeStep: stepAt(courant, 6), steps });
    expect(await at(0.47, 500)).toMatchObject({ diedAway: true, warnings: [] });
    expect(await rejection(at(0.49, 500))).toMatch(/UNSTABLE.*is 0.49 in the box, above the limit of Lax-Wendroff/);
    expect((await at(0.48, 10)).warnings).toEqual([expect.stringMatching(/A longer run would be unstable/)]);
  });

  test("grows at high contrast", async () => {
    const slow = {
      source: { ...source, direction: [2, 3, 6], polarization: [6, 2, -3], pulse: { width: 4 } },
      steps: 3000,
    };
    for (const material of [{ eps: [12, 0] }, { eps: [2.5, 0], mu: [4, 0] }]) {
      expect(await rejection(run({ material }, slow))).toMatch(/UNSTABLE.*contrast.*stable scheme/);
    }
  });

  test("has a second harmonic that grows as the square of the amplitude, until the current is unstable", async () => {
    const current = { alpha: 2, beta: 1, gamma: 1 };
    const at = (amplitude) =>
      run(
        { current },
        { source: { ...source, pulse: { width: 9, wavelength: 6 }, amplitude }, wavelengths: [3], duration: 85 },
      );
    const [weak, strong] = await Promise.all([at(0.02), at(0.04)]);
    expect(Math.log2(strong.spectra.radiated[0] / weak.spectra.radiated[0]) / 2).toBeCloseTo(2, 1);
    expect(weak.warnings).toContainEqual(expect.stringMatching(/harmonics do not converge/));
    expect(await rejection(at(1e3))).toMatch(/UNSTABLE.*The cause is the nonlinear current/);
  });

  test("reports progress, and can be aborted", async () => {
    const controller = new AbortController();
    const onProgress = ({ done }) => done > 0 && controller.abort(new Error("enough"));
    await expect(run({}, { steps: 20_000 }, { signal: controller.signal, onProgress })).rejects.toThrow("enough");
  });

  const stable = /INVALID_INPUT.*use the stable scheme/;
  test.each([
    ["a sphere", {}, { particles: [{ shape: "sphere", radius: 1, material: 1.2 }] }, stable],
    ["two boxes", {}, { particles: [cube, { ...cube, center: [3, 0, 0] }] }, stable],
    ["rounding", { rounding: 0.1 }, {}, stable],
    ["a rotation", { rotation: [0, 0, 30] }, {}, stable],
    ["a coating", { coatings: [{ thickness: 0.3, material: 1.1 }] }, {}, stable],
    ["a conductor", { material: "pec" }, {}, stable],
    ["loss", { material: { eps: [2, 0.2] } }, { source: { kind: "plane-wave", band: [4, 6] } }, stable],
    [
      "a dipole inside",
      {},
      { source: { ...source, kind: "dipole", position: [0, 0, 0.2], orientation: [1, 0, 0] } },
      stable,
    ],
    [
      "a dipole on a panel",
      {},
      { source: { ...source, kind: "dipole", position: [0, 0, 0.51], orientation: [1, 0, 0] } },
      stable,
    ],
    ["two cells", {}, { cellSize: 0.5 }, /INVALID_INPUT.*needs 3 cells across/],
    ["a fast current", { current: { alpha: 0.1, gamma: 50 } }, {}, /INVALID_INPUT.*too fast for the time step/],
    ["a huge step", {}, { timeStep: 1 }, /UNSTABLE.*far above the limit/],
    ["a tiny step", {}, { timeStep: 1e-8, steps: 1 }, /TOO_LARGE.*history/],
    ["a fine grid", {}, { cellSize: 1e-7 }, /TOO_LARGE.*history/],
    ["a remote probe", {}, { probes: [[1e8, 0, 0]], steps: 1 }, /TOO_LARGE.*history that points outside/],
  ])("is refused with %s", async (_, particle, more, message) => {
    expect(await rejection(run(particle, more))).toMatch(message);
  });
});
