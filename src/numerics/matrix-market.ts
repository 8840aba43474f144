/** Matrix Market files (Boisvert, Pozo and Remington, NIST IR 5935), in which sparse matrices are published. */
import { OseenError } from "../errors.js";
import { decodeText, type FileContent } from "../text/decode.js";
import { show } from "../wording.js";

const BANNER =
  /^\s*%%?MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|unsigned-integer|complex|pattern)\s+(general|symmetric|skew-symmetric|hermitian)\s*$/i;
/** What multiplies the real and the imaginary part of an entry, for its mirror image across the diagonal. */
const MIRRORS: Record<string, [number, number]> = { symmetric: [1, 1], "skew-symmetric": [-1, -1], hermitian: [1, -1] };
/** The most numbers in right-hand sides, which are stored in full. */
const MOST_DENSE = 1e8;

/** Triplets counted from 0, with both triangles. */
interface Entries {
  shape: [number, number];
  complex: boolean;
  rows: number[];
  columns: number[];
  values: number[];
}

const bad = (message: string): OseenError => new OseenError("BAD_FILE", message);

/** The lines that are not comments, each with its number and what it holds. */
function* dataLines(lines: string[]): Generator<{ line: number; numbers: number[] }> {
  for (const [i, text] of lines.entries()) {
    const words = text.split("%", 1)[0]?.trim().split(/\s+/) ?? [];
    if (!words[0]) continue;
    const numbers = words.map((word) => Number(word.replace(/d/i, "e")));
    const at = numbers.findIndex((number) => !Number.isFinite(number));
    if (at >= 0) throw bad(`Line ${i + 1} has ${show(words[at])}, which is not a finite number. Write it like 1.5e-3.`);
    yield { line: i + 1, numbers };
  }
}

function readEntries(content: FileContent): Entries {
  const lines = decodeText(content).split("\n");
  const start = lines.find((line) => line.trim()) ?? "";
  const [, format, field, symmetry = ""] = BANNER.exec(start.toLowerCase()) ?? [];
  if (!format) {
    throw bad(
      `The file starts with ${show(start)}, but must start like "%%MatrixMarket matrix coordinate real general".`,
    );
  }
  const [isArray, complex, mirror, data] = [
    format === "array",
    field === "complex",
    MIRRORS[symmetry],
    dataLines(lines),
  ];
  const sizes: number[] = data.next().value?.numbers ?? [];
  const [height = 0, width = 0] = sizes;
  if (
    sizes.length !== (isArray ? 2 : 3) ||
    !sizes.every((size) => Number.isInteger(size) && size >= 0) ||
    (mirror && height !== width)
  ) {
    throw bad(
      `The line after the comments must give the rows and the columns${isArray ? "" : ", and the count of entries"}.`,
    );
  }
  // An array runs down each column. With a symmetry it starts at the diagonal, or below one that must be 0.
  const gap = Number(symmetry === "skew-symmetric");
  const expected = sizes[2] ?? (mirror ? ((height - gap) * (height - gap + 1)) / 2 : height * width);
  const perLine = (isArray ? 0 : 2) + (complex ? 2 : Number(field !== "pattern"));
  const entries: Entries = { shape: [height, width], complex, rows: [], columns: [], values: [] };
  const add = (row: number, column: number, re: number, im: number): void => {
    entries.rows.push(row - 1);
    entries.columns.push(column - 1);
    entries.values.push(...(complex ? [re, im] : [re]));
  };
  let [count, place, triangle] = [0, [1 + gap, 1], 0];
  for (const { line, numbers } of data) {
    if (numbers.length !== perLine)
      throw bad(`Line ${line} has ${numbers.length} numbers, but an entry of this file has ${perLine}.`);
    if (++count > expected) break;
    const [row = 0, column = 0, re = 1, im = 0] = isArray ? [...place, ...numbers] : numbers;
    if (
      ![row, column].every((index, axis) => Number.isInteger(index) && index >= 1 && index <= (sizes[axis] as number))
    ) {
      throw bad(
        `Line ${line} has the entry (${row}, ${column}), outside the ${height} × ${width} matrix. Indices count from 1.`,
      );
    }
    triangle ||= Math.sign(row - column);
    if (mirror && triangle * (row - column) < 0) {
      throw bad(
        `Line ${line} is in the other triangle, but a ${symmetry} file lists only one. If it has both, call it general.`,
      );
    }
    add(row, column, re, im);
    if (mirror && row !== column) add(column, row, mirror[0] * re, mirror[1] * im);
    place = row < height ? [row + 1, column] : [mirror ? column + 1 + gap : 1, column + 1];
  }
  if (count !== expected) {
    throw bad(
      `The file announces ${expected} entries, but has ${count < expected ? count : "more"}. Check that it was saved in full.`,
    );
  }
  return entries;
}

/** A matrix as `solveSparse` and `factorSparse` take it. */
export interface MarketMatrix {
  matrix: { rows: Uint32Array; columns: Uint32Array; values: Float64Array };
  complex: boolean;
}

/**
 * Reads a square matrix from the content of a Matrix Market file.
 *
 * @example
 * const { solution } = await solveSparse({ ...readMatrixMarket(await readFile("a.mtx")), rhs });
 *
 * @throws {OseenError} `BAD_FILE`, with the line at fault.
 */
export function readMatrixMarket(content: FileContent): MarketMatrix {
  const { shape, complex, rows, columns, values } = readEntries(content);
  if (shape[0] !== shape[1]) {
    throw bad(
      `The matrix is ${shape.join(" × ")}, but must be square. Read right-hand sides with readMatrixMarketColumns.`,
    );
  }
  if (!rows.includes(shape[0] - 1))
    throw bad(`Row ${shape[0]} has no entries, so the matrix is singular. Check its size.`);
  return {
    matrix: { rows: Uint32Array.from(rows), columns: Uint32Array.from(columns), values: Float64Array.from(values) },
    complex,
  };
}

/**
 * Reads the columns of a Matrix Market file as right-hand sides. Complex ones hold real and imaginary parts in turn.
 *
 * @throws {OseenError} `BAD_FILE`, with the line at fault; `TOO_LARGE`.
 */
export function readMatrixMarketColumns(content: FileContent): Float64Array[] {
  const { shape, complex, rows, columns, values } = readEntries(content);
  if (Math.max(shape[0], 100) * shape[1] > MOST_DENSE) {
    throw new OseenError(
      "TOO_LARGE",
      `The file has ${shape.join(" × ")} numbers in full, but the most is ${MOST_DENSE}. Split it.`,
    );
  }
  const parts = complex ? 2 : 1;
  const all = Array.from({ length: shape[1] }, () => new Float64Array(parts * shape[0]));
  for (const [i, value] of values.entries()) {
    const entry = Math.floor(i / parts);
    const [column, at] = [all[columns[entry] as number] as Float64Array, parts * (rows[entry] as number) + (i % parts)];
    column[at] = (column[at] as number) + value;
  }
  return all;
}
