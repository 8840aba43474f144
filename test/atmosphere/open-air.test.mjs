// Open sides, charges, flat sources, charge density, thin air and quick events.
import { thunderstorm } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";

const EPS0 = 8.854187817e-12;
const [SIGMA0, SCALE_HEIGHT, HEIGHT] = [5e-14, 6000, 1e5];
const air = {
  halfWidth: [5e4, 5e4],
  height: HEIGHT,
  sides: "open",
  ionospherePotential: 0,
  conductivity: { kind: "exponential", sigma0: SIGMA0, scaleHeight: SCALE_HEIGHT },
  generators: [],
  times: [1e5],
};
const source = (z, current, radius = 1000) => ({ position: [0, 0, z], current, radius });
const dipole = { ...air, generators: [source(1e4, 1), source(5e3, -1)] };
const error = (got, exact) => Math.abs(got / exact - 1);

describe("open sides", () => {
  // Of a source's current, the share of the column's resistance that lies below it flows up.
  const share = (z, radius) =>
    (1 - Math.exp(-z / SCALE_HEIGHT + (radius / (2 * SCALE_HEIGHT)) ** 2)) / (1 - Math.exp(-HEIGHT / SCALE_HEIGHT));

  test.each([
    [1e-3, [5e4, 5e4], 1000],
    [1e-6, [5e4, 5e4], 1000],
    [1e-3, [2e3, 3e4], [9000, 1000]],
  ])("give Wilson's current at a tolerance of %s in the box %j", async (tolerance, halfWidth, radius) => {
    const generators = [source(1e4, 1, radius), { ...source(5e3, -1, radius), position: [1500, 0, 5e3] }];
    const got = await thunderstorm({ ...air, halfWidth, generators, tolerance, probes: [[0, 0, 0]] });
    const exact = share(1e4, 1000) - share(5e3, 1000);
    expect(got.currentErrorEstimate[0]).toBeLessThan(3 * tolerance);
    expect(Math.abs(got.ionosphereCurrent[0] - exact)).toBeLessThan(2 * got.currentErrorEstimate[0]);
    expect(Math.abs(got.groundCurrent[0] + exact)).toBeLessThan(2 * got.currentErrorEstimate[0]);
  });

  const layered = (values) => ({ kind: "table", heights: [0, 4e4, 5e4, 6e4, 1e5], values });

  test("lose no current where a layer carries it far beyond the box", async () => {
    const conductivity = layered([1e-12, 1e-12, 1e-9, 1e-12, 1e-12]);
    const got = await thunderstorm({ ...air, conductivity, generators: [source(1e4, 1)], probes: [[0, 0, 0]] });
    const thin = (1e4 * (1 - 1e-3)) / Math.log(1e3);
    expect(error(got.ionosphereCurrent[0], 1e4 / (8e4 + 2 * thin))).toBeLessThan(1e-3);
  });

  test("count the fair weather within the box", async () => {
    const [open, fixed] = await Promise.all(
      ["open", "fixed"].map((sides) => thunderstorm({ ...air, sides, ionospherePotential: 2.5e5 })),
    );
    expect(error(open.groundCurrent[0], fixed.groundCurrent[0])).toBeLessThan(1e-12);
  });

  test("are named in a warning where walls that nobody asked for change a result", async () => {
    const warnings = async (more) => (await thunderstorm({ ...dipole, sides: undefined, ...more })).warnings;
    expect(await warnings({})).toEqual([expect.stringMatching(/^The side walls change the currents by 0.091 A\./)]);
    expect(await warnings({ halfWidth: [1e4, 1e4], probes: [[8e3, 0, 0]] })).toEqual([
      expect.stringMatching(/potential or field by/),
    ]);
    const clouds = [{ center: [0, 0, 7500], semiAxes: [6e3, 6e3, 5e3], factor: 0.5 }];
    expect(await warnings({ clouds, tolerance: 0.01 })).toEqual([expect.stringMatching(/currents by 0.09\d? A/)]);
    expect(await warnings({ halfWidth: [4e5, 4e5], probes: [[0, 0, 0]] })).toEqual([]);
    expect(await warnings({ sides: "fixed" })).toEqual([]);
  });

  test.each([
    [{ conductivity: layered([1e-14, 1e-14, 1e-5, 1e-14, 1e-14]) }, /carries current up to .* m sideways/],
    [{ method: { scheme: "published", intervals: [8, 8, 8], timeStep: 1e4 } }, /sides is "open", which cannot/],
    [{ charges: [{ position: [0, 0, 2e5], charge: 1, radius: 1e3 }] }, /charges\[0\].position is .* outside the box/],
    [{ generators: [source(1e4, 1, [1e3, 1])] }, /generators\[0\].radius is 1, but/],
    [
      { breakdownField: { seaLevel: 3e5, scaleHeight: 8.4 } },
      /scaleHeight is 8.4, but this height needs at least 5000/,
    ],
  ])("%j is refused", async (more, message) => {
    expect(await rejection(thunderstorm({ ...dipole, ...more }))).toMatch(message);
  });
});

