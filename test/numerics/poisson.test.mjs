import fc from "fast-check";
import { poisson } from "oseen";
import { expect, test } from "vitest";
import { failure } from "../support/failure.mjs";

const noise = (length) => Float64Array.from({ length }, (_, i) => Math.sin(i * i));
const distance = (a, b) => a.reduce((worst, value, i) => Math.max(worst, Math.abs(value - b[i])), 0);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** The sum of the second differences along the axes that have a spacing. */
function secondDifferences(u, { shape, spacing, boundaries }) {
  return u.map((centre, at) =>
    spacing.reduce((sum, h, axis) => {
      const [n, stride] = [shape[axis], shape.slice(axis + 1).reduce((a, b) => a * b, 1)];
      const index = Math.floor(at / stride) % n;
      const neighbour = (step, wall) => {
        if (index + step >= 0 && index + step < n) return u[at + step * stride];
        return { dirichlet: 0, neumann: u[at - step * stride], periodic: u[at - step * (n - 1) * stride] }[wall];
      };
      const walls = [boundaries[axis]].flat();
      return sum + (neighbour(-1, walls[0]) + neighbour(1, walls.at(-1)) - 2 * centre) / h ** 2;
    }, 0),
  );
}

test("any walls and any lengths give back the function that was differenced", async () => {
  const three = (item) => fc.tuple(item, item, item);
  const walls = fc.constantFrom("dirichlet", "neumann", "periodic", ["dirichlet", "neumann"], ["neumann", "dirichlet"]);
  const problems = fc.record({
    shape: three(fc.oneof(fc.integer({ min: 2, max: 24 }), fc.constant(103))).filter(([a, b, c]) => a * b * c < 1e4),
    spacing: three(fc.double({ min: 0.5, max: 2, noNaN: true })),
    boundaries: three(walls),
  });
  const property = fc.asyncProperty(problems, async (problem) => {
    const plan = await poisson(problem);
    expect(plan.singular).toBe(!problem.boundaries.flat().includes("dirichlet"));
    const u = noise(plan.stats.unknowns);
    const [offset, added] = plan.singular ? [mean(u), 0.25] : [0, 0];
    const { solution, removedMean } = plan.solve(secondDifferences(u, problem).map((value) => value + added));
    expect(
      distance(
        solution,
        u.map((value) => value - offset),
      ),
    ).toBeLessThan(1e-10);
    expect(removedMean).toBeCloseTo(added, 12);
  });
  await fc.assert(property, { numRuns: 60 });
});

test.each([
  ["graded", (k, n) => [k > 0 ? 1 + k : 0, -3 - 2 * k, k < n - 1 ? 2 + k : 0]],
  ["cyclic", (k) => [1, -2.5 - k / 10, 1.5]],
  ["indefinite", (k) => [1, 1.9 + k / 7, 0.8]],
])("an operator that is %s stands for z", async (_, row) => {
  const n = 21;
  const [lower, diagonal, upper] = [0, 1, 2].map((part) => Array.from({ length: n }, (_, k) => row(k, n)[part]));
  const problem = { shape: [9, 18, n], spacing: [1, 0.7], boundaries: ["dirichlet", "periodic"] };
  const u = noise(9 * 18 * n);
  const rhs = secondDifferences(u, problem).map((value, at) => {
    const k = at % n;
    return (
      value + lower[k] * u[at - k + ((k + n - 1) % n)] + diagonal[k] * u[at] + upper[k] * u[at - k + ((k + 1) % n)]
    );
  });
  const plan = await poisson({ ...problem, zOperator: { lower, diagonal, upper } });
  expect(distance(plan.solve(rhs).solution, u)).toBeLessThan(1e-10);
});

test("rhs is kept unless it is the target, and threads change no bit", async () => {
  const problem = { shape: [70, 75, 80], spacing: [1, 1, 1], boundaries: ["neumann", "dirichlet", "periodic"] };
  const rhs = noise(70 * 75 * 80);
  const { solution } = (await poisson(problem, { threads: 1 })).solve(rhs);
  expect(distance(rhs, noise(rhs.length))).toBe(0);
  expect((await poisson(problem, { threads: 3 })).solve(rhs, { into: rhs }).solution).toBe(rhs);
  expect(distance(rhs, solution)).toBe(0);
});

test("bad input is refused by name", async () => {
  const problem = { shape: [2, 3, 4], spacing: [1, 1, 1], boundaries: ["dirichlet", "dirichlet", "dirichlet"] };
  await expect(poisson({ ...problem, shape: [1e4, 1e4, 1e4] })).rejects.toMatchObject({ code: "TOO_LARGE" });
  await expect(poisson({ ...problem, spacing: [1, 1] })).rejects.toThrow(/spacing has 2 items, but must have 3/);
  await expect(poisson({ ...problem, boundaries: ["neumann", ["periodic", "neumann"], "neumann"] })).rejects.toThrow(
    /boundaries\[1\]/,
  );
  const plan = await poisson(problem);
  expect(failure(() => plan.solve(noise(23)))).toMatch(/rhs has 23 values, but the grid of 2 × 3 × 4 has 24/);
  expect(failure(() => plan.solve(noise(24), { into: noise(25) }))).toMatch(/options\.into has 25/);
  expect(failure(() => plan.solve(noise(24).fill(Number.NaN, 5, 6)))).toMatch(/INVALID_INPUT.*NaN/);
});

