// One seeded sequence for each process.

let state = 2026;
/** @returns {number} in (0, 1), by the minimal standard generator */
export function random() {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}

/** @type {<const T>(choices: readonly T[]) => T} */
export const pick = (choices) => /** @type {any} */ (choices[Math.floor(random() * choices.length)]);

/** @type {(low: number, high: number) => number} */
export const logUniform = (low, high) => low * (high / low) ** random();
