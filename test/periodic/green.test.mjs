import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { backend, configure, periodicGreen } from "oseen";
import { afterEach, describe, expect, test } from "vitest";
import { failure } from "../support/failure.mjs";

const { cases: references } = JSON.parse(readFileSync(new URL("multiprecision.json", import.meta.url), "utf8"));

const grid = (a, b) => ({ kind: "point-grid", vectors: [a, b] });
const square = grid([1, 0], [0, 1]);
const chain = { kind: "point-chain", period: 1 };
const lines = { kind: "line-sources", period: 1 };
const skewed = { lattice: grid([1, 0], [0.3, 1]), k: 9, bloch: [0.5, 0] };

const norm = (numbers) => Math.sqrt(numbers.reduce((sum, number) => sum + number ** 2, 0));
const error = (got, exact) => norm(Array.from(exact, (number, i) => got[i] - number)) / norm(exact);
const conjugate = (numbers) => numbers.map((number, i) => (i % 2 ? -number : number));
/** Spread evenly over a box around the origin. */
const cloud = (count, size) =>
  Float64Array.from(
    { length: 3 * count },
    (_, i) => size[i % 3] * ((((i + 1) * Math.sqrt([2, 3, 5][i % 3])) % 1) - 0.5),
  );

afterEach(() => configure({ memoryLimit: undefined }));

test.each(references)(
  "$name matches multiprecision values",
  async ({ problem, point, regular, condition, ...exact }) => {
    const got = (await periodicGreen({ ...problem, digits: 13 })).evaluate(point, { derivatives: 2, regular });
    for (const key of ["value", "gradient", "hessian"]) {
      expect(error(got[key], exact[key]), key).toBeLessThan(1e-12 + 2e-15 * condition);
    }
  },
);

test("a plan reports its work, which falls with the digits", async () => {
  const [coarse, fine] = await Promise.all([4, 13].map((digits) => periodicGreen({ ...skewed, digits })));
  expect(coarse.plan.spectralTerms).toBeLessThan(fine.plan.spectralTerms / 3);
  const points = cloud(50, [1, 1, 1]);
  expect(error(coarse.evaluate(points).value, fine.evaluate(points).value)).toBeLessThan(1e-4);
  expect(coarse).toMatchObject({ warnings: [], stats: { backend: (await backend()).name } });
});

test("only the derivatives that are asked for come back, also for no points", async () => {
  const green = await periodicGreen(skewed);
  const lengths = (values) => Object.values(values).map((numbers) => numbers.length);
  expect(lengths(green.evaluate([0.1, 0.2, 0.3]))).toEqual([2]);
  expect(lengths(green.evaluate([0.1, 0.2, 0.3], { derivatives: 1 }))).toEqual([2, 6]);
  expect(lengths(green.evaluate([], { derivatives: 2 }))).toEqual([0, 0, 0]);
});

test("results depend neither on the threads nor on the batch", async () => {
  const points = cloud(9000, [3, 3, 2]);
  const [one, three] = await Promise.all([1, 3].map((threads) => periodicGreen(skewed, { threads })));
  const { value } = three.evaluate(points);
  expect(error(value, one.evaluate(points).value)).toBe(0);
  expect(one.evaluate(points.subarray(3 * 8000, 3 * 8001)).value).toEqual(value.slice(16_000, 16_002));
});

test("the physics convention conjugates inputs and results", async () => {
  const engineering = await periodicGreen({ ...skewed, k: [9, -0.2], blochImag: [0.1, 0.05] });
  const physics = await periodicGreen({ ...skewed, k: [9, 0.2], blochImag: [-0.1, -0.05], convention: "physics" });
  const point = [1.3, 0.2, 0.1];
  expect(physics.evaluate(point).value).toEqual(conjugate(engineering.evaluate(point).value));
  expect(physics.dyadic(point)).toEqual(conjugate(engineering.dyadic(point)));
});

