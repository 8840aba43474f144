/** The two forms in which a sparse matrix can be given, and the one that the kernels take. */
import { z } from "zod";
import { bytesOf } from "../backend/packed.js";
import type { numerics } from "../backend/wire.js";
import { doublesSchema, indicesSchema } from "./arrays.js";

export const matrixKeys = {
  matrix: z
    .strictObject({
      rowStart: indicesSchema
        .optional()
        .describe("Of compressed rows: where each begins, and then the number of entries"),
      rows: indicesSchema.optional().describe("Of triplets, in place of rowStart: the row of each entry"),
      columns: indicesSchema,
      values: doublesSchema,
    })
    .describe("Square, counted from 0, with both triangles stored. Repeated entries add up"),
  complex: z
    .boolean()
    .default(false)
    .describe("Whether `values`, `rhs` and the solution hold real and imaginary parts in turn"),
};

type Checked = z.output<z.ZodObject<typeof matrixKeys>>;
export type Fault = (path: string[], message: string) => void;

const largest = (indices: Uint32Array): number => indices.reduce((most, index) => Math.max(most, index), -1);

/** Triplets reach as far as their largest index, since a matrix with an empty row is singular. */
export const sizeOf = ({ rowStart, rows = new Uint32Array(), columns }: Checked["matrix"]): number =>
  rowStart ? rowStart.length - 1 : 1 + Math.max(largest(rows), largest(columns));

export const countingHint = (complex: boolean): string =>
  complex ? "With complex: true, each takes two." : "For complex numbers, set complex: true.";

export function checkMatrix({ matrix, complex }: Checked, fault: Fault): void {
  const { rowStart, rows, columns, values } = matrix;
  if (!rowStart === !rows) {
    fault(["matrix"], "must have rowStart for compressed rows or rows for triplets, and only one of them.");
  } else if (rowStart && rowStart.length < 2) {
    fault(["matrix", "rowStart"], "must hold the start of each row, and then the number of entries.");
  } else if (rows && (rows.length !== columns.length || rows.length === 0)) {
    fault(["matrix", "rows"], `has ${rows.length} indices for ${columns.length} columns. Give one for each entry.`);
  } else if (rows && (sizeOf(matrix) > rows.length || !rows.includes(0))) {
    fault(["matrix", "rows"], "leaves a row without entries, so the matrix is singular. Indices count from 0.");
  }
  if (values.length !== (complex ? 2 : 1) * columns.length) {
    fault(["matrix", "values"], `has ${values.length} numbers for ${columns.length} entries. ${countingHint(complex)}`);
  }
}

/** Sorts triplets into compressed rows, by counting. */
function compressed(rows: Uint32Array, { matrix, complex }: Checked) {
  const [rowStart, parts] = [new Uint32Array(sizeOf(matrix) + 1), complex ? 2 : 1];
  for (const row of rows) rowStart[row + 1] = (rowStart[row + 1] as number) + 1;
  for (let row = 1; row < rowStart.length; row++)
    rowStart[row] = (rowStart[row] as number) + (rowStart[row - 1] as number);
  const [next, columns, values] = [rowStart.slice(), matrix.columns.slice(), matrix.values.slice()];
  for (const [entry, row] of rows.entries()) {
    const place = next[row] as number;
    next[row] = place + 1;
    columns[place] = matrix.columns[entry] as number;
    for (let part = 0; part < parts; part++)
      values[parts * place + part] = matrix.values[parts * entry + part] as number;
  }
  return { rowStart, columns, values };
}

export function packedMatrix(problem: Checked): numerics.SparseMatrix {
  const { matrix, complex } = problem;
  const { rowStart, columns, values } = matrix.rows ? compressed(matrix.rows, problem) : matrix;
  return { rowStart: bytesOf(rowStart as Uint32Array), columns: bytesOf(columns), values: bytesOf(values), complex };
}

/** The matrix is held as sent, as sorted and as factorised, and briefly while it is copied. */
export const bytesFor = ({ columns, values }: Checked["matrix"]): number =>
  5 * (values.byteLength + columns.byteLength);