describe("charges", () => {
  const [charge, z, radius] = [30, 8000, 900];
  const charged = { ...air, charges: [{ position: [0, 0, z], charge, radius }] };

  test("relax in uniform air, with the field of their images", async () => {
    const [times, x] = [[0, 200], 5000];
    const probes = [
      [x, 0, 0],
      [0, 0, z],
      [0, radius, z],
    ];
    const conductivity = { kind: "constant", sigma0: SIGMA0 };
    const grids = [{ x: 0, y: [0, radius], z }];
    const got = await thunderstorm({ ...charged, conductivity, times, probes, grids, tolerance: 1e-5 });
    let images = 0;
    for (let n = -3000; n <= 3000; n++) images += (2 * (z + 2 * n * HEIGHT)) / Math.hypot(x, z + 2 * n * HEIGHT) ** 3;
    for (const [i, time] of times.entries()) {
      const left = charge * Math.exp((-SIGMA0 * time) / EPS0);
      expect(error(got.field[i][0][2], (-left * images) / (4 * Math.PI * EPS0))).toBeLessThan(got.errorEstimate[i]);
      const peak = left / (Math.PI ** 1.5 * radius ** 3);
      expect(error(got.chargeDensity[i][1], peak)).toBeLessThan(1e-5);
      expect(error(got.chargeDensity[i][2], peak / Math.E)).toBeLessThan(1e-4);
    }
    expect(error(got.grids[0].chargeDensity[1], got.chargeDensity[1][2])).toBeLessThan(1e-10);
  });

  test.each([[[]], [[{ center: [0, 0, 8000], semiAxes: [8e3, 8e3, 6e3], factor: 0.5 }]]])(
    "act as a short pulse of current does, among the clouds %j",
    { tags: "slow" },
    async (clouds) => {
      const common = {
        clouds,
        tolerance: 1e-2,
        times: [1e-3, 1, 100],
        probes: [
          [0, 0, 0],
          [0, 0, 1e4],
        ],
      };
      const generators = [source(z, { times: [0, 1e-7, 1e-7], values: [charge * 1e7, charge * 1e7, 0] }, radius)];
      const [got, pulse] = await Promise.all(
        [charged, { ...air, generators }].map((it) => thunderstorm({ ...it, ...common })),
      );
      expect(got.converged).toBe(true);
      const fields = (result) => result.field.flat().map((vector) => vector[2]);
      for (const [i, value] of fields(got).entries())
        expect(error(value, fields(pulse)[i])).toBeLessThan(got.errorEstimate[i >> 1]);
    },
  );
});

