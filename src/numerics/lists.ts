/** Of lists of any length, which `Math.max(...values)` cannot take. */

export const sum = (values: readonly number[]): number => values.reduce((a, b) => a + b, 0);

export const greatest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b));

export const least = (values: readonly number[]): number => values.reduce((a, b) => Math.min(a, b));
