/** Small functions on lists of numbers. They take lists of any length, which `Math.max(...values)` cannot. */

export const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export const greatest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b));

export const least = (values: readonly number[]): number => values.reduce((a, b) => Math.min(a, b));

export function indexOfLargest(values: readonly number[]): number {
  return values.reduce((best, value, i) => (value > (values[best] as number) ? i : best), 0);
}

/** `count` evenly spaced values, both ends included. */
export const evenlySpaced = (from: number, to: number, count: number): number[] =>
  Array.from({ length: count }, (_, i) => (from * (count - 1 - i) + to * i) / (count - 1));

/** The indices of the wavelengths in `all` that are nearest to the wanted ones, each once. */
export function nearestIndices(all: number[], wanted: number[]): number[] {
  // Of equal wavelengths the first counts, which a map keeps if it is filled backwards.
  const places = new Map([...all.entries()].reverse().map(([i, value]) => [value, i]));
  const sorted = Float64Array.from(places.keys()).sort();
  const nearest = (target: number): number => {
    let [low, high] = [0, sorted.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((sorted[middle] as number) < target) low = middle;
      else high = middle;
    }
    const around = [low, high].map((i) => places.get(sorted[i] as number) as number);
    const distance = (i: number): number => Math.abs((all[i] as number) - target);
    return around.sort((a, b) => distance(a) - distance(b) || a - b)[0] as number;
  };
  return [...new Set(wanted.map(nearest))];
}