describe("the charge density", () => {
  test("of fair weather is that of its falling field, in both schemes", async () => {
    const fair = { ...air, sides: "fixed", ionospherePotential: 2.5e5, times: [1], probes: [[0, 0, 5000]] };
    const method = { scheme: "published", intervals: [4, 4, 200], mesh: "uniform", timeStep: 1 };
    const exact = (EPS0 * 2.5e5 * Math.exp(-5000 / SCALE_HEIGHT)) / SCALE_HEIGHT ** 2;
    expect(error((await thunderstorm(fair)).chargeDensity[0][0], exact)).toBeLessThan(1e-6);
    expect(error((await thunderstorm({ ...fair, method })).chargeDensity[0][0], exact)).toBeLessThan(1e-3);
  });

  // In the steady state and away from sources, div(σ E) = 0 gives ρ = −ε₀ E · grad ln σ.
  test("converges to that of a steady current, also at the ground", async () => {
    const probes = [
      [0, 0, 0],
      [3000, 4000, 7000],
      [0, 0, 2e4],
    ];
    for (const tolerance of [1e-3, 1e-6]) {
      const { chargeDensity, field } = await thunderstorm({ ...dipole, probes, tolerance });
      for (const [i, density] of chargeDensity[0].entries()) {
        expect(error(density, (-EPS0 * field[0][i][2]) / SCALE_HEIGHT)).toBeLessThan(100 * tolerance);
      }
    }
  });

  test("shows the screening layer on a cloud's sharp face", { tags: "slow" }, async () => {
    const [edge, factor, top] = [200, 0.1, 14000];
    const clouds = [{ center: [0, 0, 9000], semiAxes: [1e4, 1e4, 5000], factor, edge }];
    const probes = [-edge, 0, edge].map((offset) => [0, 0, top + offset]);
    const got = await thunderstorm({ ...air, generators: [source(9000, 1)], clouds, probes, tolerance: 1e-2 });
    expect(got.converged).toBe(true);
    for (const [i, [, , z]] of probes.entries()) {
      const tanh = Math.tanh((top - z) / edge);
      const slope = ((1 - factor) * (1 - tanh ** 2)) / (2 * edge) / (1 - ((1 - factor) * (1 + tanh)) / 2);
      expect(error(got.chargeDensity[0][i], -EPS0 * got.field[0][i][2] * (slope + 1 / SCALE_HEIGHT))).toBeLessThan(
        0.06,
      );
    }
  });
});

describe("a stroke of a millisecond", () => {
  const generators = [source(1e4, { times: [0.3, 0.3005, 0.301], values: [0, 2e5, 0] }, 2000)];
  const stroke = { ...air, generators, times: [1], probes: [[0, 0, 6e4]] };

  test("is in the history, with its peak and its decay", async () => {
    const { history } = await thunderstorm({ ...stroke, history: 50 });
    const times = Array.from({ length: 120 }, (_, i) => 0.3 + 1e-4 * 1.07 ** i);
    const exact = (await thunderstorm({ ...stroke, times })).field.map(([[, , ez]]) => ez);
    expect(history.times.length).toBeLessThan(100);
    for (const [i, time] of times.entries()) {
      const next = history.times.findIndex((later) => later >= time);
      const [[early, late], [before, after]] = [history.times, history.field].map((all) => all.slice(next - 1));
      const drawn = before[0][2] + ((time - early) / (late - early)) * (after[0][2] - before[0][2]);
      expect(Math.abs(drawn - exact[i])).toBeLessThan(0.03 * Math.max(...exact));
    }
  });

  test("breaks down thin air far above it, where the field first meets the local threshold", async () => {
    const breakdownField = { seaLevel: 3.2e6, scaleHeight: 7000 };
    const { breakdown } = await thunderstorm({ ...stroke, breakdownField });
    expect(breakdown.position[2]).toBeGreaterThan(7e4);
    const probes = [breakdown.position, ...Array.from({ length: 101 }, (_, i) => [0, 0, 1000 * i])];
    const { field } = await thunderstorm({ ...stroke, times: [breakdown.time], probes });
    const shares = field[0].map((e, i) => Math.hypot(...e) / (3.2e6 * Math.exp(-probes[i][2] / 7000)));
    expect(error(shares[0], 1)).toBeLessThan(1e-3);
    expect(Math.max(...shares)).toBeLessThan(1.001);
  });
});