test("open boundaries give back any function that is 0 at the ends of the array", async () => {
  const three = (item) => fc.tuple(item, item, item);
  const problems = fc.record({
    shape: three(fc.integer({ min: 3, max: 22 })),
    spacing: three(fc.double({ min: 0.1, max: 3, noNaN: true })),
  });
  const property = fc.asyncProperty(problems, async ({ shape, spacing }) => {
    const plan = await poisson({ shape, spacing, boundaries: ["open", "open", "open"] });
    const indices = (at) => [Math.floor(at / shape[2] / shape[1]), Math.floor(at / shape[2]) % shape[1], at % shape[2]];
    const isInner = (at) => indices(at).every((index, axis) => index > 0 && index < shape[axis] - 1);
    const u = noise(plan.stats.unknowns).map((value, at) => (isInner(at) ? value : 0));
    const rhs = secondDifferences(u, { shape, spacing, boundaries: ["dirichlet", "dirichlet", "dirichlet"] });
    expect(distance(plan.solve(rhs).solution, u)).toBeLessThan(1e-10);
    expect(plan.singular).toBe(false);
  });
  await fc.assert(property, { numRuns: 30 });
});

test.each([[[1, 1, 1]], [[2, 1, 400]], [[400, 30, 25]]])(
  "a point source on the open grid %j has Watson's value, and falls as 1 / r",
  async (shape) => {
    const plan = await poisson({ shape, spacing: [2, 2, 2], boundaries: ["open", "open", "open"] });
    const rhs = new Float64Array(plan.stats.unknowns);
    rhs[0] = 1;
    const { solution } = plan.solve(rhs);
    expect(solution[0]).toBeCloseTo(-4 * 0.252731009858663, 12);
    const distance = Math.hypot(...shape.map((nodes) => nodes - 1));
    if (distance > 0) expect(-solution.at(-1) * Math.PI * distance).toBeCloseTo(1, 5);
    expect(() => plan.solve(rhs.fill(Number.NaN))).toThrow(/NaN or infinite/);
  },
);

test("values and slopes on the walls give back a quadratic", async () => {
  const [shape, spacing] = [
    [5, 6, 7],
    [1, 0.5, 2],
  ];
  const boundaries = [["dirichlet", "neumann"], "neumann", ["neumann", "dirichlet"]];
  const u = ([x, y, z]) => x * x + 2 * x * y - 3 * z * z + y * z + y;
  const slopes = [([x, y]) => 2 * x + 2 * y, ([x, , z]) => 2 * x + z + 1, ([, y, z]) => y - 6 * z];
  const lines = shape.map((nodes, axis) => Array.from({ length: nodes }, (_, i) => i * spacing[axis]));
  const over = ([xs, ys, zs], of) => xs.flatMap((x) => ys.flatMap((y) => zs.map((z) => of([x, y, z]))));
  const face = (axis, index, of) => over(lines.with(axis, [index * spacing[axis]]), of);
  const walls = {
    x: [face(0, -1, u), face(0, 4, slopes[0])],
    y: [face(1, 0, slopes[1]), face(1, 5, slopes[1])],
    z: [face(2, 0, slopes[2]), face(2, 7, u)],
  };
  const plan = await poisson({ shape, spacing, boundaries });
  const rhs = Array(210).fill(-4);
  expect(distance(plan.solve(rhs, { walls }).solution, over(lines, u))).toBeLessThan(1e-10);
  const even = plan.solve(Array(210).fill(0), { walls: { x: [3, 0], z: [0, 3] } });
  expect(distance(even.solution, Array(210).fill(3))).toBeLessThan(1e-12);
  expect(() => plan.solve(rhs, { walls: { y: [0, [1, 2]] } })).toThrow(
    /walls.y\[1\] has 2 values, but that face has 35/,
  );
});

test("walls that are not there, and half-open boxes, are refused", async () => {
  const grid = { shape: [2, 2, 2], spacing: [1, 1, 1] };
  const plan = await poisson({ ...grid, boundaries: ["periodic", "neumann", "dirichlet"] });
  expect(() => plan.solve(noise(8), { walls: { x: [1, 1] } })).toThrow(/that axis is periodic/);
  await expect(poisson({ ...grid, boundaries: ["open", "open", "dirichlet"] })).rejects.toThrow(/all three axes/);
  const flat = { ...grid, spacing: [1, 1, 1e-7], boundaries: ["open", "open", "open"] };
  await expect(poisson(flat)).rejects.toThrow(/factor of at most/);
});

test("one node between a value and a slope lies on their line", async () => {
  const plan = await poisson({
    shape: [1, 1, 1],
    spacing: [1, 1, 1],
    boundaries: [["dirichlet", "neumann"], "periodic", "periodic"],
  });
  expect(plan.solve([0], { walls: { x: [1, -0.1] } }).solution[0]).toBeCloseTo(0.9, 14);
});
