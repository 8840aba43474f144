// Triplets, Matrix Market files, and factors that are kept.
import fc from "fast-check";
import { factorSparse, readMatrixMarket, readMatrixMarketColumns, solveSparse } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";

const distance = (a, b) => Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));

function product({ matrix: { rows, columns, values }, complex }, vector) {
  const image = vector.map(() => 0);
  for (const [n, i] of rows.entries()) {
    const j = columns[n];
    if (!complex) image[i] += values[n] * vector[j];
    else {
      image[2 * i] += values[2 * n] * vector[2 * j] - values[2 * n + 1] * vector[2 * j + 1];
      image[2 * i + 1] += values[2 * n] * vector[2 * j + 1] + values[2 * n + 1] * vector[2 * j];
    }
  }
  return image;
}

test("triplets in any order give back a known solution, by one solve and by kept factors", async () => {
  const entries = fc.array(fc.tuple(fc.nat(999), fc.nat(999), fc.double({ min: -1, max: 1, noNaN: true })), {
    maxLength: 200,
    size: "max",
  });
  const property = fc.asyncProperty(
    fc.integer({ min: 1, max: 80 }),
    fc.boolean(),
    entries,
    async (size, complex, scattered) => {
      const all = [...scattered, ...Array.from({ length: size }, (_, i) => [i, i + 1, 300])];
      const [rows, columns] = [0, 1].map((axis) => all.map((entry) => entry[axis] % size));
      const problem = {
        matrix: { rows, columns, values: all.flatMap(([, , it]) => (complex ? [it, it / 2] : [it])) },
        complex,
      };
      const known = [1, 2, 3].map((n) =>
        Array.from({ length: (complex ? 2 : 1) * size }, (_, i) => Math.sin(n + n * i)),
      );
      const loads = known.map((vector) => product(problem, vector));
      const factors = await factorSparse(problem);
      const solved = [
        await solveSparse({ ...problem, rhs: loads[0] }),
        factors.solve(loads[0]),
        ...loads.map(factors.solve),
      ];
      for (const [i, { solution, converged }] of solved.entries()) {
        expect(converged).toBe(true);
        expect(distance(solution, known[Math.max(0, i - 2)])).toBeLessThan(1e-9);
      }
    },
  );
  await fc.assert(property, { numRuns: 20 });
});

test("kept factors outlast a change to the user's arrays", async () => {
  const matrix = { rowStart: Uint32Array.of(0, 1), columns: Uint32Array.of(0), values: Float64Array.of(4) };
  const factors = await factorSparse({ matrix });
  matrix.values[0] = 8;
  expect([...factors.solve([2]).solution]).toEqual([0.5]);
  expect(() => factors.solve([1, 2])).toThrow(/rhs must have a number for each of the 1 rows/);
  factors.dispose();
  expect(() => factors.solve([2])).toThrow(/disposed of. Call factorSparse again/);
});

test.each([
  [{ rows: [1, 2], columns: [1, 2], values: [1, 1] }, /Indices count from 0/],
  [{ rows: [0, 4e9], columns: [0, 1], values: [1, 1] }, /leaves a row without entries/],
  [{ rows: [0], columns: [0, 1], values: [1, 1] }, /has 1 indices for 2 columns/],
  [{ columns: [0], values: [1] }, /rowStart for compressed rows or rows for triplets/],
  [{ rows: [0, 0, 1, 1], columns: [0, 1, 0, 1], values: [1, 1, 1, 1] }, /singular/],
])("%j is refused", async (matrix, message) => {
  expect(await rejection(factorSparse({ matrix }))).toMatch(message);
});

const file = (kind, ...lines) => [`%%MatrixMarket matrix ${kind}`, "% a comment", ...lines, ""].join("\n");

test.each([
  ["coordinate real general", ["2 2 3", "1 1 1.5", "2 1 -2D0", " 2\t2  3e0"], [1.5, 28]],
  ["coordinate integer symmetric", ["2 2 2", "1 1 1", "2 1 2"], [21, 2]],
  ["coordinate pattern general", ["2 2 2", "1 2", "2 1"], [10, 1]],
  ["coordinate real skew-symmetric", ["2 2 1", "2 1 2"], [-20, 2]],
  ["array real general", ["2 2", "1", "2", "3", "4"], [31, 42]],
  ["ARRAY Real Symmetric", ["2 2", "1", "2", "4"], [21, 42]],
  ["array real skew-symmetric", ["2 2", "2"], [-20, 2]],
  ["coordinate complex hermitian", ["2 2 2", "1 1 1 0", "2 1 2 3"], [21, -30, 2, 3]],
])("a file of %s is read, however it is saved", (kind, lines, expected) => {
  const text = file(kind, ...lines);
  for (const content of [text, `\ufeff${text.replaceAll("\n", "\r\n\r\n")}`, Buffer.from(text.trimEnd(), "utf16le")]) {
    const read = readMatrixMarket(content);
    expect(product(read, read.complex ? [1, 0, 10, 0] : [1, 10])).toEqual(expected);
  }
});

test("a matrix and its right-hand sides go from files to a solution", async () => {
  const factors = await factorSparse(
    readMatrixMarket(file("coordinate real symmetric", "2 2 3", "1 1 2", "2 1 -1", "2 2 2")),
  );
  const solved = readMatrixMarketColumns(file("array real general", "2 2", "1", "1", "0", "3")).map(factors.solve);
  expect(
    distance(
      solved.flatMap(({ solution }) => [...solution]),
      [1, 1, 1, 2],
    ),
  ).toBeLessThan(1e-14);
});

test.each([
  ["1 1 1\n1 1 2", /must start like "%%MatrixMarket/],
  [file("coordinate real general", "2 2 2", "1 1 1"), /announces 2 entries, but has 1/],
  [file("coordinate real general", "2 2 1", "0 1 1"), /Line 4 has the entry \(0, 1\)/],
  [file("coordinate real general", "2 2 1", "1 1 nan"), /Line 4 has "nan"/],
  [file("coordinate complex general", "2 2 1", "1 1 1"), /Line 4 has 3 numbers/],
  [file("coordinate real symmetric", "2 2 2", "2 1 1", "1 2 1"), /Line 5 is in the other triangle/],
  [file("coordinate real general", "3 3 2", "1 1 1", "2 2 1"), /Row 3 has no entries/],
  [file("array real general", "2 1", "1", "1"), /must be square/],
])("the file %j is refused", (text, message) => {
  expect(() => readMatrixMarket(text)).toThrow(message);
});
