/**
 * Derivatives by differences of whole solves, for what has no adjoint. The rule has five points, so its error falls as the
 * fourth power of the step. The estimate counts that error, a kink, and the errors of the solves over the step.
 */

import { invalid, OseenError } from "../errors.js";
import { greatest, sum } from "../numerics/lists.js";
import type { Variable } from "./variables.js";

/** Some numbers at each wavelength, with a bound on their errors there. */
export interface Sampled {
  rows: number[][];
  errors: number[];
}

/** The derivatives of those numbers. The estimate is relative to the largest of a row, or to its floor. */
export interface Slopes {
  rows: number[][];
  errorEstimate: number[];
}

export interface Differences {
  /** The problem as it was given, and its tolerance. */
  base: Sampled;
  tolerance: number;
  leastTolerance: number;
  /** For each wavelength, the size of the result. */
  sizes: number[];
  /** The error that is allowed. */
  goal: number;
  /** Whether the schema allows a step. */
  allows(step: number): boolean;
  solve(step: number, tolerance: number): Promise<Sampled>;
}

/** A derivative is measured against at least this share of the result's size per scale. */
export const FLOOR = 0.01;
/** In units of the scale. */
const [LEAST_STEP, USUAL_STEP, MOST_STEP] = [1e-5, 0.04, 0.2];
const MOST_ROUNDS = 3;
/** A step that is refused is cut to an eighth, so many times. */
const MOST_CUTS = 3;

/** Times 12: the weights of the five points, and those of the three nearest. */
const RULES = {
  central: { first: -2, fine: [1, -8, 0, 8, -1], coarse: [0, -6, 0, 6, 0] },
  forward: { first: 0, fine: [-25, 48, -36, 16, -3], coarse: [-18, 24, -6, 0, 0] },
};
const FOURTH_DIFFERENCE = [3, -12, 18, -12, 3];

type Rule = (typeof RULES)[keyof typeof RULES];

/** At one wavelength. The two errors are relative. */
interface Attempt {
  row: number[];
  truncation: number;
  noise: number;
}

function attemptAt(points: Sampled[], { fine, coarse }: Rule, step: number, index: number, floor: number): Attempt {
  const rows = points.map(({ rows }) => rows[index] as number[]);
  const [first] = rows as [number[]];
  const by = (weights: number[]): number[] =>
    first.map((own, j) => sum(rows.map((row, i) => (weights[i] as number) * ((row[j] as number) - own))) / (12 * step));
  const [row, lower, fourth] = [by(fine), by(coarse), by(FOURTH_DIFFERENCE)];
  const size = greatest([floor, Number.MIN_VALUE, ...row.map(Math.abs)]);
  const misses = row.map((value, j) => Math.abs(fourth[j] as number) + 0.1 * Math.abs(value - (lower[j] as number)));
  const noise = sum(points.map(({ errors }, i) => Math.abs((fine[i] as number) * (errors[index] as number))));
  return { row, truncation: greatest(misses) / size, noise: noise / Math.abs(12 * step) / size };
}

const isRefusal = (cause: unknown): cause is OseenError =>
  cause instanceof OseenError && cause.code === "INVALID_INPUT";

/** The solves of one rule, with its step. The rule is one-sided at a bound, and the step shrinks near another surface. */
async function stencil(
  { name, isLength }: Variable,
  { allows, solve }: Differences,
  wanted: number,
  tolerance: number,
): Promise<{ points: Sampled[]; rule: Rule; step: number }> {
  for (let cuts = 0, size = wanted; ; cuts++, size /= 8) {
    const at = (steps: number): Promise<Sampled | OseenError> =>
      solve(steps * size, tolerance).catch((cause: unknown) => (isRefusal(cause) ? cause : Promise.reject(cause)));
    const allowed = [-2, 2].filter((steps) => allows(steps * size));
    const ends = await Promise.all(allowed.map(at));
    const open = allowed.filter((_, i) => !(ends[i] instanceof OseenError));
    let refusal = ends.find((end) => end instanceof OseenError);
    if (open.length === 2 || (open.length === 1 && !(refusal && isLength))) {
      const [rule, sign] = open.length === 2 ? [RULES.central, 1] : [RULES.forward, Math.sign(open[0] as number)];
      const places = [0, 1, 2, 3, 4].map((i) => sign * (rule.first + i));
      const points = await Promise.all(places.map((steps) => ends[allowed.indexOf(steps)] ?? at(steps)));
      refusal = points.find((point) => point instanceof OseenError);
      if (!refusal) return { points: points as Sampled[], rule, step: sign * size };
    }
    if (cuts < MOST_CUTS) continue;
    const fault =
      "the least change of that number alters the topology or the kind of the problem, so it has no derivative";
    const reason = refusal ? ` After such a step, ${refusal.message}` : "";
    throw invalid(`${name}, but ${fault}. Leave it out, or start from another value.${reason}`);
  }
}

export async function byDifferences(variable: Variable, problem: Differences): Promise<Slopes> {
  const { base, sizes, goal, leastTolerance } = problem;
  const error = greatest(base.errors.map((error, i) => error / ((sizes[i] as number) || 1)));
  const share = Math.min(USUAL_STEP, Math.max(LEAST_STEP, Math.cbrt(error)));
  let [wanted, tolerance] = [share * variable.scale, Math.max(leastTolerance, problem.tolerance / 10)];
  const best: Attempt[] = [];
  const total = ({ truncation, noise }: Attempt): number => truncation + noise;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { points, rule, step } = await stencil(variable, problem, wanted, tolerance);
    const attempts = sizes.map((size, i) => attemptAt(points, rule, step, i, (FLOOR * size) / variable.scale));
    for (const [i, attempt] of attempts.entries()) if (!(best[i] && total(best[i]) < total(attempt))) best[i] = attempt;
    const open = attempts.filter((_, i) => total(best[i] as Attempt) > goal);
    if (open.length === 0) break;
    const [truncation, noise] = [greatest(open.map((it) => it.truncation)), greatest(open.map((it) => it.noise))];
    // The fourth difference holds up to twice the noise, and else falls as the cube of the step.
    const isRough = truncation > Math.max(goal / 2, 2 * noise);
    const change = Math.cbrt(goal / 4 / Math.max(truncation, Number.MIN_VALUE));
    const factor = isRough
      ? Math.max(change, 0.03)
      : Math.max(1, Math.min(change, 30, (MOST_STEP * variable.scale) / Math.abs(step)));
    wanted = factor * Math.abs(step);
    tolerance = Math.max(leastTolerance, tolerance * Math.max(0.01, Math.min(1, (goal * factor) / (4 * noise))));
  }
  return { rows: best.map(({ row }) => row), errorEstimate: best.map(total) };
}