describe("the dyadic function", () => {
  test("is a transverse plane wave far above a dense grid", async () => {
    const [k, kx, z] = [2, 1.2, 9];
    const kz = Math.sqrt(k ** 2 - kx ** 2);
    const direction = [kx / k, 0, kz / k];
    const wave = [-Math.sin(kz * z) / (2 * kz), -Math.cos(kz * z) / (2 * kz)];
    const exact = direction.flatMap((a, i) =>
      direction.flatMap((b, j) => wave.map((part) => (Number(i === j) - a * b) * part)),
    );
    const green = await periodicGreen({ lattice: square, k, bloch: kx });
    expect(error(green.dyadic([0, 0.3, z]), exact)).toBeLessThan(1e-12);
  });

  test("has a regular part that cancels the radiation of a chain with a slow wave", async () => {
    const dyadic = (await periodicGreen({ lattice: chain, k: 1.5, bloch: 2.5 })).dyadic([0, 0, 0], { regular: true });
    for (const entry of [0, 4, 8]) expect(dyadic[2 * entry + 1]).toBeCloseTo(1.5 / (6 * Math.PI), 12);
  });
});

describe("a table", () => {
  test.each([lines, chain, skewed.lattice])("keeps the digits for $kind", async (lattice) => {
    const problem = { ...skewed, lattice, digits: 9 };
    const reports = [];
    const onProgress = (progress) => reports.push(progress);
    const table = await periodicGreen({ ...problem, table: { heights: [0, 0.3], derivatives: 1 } }, { onProgress });
    const points = cloud(2000, [3, 0.4, 0.4]);
    const sums = await periodicGreen(problem);
    const [got, exact] = [table, sums].map((green) => green.evaluate(points, { derivatives: 1 }));
    for (const key of ["value", "gradient"]) {
      expect(error(got[key], exact[key])).toBeGreaterThan(0);
      expect(error(got[key], exact[key])).toBeLessThan(1e-9);
    }
    const uncovered = (green) => [green.evaluate([0, 0, 0.4]), green.evaluate([0, 0, 0.1], { derivatives: 2 })];
    expect(uncovered(table)).toEqual(uncovered(sums));
    expect(reports.map(({ done }) => done)).toEqual(reports.map(({ done }) => done).sort((a, b) => a - b));
    expect(reports.at(-1)).toEqual({ done: 100, total: 100, stage: "table" });
  });

  test("can be aborted while it is built", async () => {
    const controller = new AbortController();
    const controls = { signal: controller.signal, onProgress: () => controller.abort("enough") };
    await expect(periodicGreen({ ...skewed, k: 60, table: { heights: [0, 1] } }, controls)).rejects.toBe("enough");
  });
});

test("a harmonic near a Wood anomaly is named in a warning", async () => {
  const { warnings, plan } = await periodicGreen({ lattice: lines, k: 4 * Math.PI - 1 + 1e-7, bloch: 1 });
  expect(warnings).toEqual([expect.stringMatching(/short of 12 digits: harmonic -2 is near a Wood anomaly/)]);
  expect(plan.errorEstimate).toBeGreaterThan(1e-9);
});

