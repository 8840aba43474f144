// The tables of chapter 6 of Huang's dissertation (2005), read as docs/thunderstorm.md explains.
import { thunderstorm } from "oseen";
import { describe, expect, test } from "vitest";
import { huangDipole } from "../support/storms.mjs";

const largest = (values) => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);

describe("Table 6-1", () => {
  const method = { scheme: "published", intervals: [100, 100, 100], mesh: "uniform", timeStep: 1 / 16 };

  test.each([
    [4, 1, 15.5625],
    [16, 1, 1.8125],
    [1, 0.05, 64.75],
    [4, 0.05, 13.6875],
    [16, 0.05, 1.75],
  ])("w = %d with %d of the conductivity breaks down at %d s", { tags: "slow" }, async (w, factor, time) => {
    const problem = { ...huangDipole({ w, factor, halfWidth: 5e4 }), times: [Math.ceil(time)], breakdownField: 2.5e5 };
    expect((await thunderstorm({ ...problem, method })).breakdown.time).toBe(time);
  });

  test("w = 1 in ambient air tends to 232429.88 V/m", async () => {
    const { breakdown, grids } = await thunderstorm({
      ...huangDipole({ factor: 1, halfWidth: 5e4 }),
      times: [3600],
      breakdownField: 2.5e5,
      grids: [{ x: 0, y: 0, z: { from: 1e3, to: 2e4, count: 20 } }],
      method: { ...method, timeStep: 8, mu: 1 },
    });
    expect(breakdown).toBeNull();
    expect(largest(grids[0].field)).toBeCloseTo(232429.88, 1);
  });
});

test.each([
  ["6-2", 0.5, 2, [564431185.91904, 564431163.61478, 564431157.94013], [80.21113, 20.30029, 5.11413, 1.27381]],
  ["6-3", 1, 1, [564422403.5288, 564426772.69223, 564428962.54654], [35278.79275, 17375.01373, 8411.09363, 3926.0812]],
])("Table %s: mu = %d is of order %d", { tags: "slow" }, async (_, mu, order, norms, errors) => {
  const heights = Array.from({ length: 100 }, (_, k) => (k <= 50 ? 400 * k : 2e4 + 400 * 200 ** (k / 50 - 1)));
  const potential = async (timeStep) => {
    const { grids } = await thunderstorm({
      ...huangDipole(),
      times: [65],
      grids: [{ x: { from: 0, to: 5e3, count: 6 }, y: 0, z: heights }],
      method: { scheme: "published", intervals: [50, 50, 100], timeStep, mu },
    });
    return grids[0].potential;
  };
  const [finest, ...runs] = await Promise.all([128, 2, 4, 8, 16].map((steps) => potential(1 / steps)));
  const distance = (a, b) => largest(a.map((value, i) => value - b[i]));
  for (const [i, norm] of norms.entries()) expect(Math.abs(largest(runs[i]) - norm)).toBeLessThan(0.05);
  for (const [i, error] of errors.entries()) expect(Math.abs(distance(runs[i], finest) - error)).toBeLessThan(0.05);
  expect(Math.log2(distance(runs[1], runs[2]) / distance(runs[2], runs[3]))).toBeCloseTo(order, 1);
});

test("Table 6-4: the potential at 10 km as the mesh is halved", { tags: "slow" }, async () => {
  const runs = [1, 2, 4, 8].map((scale) => {
    const method = { scheme: "published", intervals: [30 * scale, 30 * scale, 100 * scale], timeStep: 0.5 };
    return thunderstorm({ ...huangDipole(), times: [65], probes: [[0, 0, 1e4]], method });
  });
  const values = (await Promise.all(runs)).map(({ potential }) => potential[0][0]);
  for (const [i, difference] of [175594927.29868, 25121434.49608, 5574244.1742].entries()) {
    expect(Math.abs(values[i] - values[i + 1] - difference)).toBeLessThan(0.1);
  }
});

test("a mu is refused where it is unstable, and only there", async () => {
  const run = (mu, changes) =>
    thunderstorm({
      ...huangDipole(),
      times: [1],
      method: { scheme: "published", intervals: [20, 20, 100], timeStep: 1 / 8, mu },
      ...changes,
    });
  for (const mu of [0, 0.1])
    await expect(run(mu)).rejects.toMatchObject({ code: "UNSTABLE", message: expect.stringMatching(/method\.mu/) });
  expect((await run(0, { conductivity: { kind: "constant", sigma0: 1e-9 } })).errorEstimate).toEqual([null]);
});