test("a flash in thin air starts high up, and changes the field at the probes as the history shows", async () => {
  const { flashes, history, breakdown } = await thunderstorm({
    ...dipole,
    breakdownField: { seaLevel: 2.84e5, scaleHeight: 8400 },
    lightning: { spacing: 800 },
    times: [45],
    probes: [
      [0, 0, 0],
      [8000, 0, 3000],
    ],
    history: 2,
    tolerance: 1e-2,
  });
  const [{ time, channel, fieldChange }] = flashes;
  expect(Math.abs((channel[0][0][2] + channel[0][1][2]) / 2 - breakdown.position[2])).toBeLessThan(800);
  const [before, after] = history.field.slice(history.times.indexOf(time));
  for (const [probe, change] of fieldChange.entries()) {
    expect(Math.abs(change[2])).toBeGreaterThan(10);
    for (const [axis, part] of change.entries()) expect(after[probe][axis] - before[probe][axis]).toBeCloseTo(part, 5);
  }
});

describe("flashes with an inner field", () => {
  const conductivity = { ...air.conductivity, sigma0: 5e-15 };
  const storm = { ...dipole, conductivity, breakdownField: 2.5e5, tolerance: 1e-2 };

  test("leave that field, and lower the charge of a cloud to the ground", async () => {
    const probes = [
      [0, 0, 500],
      [0, 0, 1500],
    ];
    const charges = [{ position: [0, 0, 3000], charge: -80, radius: 1000 }];
    const lightning = { innerField: 5e4, spacing: 250 };
    const { flashes, field } = await thunderstorm({ ...storm, generators: [], charges, lightning, probes, times: [0] });
    expect(flashes).toHaveLength(1);
    expect(flashes[0].groundCharge).toBeLessThan(-10);
    expect(flashes[0].energy).toBeGreaterThan(0);
    for (const [, , ez] of field[0]) expect(error(ez, 5e4)).toBeLessThan(0.06);
  });

  test("settle in number, time and charge as the arcs shrink, which Hager's do not", { tags: "slow" }, async () => {
    const flashesOf = async (lightning) => (await thunderstorm({ ...storm, times: [120], lightning })).flashes;
    const runs = [];
    for (const spacing of [700, 350, 250]) runs.push(await flashesOf({ spacing, innerField: 1e5 }));
    expect(runs.map(({ length }) => length)).toEqual([2, 2, 2]);
    for (const of of [(run) => run[1].time, (run) => run[0].charge, (run) => run[0].energy]) {
      const [coarse, fine] = runs.slice(0, 2).map((run) => error(of(run), of(runs[2])));
      expect(fine).toBeLessThan(Math.min(0.04, coarse / 2));
    }
    expect((await flashesOf({ spacing: 250 })).length).toBeGreaterThan(2 * (await flashesOf({ spacing: 500 })).length);
  });

  test("must end well below the threshold", async () => {
    expect(await rejection(thunderstorm({ ...storm, lightning: { innerField: 2.4e5 } }))).toMatch(/at most 225000/);
  });
});

test("the history follows the pulse that a flash sends high above the storm", async () => {
  const storm = {
    ...dipole,
    breakdownField: 1.2e5,
    lightning: { spacing: 800 },
    probes: [[0, 0, 6e4]],
    tolerance: 1e-2,
  };
  const { history, flashes } = await thunderstorm({ ...storm, times: [40], history: 20 });
  const { time } = flashes[0];
  const { field } = await thunderstorm({ ...storm, times: [time + 1e-3, time + 0.05, 40] });
  const within = (age) =>
    history.field
      .filter((_, i) => history.times[i] > time && history.times[i] < time + age)
      .map(([[, , ez]]) => Math.abs(ez));
  expect(Math.max(...within(0.01))).toBeGreaterThan(0.95 * Math.abs(field[0][0][2]));
  expect(Math.min(...within(0.15))).toBeLessThan(1.1 * Math.abs(field[1][0][2]));
  expect(history.times).toEqual(history.times.toSorted((a, b) => a - b));
});
