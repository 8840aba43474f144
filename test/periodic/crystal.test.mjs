import fc from "fast-check";
import { periodicGreen } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";

const crystal = (vectors) => ({ kind: "point-crystal", vectors });
const cubic = crystal([
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
]);
const skewed = [
  [1, 0.1, 0],
  [0.3, 0.9, 0],
  [0.2, -0.4, 1.1],
];
const ALL = { derivatives: 2 };

function expectSame(got, wanted, tolerance) {
  for (const [key, values] of Object.entries(wanted)) {
    const change = Math.hypot(...values.map((value, i) => value - got[key][i]));
    expect(change / Math.hypot(...values), key).toBeLessThan(tolerance);
  }
}

test.each([
  ["rock salt", cubic, [Math.PI, Math.PI, Math.PI], 1.747564594633182],
  [
    "caesium chloride",
    crystal([
      [1, 0, 0],
      [0, 1, 0],
      [0.5, 0.5, 0.5],
    ]),
    [0, 0, 2 * Math.PI],
    1.762674773070988 / Math.sqrt(0.75),
  ],
])("the regular part of %s is Madelung's constant", async (_, lattice, bloch, constant) => {
  const { value } = (await periodicGreen({ lattice, k: 0, bloch })).evaluate([0, 0, 0], { regular: true });
  expect(-4 * Math.PI * value[0]).toBeCloseTo(constant, 11);
});

test.each([[[4, -0.8]], [[4, -6]]])("at k = %j it is the sum of its planes", async (k) => {
  const [bloch, point] = [
    [0.7, -1.2, 2],
    [0.35, 1.6, -0.8],
  ];
  const plane = await periodicGreen({
    lattice: { kind: "point-grid", vectors: skewed.slice(0, 2).map(([x, y]) => [x, y]) },
    k,
    bloch: bloch.slice(0, 2),
  });
  const sum = { value: Array(2).fill(0), gradient: Array(6).fill(0), hessian: Array(18).fill(0) };
  for (let n = -45; n <= 45; n++) {
    const angle = -n * skewed[2].reduce((dot, part, axis) => dot + part * bloch[axis], 0);
    const terms = plane.evaluate(
      point.map((x, axis) => x - n * skewed[2][axis]),
      ALL,
    );
    for (const [key, values] of Object.entries(terms)) {
      for (let i = 0; i < values.length; i += 2) {
        sum[key][i] += values[i] * Math.cos(angle) - values[i + 1] * Math.sin(angle);
        sum[key][i + 1] += values[i] * Math.sin(angle) + values[i + 1] * Math.cos(angle);
      }
    }
  }
  const green = await periodicGreen({ lattice: crystal(skewed), k, bloch });
  expect(green.plan.split === null).toBe(k[1] < -5);
  expectSame(green.evaluate(point, ALL), sum, 1e-11);
});

test("neither the split, the basis nor the convention changes it, and fewer digits hold too", async () => {
  const three = (min, max) =>
    fc.array(
      fc.integer({ min: 100 * min, max: 100 * max }).map((n) => n / 100),
      { minLength: 3, maxLength: 3 },
    );
  const [a, b, c] = skewed;
  const other = crystal([c.map((x, i) => x + 7 * a[i] - 3 * b[i]), b.map((x, i) => x + 2 * a[i]), a]);
  const property = fc.asyncProperty(
    fc.double({ min: 0.5, max: 15, noNaN: true }),
    three(0.1, 4),
    three(-0.3, 0.3),
    three(0.05, 0.9),
    fc.boolean(),
    async (k, bloch, blochImag, point, regular) => {
      const [problem, points] = [
        { lattice: crystal(skewed), k, bloch, blochImag },
        [...point, 0.03, 0.02, 0.01, -2.3, 1.4, 3.5],
      ];
      const at = async (more) => (await periodicGreen({ ...problem, ...more })).evaluate(points, { ...ALL, regular });
      const wanted = await at({});
      expectSame(await at({ lattice: other, method: { split: 5.5 } }), wanted, 1e-10);
      expectSame(await at({ digits: 5 }), wanted, 1e-5);
      const { value } = await at({ convention: "physics", blochImag: blochImag.map((part) => -part) });
      expectSame({ value: value.map((part, i) => (i % 2 ? -part : part)) }, { value: wanted.value }, 1e-14);
    },
  );
  await fc.assert(property, { numRuns: 12 });
});

test.each([
  [{ k: 2 * Math.PI, bloch: [0, 0, 0] }, /WOOD_ANOMALY.*is a free wave/],
  [{ k: 0 }, /harmonic \(0, 0, 0\) is a free wave/],
  [{ k: 300, bloch: 0.1 }, /TOO_LARGE.*harmonics/],
  [
    {
      lattice: crystal([
        [1, 0, 0],
        [0, 1, 0],
        [1, 1, 0],
      ]),
    },
    /must span a volume/,
  ],
  [{ table: { heights: [0, 1] } }, /a crystal does not have/],
  [{ method: { scheme: "published" } }, /published recipe does not cover/],
  [{ lattice: { kind: "point-chain", period: 1 }, bloch: [1, 0, 1] }, /does not repeat along z/],
])("%j is refused", async (more, message) => {
  expect(await rejection(periodicGreen({ lattice: cubic, k: 1, ...more }))).toMatch(message);
});

test("so is a point on a source", async () => {
  const green = await periodicGreen({ lattice: cubic, k: 1 });
  expect(() => green.evaluate([0.5, 0, 0, 3, -1, 2], { regular: true })).toThrow(/point 1, .* lies on a source/);
});
