import { mie, transient } from "oseen";
import { describe, expect, test } from "vitest";
import { dipoleField, expectNear, gaussian, largest, traceError, WAVE, WAVELENGTHS } from "../support/pulses.mjs";

const LIGHT_SPEED = 299.792458;
const glass = { particles: [{ shape: "sphere", radius: 80, material: 2 }], source: WAVE, cellSize: 16 };

test("probes within a sphere, near it and far from it have Mie's field", async () => {
  const probes = [
    [20, 30, -30],
    [115, 0, 0],
    [170, 10, 0],
    [330, 0, 0],
    [0, 1500, 500],
  ];
  const run = await transient({ ...glass, probes, wavelengths: WAVELENGTHS });
  const exact = await mie({ particles: glass.particles, probes, wavelengths: WAVELENGTHS });
  // A plane wave carries c |E(ω)|² / π through unit area.
  const incident = run.spectra.incident.map((energy) => Math.sqrt((Math.PI * energy) / LIGHT_SPEED));
  for (const [probe, magnitudes] of run.spectra.field.entries()) {
    const wanted = exact.fieldMagnitude.map((row, i) => row[probe] * incident[i]);
    expectNear(magnitudes, wanted, probe < 3 ? 0.015 : 0.002);
  }
});

test("a small sphere's field far away is that of its induced dipole, in time as well", async () => {
  const [pulse, point, radius] = [{ center: 4, width: 0.8 }, [2, 0, 1], 0.05];
  const run = await transient({
    units: "natural",
    particles: [{ shape: "sphere", radius, material: 1.2 }],
    source: { kind: "plane-wave", direction: [0, 1, 0], polarization: [0, 0, 1], pulse },
    probes: [point],
    cellSize: 0.0125,
    duration: 8.5,
  });
  for (const [i, time] of run.times.entries()) run.field[0][3 * i + 2] -= gaussian(pulse, time - run.delay)[0];
  const polarizability = (4 * Math.PI * radius ** 3 * (1.44 - 1)) / (1.44 + 2);
  const induced = (time) => dipoleField(pulse, point, time - run.delay).map((value) => value * polarizability);
  expect(traceError(run, 0, induced)).toBeLessThan(0.02);
});

test("the energy in a clear box is that of the pulse within it, in a medium and in optical units", async () => {
  const [pulse, index] = [{ center: 10, width: 2 }, 1.5];
  const run = await transient({
    particles: [{ shape: "box", size: [100, 100, 40], material: index }],
    medium: index,
    source: { kind: "plane-wave", pulse, amplitude: 3 },
    cellSize: 10,
    duration: 12,
  });
  const peak = largest(run.energy);
  expect(peak / (9 * index ** 2 * 4e5)).toBeCloseTo(1, 2);
  const [middle, step] = [10 + (20 * index) / LIGHT_SPEED, run.stats.timeStep];
  expect(run.delay).toBeCloseTo(middle - 10, 12);
  expect(Math.abs(run.times[run.energy.indexOf(peak)] - middle)).toBeLessThan(step);
  expect(run.times.at(-1)).toBeGreaterThanOrEqual(12);
  expect(run.times.at(-2)).toBeLessThan(12);
});

test("a pulse of samples acts as the Gaussian that they are taken from", async () => {
  const pulse = { center: 3, width: 0.6 };
  const values = Float64Array.from({ length: 121 }, (_, i) => gaussian(pulse, 0.05 * i)[0]);
  const run = (pulse) =>
    transient({
      ...glass,
      source: { kind: "dipole", position: [0, 0, -500], orientation: [1, 0, 0], pulse },
      probes: [[0, 0, 0]],
      wavelengths: [700],
      duration: 12,
    });
  const [exact, sampled] = [await run(pulse), await run({ step: 0.05, values })];
  expect(traceError(sampled, 0, (_, i) => [...exact.field[0].subarray(3 * i, 3 * i + 3)])).toBeLessThan(3e-3);
  expectNear(sampled.decayRate.total, exact.decayRate.total, 1e-3);
});

test("a snapshot holds what probes read at its points, on the grid and off it", async () => {
  const range = [
    [0, 400],
    [-30, 10],
  ];
  const snapshots = { times: [9, 7.3], normal: "y", offset: 5, range, count: [2, 2] };
  const probes = range[0].flatMap((x) => range[1].map((z) => [x, 5, z]));
  const run = await transient({ ...glass, snapshots, probes, duration: 9 });
  expect(run.snapshots.axes).toEqual(range);
  for (const [i, wanted] of [7.3, 9].entries()) {
    expect(Math.abs(run.snapshots.times[i] - wanted)).toBeLessThanOrEqual(run.stats.timeStep / 2);
    const step = run.times.indexOf(run.snapshots.times[i]);
    const read = run.field.flatMap((trace) => [...trace.subarray(3 * step, 3 * step + 3)]);
    expect(largest(read)).toBeGreaterThan(0.01);
    expect(largest(read.map((value, j) => value - run.snapshots.field[i][j]))).toBeLessThan(1e-12);
  }
});

describe("a run that ends early", () => {
  test("warns that its spectra are cut short, and that a snapshot is missing", async () => {
    const run = await transient({
      ...glass,
      steps: 50,
      wavelengths: [600],
      snapshots: { times: [0, 30], count: [2, 2] },
    });
    expect([run.times.length, run.stats.iterations, run.diedAway, run.snapshots.times]).toEqual([51, 50, false, [0]]);
    expect(run.warnings).toEqual([
      expect.stringMatching(/not died away at the end: the pulse had not passed. So the spectra are cut short/),
      expect.stringMatching(/ended before 1 of the snapshots/),
    ]);
  });

  test("warns while light is still under way between two particles, with little on either", async () => {
    const particles = [0, 9000].map((x) => ({ shape: "sphere", radius: 80, material: 2, center: [x, 0, 0] }));
    const run = await transient({ ...glass, particles, cellSize: 40, duration: 25, wavelengths: [600] });
    expect(run.energy.at(-1) / largest(run.energy)).toBeLessThan(1e-8);
    expect(run.diedAway).toBe(false);
  });
});

test("results do not depend on the threads, and progress ends at its total", async () => {
  const particles = [0, 700].map((x) => ({ shape: "sphere", radius: 150, material: 1.5, center: [x, 0, 0] }));
  const problem = {
    particles,
    source: { kind: "plane-wave", pulse: { center: 1, width: 0.25 } },
    cellSize: 10,
    steps: 4,
  };
  const reports = [];
  const one = await transient(problem, { threads: 1, onProgress: (progress) => reports.push(progress) });
  expect((await transient(problem, { threads: 2 })).energy).toEqual(one.energy);
  expect(one.energy[4]).toBeGreaterThan(0);
  expect(reports.at(-1).done).toBe(reports.at(-1).total);
});

test("a long run is aborted with the signal's reason", async () => {
  await expect(transient({ ...glass, steps: 1e6 }, { signal: AbortSignal.timeout(200) })).rejects.toMatchObject({
    name: "TimeoutError",
  });
});
