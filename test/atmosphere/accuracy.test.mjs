import { thunderstorm } from "oseen";
import { expect, test } from "vitest";
import { EPSILON, huangDipole, relativeError } from "../support/storms.mjs";

const exponential = { kind: "exponential", sigma0: 5e-14, scaleHeight: 6000 };
const wide = { halfWidth: [3e5, 3e5], height: 1e5, ionospherePotential: 0 };

/** The potential and field of a function, the field by centred differences. */
function withField(potential, point) {
  const moved = (axis, step) => potential(point.map((value, i) => value + (i === axis ? step : 0)));
  return [potential(point), [0, 1, 2].map((axis) => (moved(axis, -0.05) - moved(axis, 0.05)) / 0.1)];
}

function expectCovered(storm, time, probe, [potential, field]) {
  expect(storm.converged).toBe(true);
  expect(relativeError(storm.potential[time][probe], potential)).toBeLessThan(storm.errorEstimate[time]);
  expect(relativeError(storm.field[time][probe], field)).toBeLessThan(storm.errorEstimate[time]);
}

test.each([1e-2, 1e-4, 1e-6])(
  "the steady state is Holzer and Saxon's, within the estimate, at %d",
  async (tolerance) => {
    const [[x0, y0, z0], radius, k] = [[1500, -400, 8000], 800, 0.5 / exponential.scaleHeight];
    // Beyond four radii, a Gaussian acts as a point source a little below its centre.
    const exact = ([x, y, z]) => {
      const source = (sign) => {
        const r = Math.hypot(x - x0, y - y0, z - sign * (z0 - (k * radius ** 2) / 2));
        return (sign * Math.exp(-k * r)) / r;
      };
      return (
        (Math.exp(-k * (z + z0) + (k * radius) ** 2 / 2) * (source(1) + source(-1))) /
        (4 * Math.PI * exponential.sigma0)
      );
    };
    const probes = [
      [1500, -400, 4000],
      [-2000, 900, 9000],
      [2500, 0, 11500],
    ];
    const generators = [{ position: [x0, y0, z0], current: 1, radius }];
    const storm = await thunderstorm({
      ...wide,
      conductivity: exponential,
      generators,
      times: [1e5],
      probes,
      tolerance,
    });
    expect(storm.errorEstimate[0]).toBeLessThanOrEqual(tolerance);
    for (const [i, probe] of probes.entries()) expectCovered(storm, 0, i, withField(exact, probe));
    const upwards = Math.exp((k * radius) ** 2 - 2 * k * z0);
    expect(Math.abs(storm.groundCurrent[0] - upwards)).toBeLessThan(storm.currentErrorEstimate[0]);
    expect(Math.abs(storm.groundCurrent[0] + storm.ionosphereCurrent[0] - 1)).toBeLessThan(
      2 * storm.currentErrorEstimate[0],
    );
  },
);

test("in uniform air the potential follows the charge of a varying current", async () => {
  const [sigma0, height, z0, ramp] = [4e-13, 2e4, 7000, 20];
  const rate = sigma0 / EPSILON;
  // The current rises to 1 A and is then switched off.
  const rising = (t) => (t + Math.expm1(-rate * t) / rate) / (rate * ramp);
  const charge = (t) => (t <= ramp ? rising(t) : rising(ramp) * Math.exp(-rate * (t - ramp)));
  const perCoulomb = ([x, y, z]) => {
    let sum = 0;
    for (let image = -20000; image <= 20000; image++) {
      sum += 1 / Math.hypot(x, y, z - z0 - 2 * image * height) - 1 / Math.hypot(x, y, z + z0 - 2 * image * height);
    }
    return sum / (4 * Math.PI * EPSILON);
  };
  const [times, probe] = [
    [60, 0.5, 20, 21],
    [3000, 0, 9000],
  ];
  const storm = await thunderstorm({
    ...wide,
    height,
    conductivity: { kind: "constant", sigma0 },
    generators: [{ position: [0, 0, z0], current: { times: [0, ramp, ramp], values: [0, 1, 0] }, radius: 800 }],
    times,
    probes: [probe],
  });
  for (const [i, time] of times.entries())
    expectCovered(
      storm,
      i,
      0,
      withField((point) => charge(time) * perCoulomb(point), probe),
    );
});

