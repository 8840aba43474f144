import { cellIntegrals } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";

/** From multiprecision arithmetic, by three routes that agree to 1e-18. */
const references = [
  { size: [1, 1, 1], f1: 1.7928102431787745, f2: [1.136245616846972, 0, 0], f3: [2.596896578258365, 0, 0] },
  {
    size: [1, 10, 100],
    target: [0, 0, 0],
    f1: 76.92315307650581,
    f2: [8.620368891649365, 0, 0],
    f3: [5.883815472748315, 0, 0],
  },
  {
    size: [0.005497, 0.001428, 0.02523],
    target: [-2.907e-7, 0.0005552, 0.002678],
    f1: 0.000037094900201704426,
    f2: [0.00001883505442351847, -0.000005851433789074822, -0.0000031693217401503453],
    f3: [0.007580905296806568, -0.0031718311647467115, -0.000250362484123219],
  },
  {
    size: [1.023e-7, 3.011e-8, 3.876e-8],
    target: [9.379e-9, -1.72e-9, 6.497e-9],
    f1: 4.01783644152761e-15,
    f2: [2.0138026273904454e-15, 2.000379823891566e-16, -6.324699202836506e-16],
    f3: [6.022192146088365e-8, 8.77114458170337e-9, -2.437423889955905e-8],
  },
  { size: [1, 100], target: [0, 0, 0], g1: 12.596651399387754, g2: [0, 0, 0], g3: [0, 0, 0] },
  {
    size: [0.3795, 0.194],
    target: [0, -0.03809, 0.05122],
    g1: 0.8675824424782058,
    g2: [0, 0.0690866026451315, -0.22404870788600387],
    g3: [0, 0.3514140625548116, -2.107968549851904],
  },
  {
    size: [6.898, 0.1302],
    target: [0.06977, 1.52, 0.004681],
    g1: 1.1371856339254585,
    g2: [-0.3583812058325023, -0.1231038878956053, -0.0196137522521297],
    g3: [-2.996940881530678, -0.04123991578993749, -0.13364593198438945],
  },
];

const valuesOf = ({ f1, f2, f3, g1, g2, g3 }) => [[f1 ?? g1], f2 ?? g2, f3 ?? g3];
const integrals = async (size, target) => valuesOf(await cellIntegrals({ size, target }));

function expectClose(got, wanted, tolerance) {
  wanted.forEach((vector, order) => {
    const error = Math.hypot(...vector.map((value, axis) => got[order][axis] - value));
    expect(error, `integral ${order + 1}`).toBeLessThanOrEqual(tolerance * Math.hypot(...vector));
  });
}

/** Tanh-sinh points on [low, high], as distances from `target`. They crowd at the ends and at the target. */
function crowdedRule(low, high, target) {
  if (low === high) return [[low - target, 1]];
  const ends = target > low && target < high ? [low, high].map((end) => [0, end - target]) : [];
  if (ends.length === 0) ends.push(target <= low ? [low - target, high - low] : [high - target, low - high]);
  return ends.flatMap(([start, width]) =>
    Array.from({ length: 79 }, (_, i) => {
      const t = (i - 39) / 13;
      const share = 1 / (1 + Math.exp(Math.PI * Math.sinh(t)));
      return [start + share * width, (Math.abs(width) * Math.PI * Math.cosh(t) * share * (1 - share)) / 13];
    }),
  );
}

function plainQuadrature(size, target) {
  const [dx, dy, dz] = size.length === 2 ? [0, ...size] : size;
  const ys = crowdedRule(-dy / 2, dy / 2, target[1]);
  const zs = crowdedRule(-dz / 2, dz / 2, target[2]);
  const sums = [[0], [0, 0, 0], [0, 0, 0]];
  for (const [x, wx] of crowdedRule(0, dx, target[0])) {
    for (const [y, wy] of ys) {
      for (const [z, wz] of zs) {
        const square = x * x + y * y + z * z;
        const term = (wx * wy * wz) / Math.sqrt(square);
        sums[0][0] += term;
        for (let axis = 0; axis < 3; axis++) {
          const along = axis === 0 ? x : axis === 1 ? y : z;
          sums[1][axis] += (term * along) / Math.sqrt(square);
          sums[2][axis] += (term * along) / square;
        }
      }
    }
  }
  return sums;
}

describe("cellIntegrals", () => {
  test.each(references)("matches the reference for $size seen from $target", async (reference) => {
    expectClose(await integrals(reference.size, reference.target), valuesOf(reference), 1e-13);
  });

  test.each([
    ["inside", [1, 2, 3], [0.3, -0.2, 0.9]],
    ["on a face", [1, 2, 3], [0.4, 1, -0.5]],
    ["on an edge", [1, 2, 3], [1, -1, 0.2]],
    ["at a corner", [1, 2, 3], [0, 1, -1.5]],
    ["beside it", [1, 2, 3], [-0.3, 1.2, 0.1]],
    ["far from it", [1, 2, 3], [3e7, -1e8, 2e6]],
    ["beside a sliver", [1e-12, 1e-6, 1], [0.2, -0.3, 0.1]],
    ["above a patch", [2, 1], [0.3, 0.4, -0.1]],
    ["above a patch's corner", [2, 1], [-0.3, 1, 0.5]],
    ["in line with a patch's edge", [2, 1], [0, 1, 0.8]],
  ])("agrees with plain quadrature for a target %s", async (_, size, target) => {
    expectClose(await integrals(size, target), plainQuadrature(size, target), 1e-7);
  });

  test.each([1e-90, 1e90])("scales with the unit of length, %d", async (unit) => {
    const scaled = (lengths) => lengths.map((length) => length * unit);
    const plain = await integrals([1, 2, 3], [0.3, 0.5, -2]);
    const wanted = plain.map((vector, order) => vector.map((value) => value * unit ** (order === 2 ? 1 : 2)));
    expectClose(await integrals(scaled([1, 2, 3]), scaled([0.3, 0.5, -2])), wanted, 1e-13);
  });

  test("a very thin cell is its patch times the thickness", async () => {
    const patch = await integrals([1, 2], [-1e-300, 0.1, 0.7]);
    const wanted = patch.map((vector) => vector.map((value) => value * 1e-40));
    expectClose(await integrals([1e-40, 1, 2], [0, 0.1, 0.7]), wanted, 1e-13);
  });

  test("the normal part of g3 jumps by 4π across a patch, and is zero on it", async () => {
    const normal = async (height) => (await cellIntegrals({ size: [1, 2], target: [height, 0.1, 0.2] })).g3[0];
    expect(await normal(-1e-200)).toBeCloseTo(2 * Math.PI, 13);
    expect(await normal(1e-200)).toBeCloseTo(-2 * Math.PI, 13);
    expect(await normal(0)).toBe(0);
  });

  test.each([
    [{ size: [1, 2], target: [0, 0.5, 0.3] }, /on an edge of the patch, where g3 diverges.*Move the target/],
    [{ size: [1, 2], target: [0, -0.5, 1] }, /on an edge of the patch/],
    [{ size: [1] }, /size must be \[Δx, Δy, Δz\] for a cell/],
    [{ size: [1, 0, 1] }, /size\[1\] is 0, but must be greater than 0/],
    [{ size: [1, 1], target: [0, 0] }, /target has 2 items/],
  ])("refuses %j", async (problem, message) => {
    expect(await rejection(cellIntegrals(problem))).toMatch(message);
  });
});
