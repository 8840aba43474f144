/** Where `isBelow` turns false between `low` and `high`, to round-off. */
export function bisect(low: number, high: number, isBelow: (x: number) => boolean): number {
  let [a, b] = [low, high];
  for (let halving = 0; halving < 60; halving++) {
    const middle = (a + b) / 2;
    if (isBelow(middle)) a = middle;
    else b = middle;
  }
  return b;
}
