/**
 * The mean over a normal distribution of one number of the problem. The problem is solved at evenly spaced values, and
 * the kernel "experiment.spread" averages the results. The spacing is halved until its error estimate allows.
 */

import type { z } from "zod";
import { bytesOf, unpackDoubles } from "../../backend/packed.js";
import { currentSettings } from "../../backend/settings.js";
import { controlsSchema, solve } from "../../backend/solve.js";
import { check } from "../../check.js";
import { OseenError } from "../../errors.js";
import { numberAt } from "../../gradient/variables.js";
import { listWavelengths } from "../../materials/wavelengths.js";
import { sum } from "../../numerics/lists.js";
import type { Controls } from "../../results.js";
import { type Miss, shortfall } from "../../shortfall.js";
import { keysOf, withValue } from "../../text/paths.js";
import { rounded } from "../../wording.js";
import { listAngles, type Spread } from "./keys.js";
import type { ScatterResult } from "./quantities.js";
import type { ScatterStats } from "./result.js";
import { layoutOf } from "./spread-rows.js";

const CUT = 4;
const ROOTS = ["particles", "regions", "medium", "substrate", "light"];
/** Of the tolerance, for each solve. The rest is for the rule. */
const SOLVE_SHARE = 0.6;
/** Numbers in the results of all solves. */
const MOST_VALUES = 3e7;
const MOST_AT_ONCE = 8;

/** The steps in sigma, each with the number of steps on either side. */
export type Levels = [step: number, reach: number][];

const halvings = (from: number, to: number): Levels =>
  Array.from({ length: to - from + 1 }, (_, i) => [2 ** -(from + i), CUT * 2 ** (from + i)]);

/** From 7 to 129 solves, and for the series, which costs little, from 33 to 2049. */
export const FEW_SOLVES: Levels = [[1, 3], ...halvings(0, 4)];
export const MANY_SOLVES: Levels = halvings(2, 8);

type Angles = Parameters<typeof listAngles>[0];

interface Spreading {
  spread?: Spread | undefined;
  tolerance: number;
  wavelengths: Parameters<typeof listWavelengths>[0];
  pattern?: { theta?: Angles; phi: Angles; mueller?: boolean | undefined } | undefined;
}

/** The numbers in the pattern of one solve. The rest of a result is known only once it is there. */
function patternValues({ pattern, wavelengths }: Spreading): number {
  if (!pattern) return 0;
  const directions = listAngles(pattern.theta ?? [90]).length * listAngles(pattern.phi).length;
  return listWavelengths(wavelengths).length * directions * (pattern.mueller ? 17 : 1);
}

/** Runs `work` on each item, a few at a time. After a failure it starts no more, and aborts those that run. */
async function sideBySide<Item>(
  items: Item[],
  { signal, threads }: Controls,
  work: (item: Item, signal: AbortSignal) => Promise<void>,
): Promise<void> {
  const [stop, waiting] = [new AbortController(), [...items]];
  const abort = (): void => stop.abort(signal?.reason);
  if (signal?.aborted) abort();
  signal?.addEventListener("abort", abort);
  const worker = async (): Promise<void> => {
    for (let item = waiting.shift(); item !== undefined; item = waiting.shift()) await work(item, stop.signal);
  };
  try {
    const count = stop.signal.aborted ? 1 : Math.min(MOST_AT_ONCE, threads ?? currentSettings().threads);
    await Promise.all(Array.from({ length: count }, worker));
  } finally {
    signal?.removeEventListener("abort", abort);
    waiting.length = 0;
    stop.abort();
  }
}