test.each([
  [{ lattice: square, k: 2 * Math.PI - 1, bloch: [0, 1] }, /WOOD_ANOMALY.*harmonic \(0, -1\)/],
  [{ lattice: grid([1, 0], [5, 1]), k: 2 * Math.PI - 1, bloch: [1 + 4 * Math.PI, 0] }, /harmonic \(-3, -15\)/],
  [{ lattice: square, k: 2 * Math.PI * Math.sqrt(13) }, /WOOD_ANOMALY.*harmonic \(-?[23], -?[23]\)/],
  [{ lattice: chain, k: 0 }, /WOOD_ANOMALY.*harmonic 0 /],
  [{ lattice: grid([1, 0], [2, 0]), k: 1 }, /INVALID_INPUT.*vectors \[1.0, 0.0\] and \[2.0, 0.0\] span no area/],
  [{ lattice: grid([1, 0], [0, 0]), k: 1 }, /INVALID_INPUT.*lattice.vectors/],
  [{ lattice: { ...chain, period: 0 }, k: 1 }, /INVALID_INPUT.*lattice.period is 0/],
  [{ lattice: { ...chain, kind: "point-chains" }, k: 1 }, /Did you mean "point-chain"/],
  [{ ...skewed, k: [9, 0.1] }, /gain.*convention to "physics"/],
  [{ ...skewed, k: [9, -0.1], convention: "physics" }, /gain.*convention to "engineering"/],
  [{ ...skewed, k: -9 }, /real part must not be negative/],
  [{ ...skewed, k: Number.NaN }, /INVALID_INPUT.*k is NaN/],
  [{ ...skewed, k: 1e7 }, /TOO_LARGE.*wavelengths wide/],
  [{ lattice: lines, k: 1, bloch: [0, 1] }, /repeats along x alone/],
  [{ ...skewed, digits: 16 }, /digits is 16/],
  [{ ...skewed, method: { split: 0.5 } }, /method.split is 0.5.*at least 1.125/],
  [{ ...skewed, method: { split: 1e6 } }, /TOO_LARGE.*method.split/],
  [{ ...skewed, table: { heights: [1, 0] } }, /table.heights/],
  [{ ...skewed, table: { heights: [0, 1e6] } }, /TOO_LARGE.*table.heights/],
  [{ ...skewed, digits: 14, table: { heights: [0, 0] } }, /at most 13/],
])("the problem %j is refused", async (problem, message) => {
  expect(await periodicGreen(problem).catch(String)).toMatch(message);
});

test.each([
  [[0.5, 0, 0, 0, 0, 0], {}, /INVALID_INPUT.*point 1, \[0.0, 0.0, 0.0\], lies on a source/],
  [[0.1 + 0.2 + 2, 1, 0], { regular: true }, /point 0, \[2.3, 1.0, 0.0\], lies on a source/],
  [[0, Number.NaN, 1], {}, /point 0.*not finite/],
  [[1e15, 0, 1], {}, /point 0.*from the origin/],
  [[-1e4, 0, 1], {}, /point 0.*overflows/],
  [[0, 1], {}, /not a multiple of 3/],
  [[[0, 0, 1]], {}, /flat list/],
  [Float32Array.of(0, 0, 1), {}, /Float32Array, but must be a Float64Array/],
  [[0, 0, 1], { derivatives: 3 }, /options.derivatives is 3/],
  [[0, 0, 1], { derivative: 1 }, /Did you mean "derivatives"/],
])("the points %j with %j are refused", async (points, options, message) => {
  const green = await periodicGreen({ ...skewed, blochImag: -0.2 });
  expect(failure(() => green.evaluate(points, options))).toMatch(message);
  expect(green.evaluate([0, 0, 1]).value.every(Number.isFinite)).toBe(true);
});

test("a fault late in a large batch names its own point", async () => {
  const points = cloud(9000, [1, 1, 1]).fill(0, 3 * 7777, 3 * 7778);
  const green = await periodicGreen(skewed);
  expect(failure(() => green.evaluate(points))).toMatch(/point 7777,/);
});

describe("memory", () => {
  test("the limit applies to plans and to batches", async () => {
    configure({ memoryLimit: 1e6 });
    expect(await periodicGreen({ ...skewed, k: 200 }).catch(String)).toMatch(/TOO_LARGE.*memoryLimit/);
    const green = await periodicGreen(skewed);
    expect(failure(() => green.evaluate(cloud(30_000, [1, 1, 1])))).toMatch(/TOO_LARGE.*at most 25000/);
  });

  test("a plan that was disposed of says so", async () => {
    const green = await periodicGreen(skewed);
    green.dispose();
    green.dispose();
    expect(failure(() => green.evaluate([0, 0, 1]))).toMatch(/disposed/);
  });

  test("forgotten plans are freed during a sweep", { tags: "slow" }, () => {
    const script = `
      import { periodicGreen } from "oseen";
      let planned = 0;
      for (let k = 60; planned < 8e8; k += 1e-4) {
        planned += (await periodicGreen({ lattice: ${JSON.stringify(square)}, k }, { threads: 1 })).plan.bytes;
      }
      console.log(process.memoryUsage.rss());`;
    const resident = execFileSync(process.execPath, ["--input-type=module", "--eval", script], { encoding: "utf8" });
    expect(Number(resident)).toBeLessThan(4e8);
  });
});
