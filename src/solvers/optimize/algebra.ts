/** The little linear algebra that models of a few parameters need. */
export type Vector = readonly number[];

export const filled = (length: number, at: (i: number) => number): number[] => Array.from({ length }, (_, i) => at(i));

export function dot(a: Vector, b: Vector, length = a.length): number {
  let sum = 0;
  for (let i = 0; i < length; i++) sum += (a[i] as number) * (b[i] as number);
  return sum;
}

/** a + factor · b */
export const plus = (a: Vector, factor: number, b: Vector): number[] => a.map((x, i) => x + factor * (b[i] as number));

export function distance(a: Vector, b: Vector): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) {
    const gap = (a[i] as number) - (b[i] as number);
    sum += gap * gap;
  }
  return Math.sqrt(sum);
}

/** Solves with `matrix` + `shift` · I by Cholesky's factors of its lower triangle. Nothing, unless that is definite. */
export function definiteSolver(matrix: readonly Vector[], shift = 0): ((rhs: Vector) => number[]) | undefined {
  const lower: number[][] = [];
  for (const [i, entries] of matrix.entries()) {
    const row: number[] = [];
    for (const [j, above] of lower.entries())
      row.push(((entries[j] as number) - dot(row, above)) / (above[j] as number));
    const pivot = (entries[i] as number) + shift - dot(row, row);
    if (!(pivot > 0)) return undefined;
    row.push(Math.sqrt(pivot));
    lower.push(row);
  }
  return (rhs) => {
    const x: number[] = [];
    for (const [i, row] of lower.entries()) x.push(((rhs[i] as number) - dot(x, row)) / (row[i] as number));
    for (let i = x.length - 1; i >= 0; i--) {
      const row = lower[i] as number[];
      const value = (x[i] as number) / (row[i] as number);
      x[i] = value;
      for (let j = 0; j < i; j++) x[j] = (x[j] as number) - value * (row[j] as number);
    }
    return x;
  };
}
