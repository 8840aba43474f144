// The standard test problems of optimisers. bench/peers/pymoo_search.py has the same functions.
import { createHash } from "node:crypto";

/** @typedef {(x: number[]) => number} Scalar */
/** @typedef {{ name: string, size: number, bound: number, seed: number, shift: number[], rotation: number[][] }} Shifted */

const { PI, E, abs, cos, exp, sin, sqrt } = Math;
/** @type {(x: number[], term: (value: number, i: number) => number) => number} */
const sum = (x, term) => x.reduce((total, value, i) => total + term(value, i), 0);
/** @type {(x: number[], factor: (value: number, i: number) => number) => number} */
const product = (x, factor) => x.reduce((total, value, i) => total * factor(value, i), 1);
/** @type {(a: number[], b: number[]) => number} */
const dot = (a, b) => sum(a, (value, i) => value * (b[i] ?? 0));

/** @type {(z: number[], ripples: number) => number} */
const rastrigin = (z, ripples) => sum(z, (v) => v * v + 10 * (1 - cos(2 * PI * ripples * v)));

/**
 * Each has the least value 0, at the origin.
 * @type {Record<string, Scalar>}
 */
const FUNCTIONS = {
  sphere: (z) => dot(z, z),
  ellipsoid: (z) => sum(z, (v, i) => 1e4 ** (i / (z.length - 1)) * v * v),
  rosenbrock: (z) => sum(z.slice(0, -1), (v, i) => 100 * ((z[i + 1] ?? 0) + 1 - (v + 1) ** 2) ** 2 + v * v),
  rastrigin: (z) => rastrigin(z, 1),
  ackley: (z) => 20 + E - 20 * exp(-0.2 * sqrt(dot(z, z) / z.length)) - exp(sum(z, (v) => cos(2 * PI * v)) / z.length),
  griewank: (z) => 1 + dot(z, z) / 4000 - product(z, (v, i) => cos(v / sqrt(i + 1))),
  levy: (z) =>
    sum(z, (v, i) => {
      const w = 1 + v / 4;
      const ripple = i < z.length - 1 ? 10 * sin(PI * w + 1) ** 2 : sin(2 * PI * w) ** 2;
      return (i === 0 ? sin(PI * w) ** 2 : 0) + (w - 1) ** 2 * (1 + ripple);
    }),
  "schwefel 2.22": (z) => sum(z, abs) + product(z, abs),
};

/**
 * A function within ±`bound`, with its least value moved to a place that the seed chooses.
 * @type {(name: string, size: number, bound: number, isRotated: boolean, seed: number) => Shifted}
 */
export function shifted(name, size, bound, isRotated, seed) {
  /** @type {(label: string) => number[]} */
  const draw = (label) =>
    Array.from({ length: size }, (_, i) => {
      return createHash("sha256").update(`${name} ${seed} ${label} ${i}`).digest().readInt32LE() / 2 ** 31;
    });
  /** @type {number[][]} */
  const rotation = [];
  for (let i = 0; i < size; i++) {
    const raw = draw(`row ${i}`).map((value, j) => (isRotated ? value : Number(i === j)));
    const row = rotation.reduce((rest, other) => rest.map((v, j) => v - dot(rest, other) * (other[j] ?? 0)), raw);
    rotation.push(row.map((value) => value / sqrt(dot(row, row))));
  }
  return { name, size, bound, seed, shift: draw("shift").map((value) => 0.8 * bound * value), rotation };
}

/** @type {(problem: Shifted, x: number[]) => number} */
export function shiftedValue({ name, shift, rotation }, x) {
  const moved = x.map((value, i) => value - (shift[i] ?? 0));
  return FUNCTIONS[name]?.(rotation.map((row) => dot(row, moved))) ?? Number.NaN;
}

/** @type {(x: number) => number} */
const identity = (x) => x;
/** @type {Scalar} */
const linear = (rest) => 1 + (9 * sum(rest, (v) => v)) / rest.length;
/** @type {(f: number, g: number) => number} */
const convex = (f, g) => g - sqrt(f * g);
/** @type {(f: number, g: number) => number} */
const concave = (f, g) => g - (f * f) / g;

/**
 * Zitzler, Deb and Thiele's problems in the unit box: f₁ = first(x₀) and f₂ = second(f₁, g(x₁, …)). The front has g = 1.
 * @type {Record<string, { size: number, first?: (x: number) => number, g: Scalar, second: typeof convex }>}
 */
export const ZDT = {
  zdt1: { size: 30, g: linear, second: convex },
  zdt2: { size: 30, g: linear, second: concave },
  zdt3: { size: 30, g: linear, second: (f, g) => convex(f, g) - f * sin(10 * PI * f) },
  // Its other parameters run from −3.3 to 6.7, since oseen's first design, the middle of ±5, would lie on the front.
  zdt4: {
    size: 10,
    g: (rest) =>
      1 +
      rastrigin(
        rest.map((v) => 10 * v - 3.3),
        2,
      ),
    second: convex,
  },
  zdt6: {
    size: 10,
    first: (x) => 1 - exp(-4 * x) * sin(6 * PI * x) ** 6,
    g: (rest) => 1 + 9 * (sum(rest, (v) => v) / rest.length) ** 0.25,
    second: concave,
  },
};

/** @type {(problem: (typeof ZDT)[string], x: number[]) => number[]} */
export function zdtValues({ first = identity, g, second }, [x = 0, ...rest]) {
  return [first(x), second(first(x), g(rest))];
}

/**
 * The mean distance from points of the true front to the nearest of `found` (the inverted generational distance).
 * @type {(problem: (typeof ZDT)[string], found: number[][]) => number}
 */
export function frontDistance({ first = identity, second }, found) {
  const least = Math.min(...Array.from({ length: 10001 }, (_, i) => first(i / 1e4)));
  const gaps = [];
  for (let i = 0, lowest = Infinity; i <= 500; i++) {
    const f = least + ((1 - least) * i) / 500;
    if (second(f, 1) >= lowest) continue;
    lowest = second(f, 1);
    gaps.push(Math.min(...found.map(([a = 0, b = 0]) => Math.hypot(a - f, b - lowest))));
  }
  return sum(gaps, (gap) => gap) / gaps.length;
}