test("fair weather is exact, for a table too", async () => {
  const conductivity = { kind: "table", heights: [0, 1e4, 5e4], values: [1e-13, 1e-13, 1e-13 * Math.E ** 8] };
  const problem = {
    halfWidth: [1e4, 2e4],
    height: 5e4,
    conductivity,
    generators: [],
    times: [0, 5],
    probes: [[0, 0, 5e3]],
  };
  const storm = await thunderstorm(problem);
  const field = -2.5e5 / (1e4 - 5e3 * Math.expm1(-8));
  expect(relativeError(storm.field[1][0], [0, 0, field])).toBeLessThan(1e-12);
  expect(relativeError(storm.potential[0][0], -5e3 * field)).toBeLessThan(1e-12);
  expect(relativeError(storm.groundCurrent[0], -field * 1e-13 * 8e8)).toBeLessThan(1e-12);
});

test("Huang's dipole breaks down when an independent sine series says", async () => {
  const storm = await thunderstorm({ ...huangDipole(), times: [65], breakdownField: 2.5e5 });
  expect(relativeError(storm.breakdown.time, 58.89904)).toBeLessThan(storm.breakdown.errorEstimate);
  expect(storm.breakdown.position[2]).toBeCloseTo(6005, -1);
  expect(storm.warnings).toEqual([expect.stringMatching(/Without lightning/)]);
});

test("a breakdown that passes between the wanted times is found", async () => {
  const current = { times: [500, 510, 540, 560], values: [0, 4, -4, 0] };
  const problem = { ...huangDipole(), generators: [{ position: [0, 0, 8e3], current, radius: 1000 }], tolerance: 1e-2 };
  const { breakdown } = await thunderstorm({ ...problem, times: [1000], breakdownField: 1.8e5 });
  const { field } = await thunderstorm({ ...problem, times: [breakdown.time], probes: [breakdown.position] });
  expect(breakdown.time).toBeLessThan(525);
  expect(relativeError(Math.hypot(...field[0][0]), 1.8e5)).toBeLessThan(1e-3);
});

test("a cloud gives what an independent axisymmetric solution does", async () => {
  const storm = await thunderstorm({
    ...huangDipole({ halfWidth: 1e5 }),
    ionospherePotential: 0,
    conductivity: exponential,
    clouds: [{ center: [0, 0, 7500], semiAxes: [6000, 6000, 5000], factor: 0.1 }],
    times: [100],
    probes: [[1500, -700, 9000]],
    breakdownField: 2.5e5,
    tolerance: 3e-2,
  });
  expectCovered(storm, 0, 0, [158246100, [124768.7, -58225.38, -105020.5]]);
  expect(relativeError(storm.breakdown.time, 63.02291)).toBeLessThan(storm.breakdown.errorEstimate);
});

test("a very wide cloud acts on the fair weather as a layer does", async () => {
  const [height, sigma0, factor] = [1e4, 1e-13, 0.2];
  const clouds = [{ center: [0, 0, 5e3], semiAxes: [1e6, 1e6, 2000], factor }];
  const problem = { halfWidth: [1e5, 1e5], height, conductivity: { kind: "constant", sigma0 }, generators: [], clouds };
  const storm = await thunderstorm({ ...problem, times: [1e5], probes: [[0, 0, 5e3]], tolerance: 1e-2 });
  let resistance = 0;
  for (let z = 0.5; z < height; z++) resistance += 1 / (1 - (1 - factor) * Math.exp(-(((z - 5e3) / 2000) ** 4)));
  expectCovered(storm, 0, 0, [1.25e5, [0, 0, -2.5e5 / resistance / factor]]);
});

test("each of thousands of times has the values that it has among a few", { tags: "slow" }, async () => {
  const storm = { ...huangDipole(), probes: [[0, 0, 7e3]] };
  const times = Array.from({ length: 2000 }, (_, i) => 1 + i / 20);
  const picked = [0, 777, 1999];
  const [all, few] = await Promise.all(
    [times, picked.map((i) => times[i])].map((times) => thunderstorm({ ...storm, times })),
  );
  for (const key of ["potential", "groundCurrent", "ionosphereCurrent"]) {
    expect(
      relativeError(
        picked.flatMap((i) => all[key][i]),
        few[key].flat(),
      ),
    ).toBeLessThan(1e-6);
  }
});

test("threads change no digit", async () => {
  const problem = { ...huangDipole(), times: [30], probes: [[500, 0, 7e3]], tolerance: 1e-2 };
  const [one, three] = await Promise.all([1, 3].map((threads) => thunderstorm(problem, { threads })));
  expect({ ...one, stats: null }).toEqual({ ...three, stats: null });
});
