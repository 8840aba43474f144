import { configure, solveSparse } from "oseen";
import { expect, onTestFinished, test } from "vitest";
import { laplacian } from "../support/matrices.mjs";

const SIDE = 20;

/** A five-point system with a known solution. Entries are [re, im], and `before` lies left of the diagonal. */
function system({ diagonal, before, after = before }) {
  const complex = [diagonal, before, after].some(([, im]) => im !== undefined);
  const exact = Array.from({ length: SIDE ** 2 }, (_, i) => [Math.sin(i * i), complex ? Math.cos(3 * i) : 0]);
  const [rowStart, columns, values] = [[0], [], []];
  const rhs = exact.map((_, row) => {
    const beside = [row - 1, row + 1].filter((column) => Math.floor(column / SIDE) === Math.floor(row / SIDE));
    const sum = [0, 0];
    for (const column of [row, row + SIDE, row - SIDE, ...beside].filter((column) => column in exact)) {
      const [[a, b = 0], [c, d]] = [column === row ? diagonal : column < row ? before : after, exact[column]];
      columns.push(column);
      values.push([a, b]);
      sum[0] += a * c - b * d;
      sum[1] += a * d + b * c;
    }
    rowStart.push(columns.length);
    return sum;
  });
  const pack = (numbers) => Float64Array.from(complex ? numbers.flat() : numbers.map(([re]) => re));
  return {
    problem: { matrix: { rowStart, columns, values: pack(values) }, rhs: pack(rhs), complex },
    exact: pack(exact),
  };
}

const systems = {
  definite: system({ diagonal: [4.1], before: [-1] }),
  negative: system({ diagonal: [-4], before: [1] }),
  skewed: system({ diagonal: [4], before: [-1.3], after: [-0.7] }),
  hollow: system({ diagonal: [0.01], before: [-1], after: [-1.05] }),
  hermitian: system({ diagonal: [4.2], before: [-0.8, 0.6], after: [-0.8, -0.6] }),
  lossy: system({ diagonal: [3.5, 0.4], before: [-1] }),
};

test.each([
  ...["none", "jacobi", "ssor", "ilu"].map((preconditioner) => ["definite", { method: "cg", preconditioner }]),
  ...["jacobi", "gauss-seidel"].map((method) => ["definite", { method }]),
  ["negative", { method: "cg" }],
  ["hermitian", { method: "cg" }],
  ["hermitian", { method: "gauss-seidel" }],
  ["skewed", { method: "gmres", restart: 5 }],
  ["lossy", { method: "cocg" }],
  ["lossy", { method: "gmres" }],
  ...Object.keys(systems).map((name) => [name, { method: "direct" }]),
])("the %s system by %j", async (name, settings) => {
  const { problem, exact } = systems[name];
  const { solution, residual, converged, warnings } = await solveSparse({ ...problem, ...settings, tolerance: 1e-12 });
  expect({ converged, warnings }).toEqual({ converged: true, warnings: [] });
  expect(residual).toBeLessThanOrEqual(1e-12);
  expect(Math.max(...exact.map((value, i) => Math.abs(solution[i] - value)))).toBeLessThan(1e-8);
});

test("a direct solve at the floor of round-off is converged, unless more was asked for", async () => {
  const size = 1e5;
  const { solution, residual, converged, warnings } = await solveSparse(laplacian(size, 1));
  expect(residual).toBeGreaterThan(1e-10);
  expect({ converged, warnings }).toEqual({ converged: true, warnings: [] });
  // The solution of −u″ = 1 is a parabola.
  for (const i of [0, 999, 49_999]) expect(solution[i] / (((i + 1) * (size - i)) / 2)).toBeCloseTo(1, 7);
  expect(await solveSparse({ ...laplacian(size, 1), tolerance: 1e-10 })).toMatchObject({ converged: false });
});

test("the direct method agrees with conjugate gradients where its fronts are large", async () => {
  const [direct, iterated] = await Promise.all(
    ["direct", "cg"].map((method) => solveSparse({ ...laplacian(16, 3), method, tolerance: 1e-13 })),
  );
  expect(Math.max(...direct.solution.map((value, i) => Math.abs(value / iterated.solution[i] - 1)))).toBeLessThan(
    1e-11,
  );
});

test("a zero diagonal stops neither gmres nor the direct method, at any scale", async () => {
  const matrix = { rowStart: [0, 1, 2], columns: [1, 0], values: [2, 4] };
  for (const method of ["gmres", "direct"]) {
    for (const scale of [1e-200, 1e200]) {
      const { solution } = await solveSparse({ matrix, rhs: [2 * scale, 8 * scale], method });
      expect([...solution].map((value) => value / scale)).toEqual([expect.closeTo(2, 12), expect.closeTo(1, 12)]);
    }
  }
  await expect(solveSparse({ matrix, rhs: [1, 1], method: "jacobi" })).rejects.toThrow(/Row 0 .* zero/);
});

test("running out of steps is reported, and divergence is an error", async () => {
  const result = await solveSparse({ ...systems.definite.problem, method: "jacobi", maxIterations: 5 });
  expect(result).toMatchObject({ converged: false, warnings: [expect.stringMatching(/maxIterations/)] });
  await expect(solveSparse({ ...systems.hollow.problem, method: "jacobi" })).rejects.toMatchObject({
    code: "NOT_CONVERGED",
  });
});

test.each([
  [{ matrix: { rowStart: [0, 2, 4], columns: [0, 1, 0, 1], values: [1, 2, 2, 4] } }, /singular/],
  [{ matrix: { rowStart: [0, 2, 2], columns: [0, 1], values: [1, 2] } }, /singular/],
  [{ matrix: { rowStart: [0, 1, 2], columns: [1, 2], values: [1, 1] } }, /matrix\.columns\[1\] is 2/],
  [{ matrix: { rowStart: [1, 2, 3], columns: [0, 1], values: [1, 1] } }, /rowStart must run from 0/],
  [{ matrix: { rowStart: [0, 1, 2], columns: [0, 1], values: [1, Number.NaN] } }, /values\[1\] is not finite/],
  [{ matrix: { rowStart: [0, 2, 3], columns: [0, 1, 1], values: [2, 1, 2] }, method: "cg" }, /both triangles/],
  [{ matrix: { rowStart: [0, 1, 2], columns: [0, 1], values: [1, 0, 1, 0] } }, /set complex: true/],
])("%j is refused", async (problem, message) => {
  await expect(solveSparse({ ...problem, rhs: [1, 1] })).rejects.toMatchObject({
    code: "INVALID_INPUT",
    message: expect.stringMatching(message),
  });
});

test("factors beyond the memory limit are refused", async () => {
  onTestFinished(() => configure({ memoryLimit: undefined }));
  configure({ memoryLimit: 2.5e5 });
  await expect(solveSparse(systems.definite.problem)).rejects.toThrow(/factors of the matrix may need/);
});