/** Solves a checked problem, which `schema` describes, with its `spread` if it has one. */
export async function withSpread<Problem extends Spreading, Solved extends ScatterResult>(
  { schema, levels }: { schema: z.ZodType; levels: Levels },
  { spread, ...rest }: Problem,
  controls: Controls,
  solveOne: (problem: Problem, controls: Controls) => Promise<Solved>,
): Promise<Solved> {
  const problem = rest as Problem;
  if (!spread) return solveOne(problem, controls);
  const [start, { tolerance }] = [performance.now(), problem];
  const mean = numberAt(problem, spread.path, ROOTS, `spread.path is "${spread.path}"`);
  const { onProgress, ...silent } = check(controlsSchema, controls, ["controls"]) as Controls;
  const valueAt = (t: number): number => mean + t * spread.sigma;
  const at = (t: number): Problem => withValue(problem, keysOf(spread.path), valueAt(t)) as Problem;
  const blamed = (t: number, cause: unknown): unknown => {
    if (t === 0 || !(cause instanceof OseenError)) return cause;
    const place = `spread takes ${spread.path} to ${rounded(valueAt(t))}, ${Math.abs(t)} sigma from its mean`;
    return new OseenError(cause.code, `${place}. Lower spread.sigma, since there ${cause.message}`, { cause });
  };
  for (const t of [-CUT, CUT]) {
    try {
      check(schema, at(t));
    } catch (cause) {
      throw blamed(t, cause);
    }
  }

  const solved = new Map<number, Solved>();
  const finish = async ([step, reach]: Levels[number]) => {
    const places = Array.from({ length: 2 * reach + 1 }, (_, i) => (i - reach) * step);
    const report = (): void =>
      onProgress?.({ done: solved.size, total: places.length, stage: `${places.length} sizes` });
    const solveAt = async (t: number, signal: AbortSignal): Promise<void> => {
      const own = { ...at(t), tolerance: SOLVE_SHARE * tolerance };
      solved.set(
        t,
        await solveOne(own, { ...silent, signal }).catch((cause: unknown) => Promise.reject(blamed(t, cause))),
      );
      if (!signal.aborted) report();
    };
    if (patternValues(problem) * places.length > MOST_VALUES) return undefined;
    // The mean comes first and alone, so that a fault of the problem itself is not laid on the spread.
    if (!solved.has(0)) await sideBySide([0], silent, solveAt);
    const layout = layoutOf(solved.get(0) as Solved);
    if (layout.values * places.length > MOST_VALUES) return undefined;
    const missing = places.filter((t) => !solved.has(t));
    await sideBySide(missing, silent, solveAt);
    const results = places.map((t) => solved.get(t) as Solved);
    const { wavelengths } = results[0] as Solved;
    const tables = wavelengths.map((_, i) => bytesOf(Float64Array.from(results.flatMap((one) => layout.row(one, i)))));
    const errors = wavelengths.map((_, i) => results.map(({ errorEstimate }) => errorEstimate[i] as number));
    const request = { step, tables, errors, powers: layout.powers };
    const averages = await solve(silent, (kernels) => kernels.call("experiment.spread", request));
    return { averages, result: layout.result(averages.map(({ means }) => unpackDoubles(means))) as Solved };
  };

  let last: Awaited<ReturnType<typeof finish>>;
  for (const level of levels) {
    const next = await finish(level);
    last = next ?? last;
    // More solves cannot lower the error that each of them brings.
    const isSettled = ({ inherited, quadrature }: { inherited: number; quadrature: number }): boolean =>
      inherited + quadrature <= tolerance || quadrature < inherited / 10;
    if (!next || next.averages.every(isSettled)) break;
  }
  if (!last) {
    const fault = `spread needs more than ${MOST_VALUES} values of its results.`;
    throw new OseenError("TOO_LARGE", `${fault} Use fewer wavelengths, particles or directions of the pattern.`);
  }
  const [{ averages, result }, all] = [last, [...solved.values()]];
  const errorEstimate = averages.map(({ inherited, quadrature }) => inherited + quadrature);
  const misses = errorEstimate.flatMap((error, i): Miss[] =>
    error > tolerance ? [[error, result.wavelengths[i] as number]] : [],
  );
  const obstacle = averages.some(
    ({ inherited, quadrature }) => quadrature > inherited && inherited + quadrature > tolerance,
  )
    ? `${solved.size} values do not resolve the resonances within the spread: lower spread.sigma, or loosen the tolerance.`
    : `The single solves are not exact enough. ${all.find((one) => !one.converged)?.warnings[0] ?? "Loosen the tolerance."}`;
  const total = (key: "iterations" | "factorizations") =>
    key in result.stats && { [key]: sum(all.map(({ stats }) => (stats as ScatterStats)[key])) };
  const seconds = (performance.now() - start) / 1000;
  return {
    ...result,
    errorEstimate,
    converged: misses.length === 0,
    warnings: [
      ...(misses.length > 0 ? [`${shortfall(tolerance, errorEstimate.length, misses)} ${obstacle}`] : []),
      // A solve's first warning is its own shortfall.
      ...result.warnings.slice(result.converged ? 0 : 1),
    ],
    stats: { ...result.stats, ...total("iterations"), ...total("factorizations"), seconds, solves: solved.size },
  };
}
