/** Seeded random numbers, by Doty-Humphrey's small fast counting generator (sfc32). */
export class Random {
  #state: [number, number, number, number];

  constructor(seed: number) {
    this.#state = [0, seed | 0, Math.floor(seed / 2 ** 32) | 0, 1];
    // Neighbouring seeds take a few rounds to part.
    for (let round = 0; round < 15; round++) this.uniform();
  }

  /** In [0, 1). */
  uniform(): number {
    const [a, b, c, counter] = this.#state;
    const output = (a + b + counter) | 0;
    this.#state = [b ^ (b >>> 9), (c + (c << 3)) | 0, (((c << 21) | (c >>> 11)) + output) | 0, (counter + 1) | 0];
    return (output >>> 0) / 0x100000000;
  }

  /** In [−1, 1). */
  signed(): number {
    return 2 * this.uniform() - 1;
  }

  /** A whole number from 0 to `count` − 1. */
  below(count: number): number {
    return Math.floor(this.uniform() * count);
  }

  pick<Item>(items: readonly Item[]): Item {
    return items[this.below(items.length)] as Item;
  }

  /** 0 to `count` − 1, shuffled. */
  permutation(count: number): number[] {
    const order: number[] = [];
    for (let i = 0; i < count; i++) {
      const j = this.below(i + 1);
      order[i] = order[j] ?? i;
      order[j] = i;
    }
    return order;
  }
}
