/** The key `gradient` of any solver. Its own route gives the derivatives that it can, and differences give the rest. */

import type { z } from "zod";
import { controlsSchema } from "../backend/solve.js";
import { check } from "../check.js";
import { OseenError } from "../errors.js";
import { listWavelengths } from "../materials/wavelengths.js";
import { greatest, least } from "../numerics/lists.js";
import type { Controls, Result } from "../results.js";
import { type Miss, shortfall } from "../shortfall.js";
import { asTyped } from "../wording.js";
import { byDifferences, type Sampled, type Slopes } from "./differences.js";
import { moved, type Variable, variablesOf } from "./variables.js";

/** A derivative may have this many times the error of the result, and needs to have no less than the second. */
const [ALLOWANCE, LEAST_GOAL] = [10, 1e-5];
/** Below this goal, differences take minutes and are seldom better than a tangent. */
const LEAST_RETRIED = 1e-3;
const PROGRESS_STEPS = 1000;

/** What the derivatives by any path come with. */
export interface GradientQuality {
  /** Per wavelength, relative to the largest of this path's derivatives there. */
  errorEstimate: number[];
  /** `"adjoint"` and `"tangent"` take the factors of the solve itself. `"differences"` takes four or more solves for each path. */
  method: "adjoint" | "tangent" | "differences";
}

/** The problem after a small step of one number. */
export interface Variation<Problem> extends Variable {
  step: number;
  problem: Problem;
}

/**
 * Each variation as a kernel takes it. One that `prepare` refuses is left out, and the differences will tell what is wrong with it.
 */
export const preparedVariations = <Problem, Request>(
  variations: Variation<Problem>[],
  prepare: (problem: Problem) => Request,
) =>
  variations.flatMap(({ path, name, step, scale, problem }) => {
    try {
      return [{ path, variation: { name, step, scale, problem: prepare(problem) } }];
    } catch (cause) {
      if (cause instanceof OseenError) return [];
      throw cause;
    }
  });

/** What a route is given beside its problem, and what it may give back. */
export type Varied<Problem> = Problem & { variations?: Variation<Problem>[] | undefined };
export type WithSlopes<Solved> = Solved & { slopes?: Map<string, Slopes> | undefined };

interface Asking {
  gradient?: string[] | undefined;
  tolerance: number;
  wavelengths: Parameters<typeof listWavelengths>[0];
}

type Answered = Result & { wavelengths: number[]; converged: boolean };

/** How a solver's results are differentiated. */
export interface Differentiable<Problem, Solved> {
  schema: z.ZodType;
  /** The keys under which a path may lie. */
  roots: string[];
  leastTolerance: number;
  /** Those of the variations of one number, over its scale; and the method of the routes that follow them. */
  steps(problem: Problem): number[];
  method: GradientQuality["method"];
  /** The problem without the outputs that have no derivatives. */
  bare(problem: Problem): Problem;
  /** The numbers of a result that have derivatives, laid out as those of `model`. */
  sample(result: Solved, model: Solved): Sampled;
  sizes(model: Solved): number[];
  /** Gives rows of derivatives the names that `model` has for them. */
  named(rows: number[][], model: Solved, problem: Problem): object;
}

function missed({ path }: Variable, { errorEstimate }: Slopes, goal: number, wavelengths: number[]): string[] {
  const misses = errorEstimate.flatMap((error, i): Miss[] =>
    error <= goal ? [] : [[error, wavelengths[i] as number]],
  );
  if (misses.length === 0) return [];
  const cause =
    "The derivative may be too small beside the result, or the result may have a kink, as where surfaces meet or an order " +
    "sets in. Move that number a little, or loosen the tolerance.";
  return [`${shortfall(`${asTyped(goal)} for the derivatives by "${path}"`, wavelengths.length, misses)} ${cause}`];
}

const worstOf = ({ errorEstimate }: Slopes): number => greatest(errorEstimate);

/** The first stands if the second is worse, or does not fit in memory. */
const better = (first: Slopes, second: Promise<Slopes>): Promise<Slopes> =>
  second.then(
    (other) => (worstOf(other) < worstOf(first) ? other : first),
    (cause: unknown) => (cause instanceof OseenError && cause.code === "TOO_LARGE" ? first : Promise.reject(cause)),
  );

/** Solves a checked problem, with its `gradient` if it has one. */
export async function withGradient<Problem extends Asking, Solved extends Answered>(
  kind: Differentiable<Problem, Solved>,
  { gradient: paths, ...rest }: Problem,
  controls: Controls,
  solve: (problem: Varied<Problem>, controls: Controls) => Promise<WithSlopes<Solved>>,
): Promise<Solved> {
  const problem = rest as Problem;
  if (!paths) return solve(problem, controls);
  const [start, bare, { tolerance }] = [performance.now(), kind.bare(problem), problem];
  const variables = variablesOf(problem, paths, kind.roots, least(listWavelengths(problem.wavelengths)));
  const allows = (variable: Variable, step: number): boolean =>
    kind.schema.safeParse(moved(bare, variable, step)).success;
  const variations = kind.steps(bare).flatMap((share) =>
    variables.flatMap((variable): Variation<Problem>[] => {
      const size = variable.value + share * Math.max(variable.scale, 1e-3 * Math.abs(variable.value)) - variable.value;
      const step = [size, -size].find((one) => allows(variable, one));
      return step ? [{ ...variable, step, problem: moved(bare, variable, step) }] : [];
    }),
  );

  const { onProgress, ...silent } = check(controlsSchema, controls, ["controls"]) as Controls;
  const report = (share: number, stage: string): void =>
    onProgress?.({ done: Math.floor(PROGRESS_STEPS * share), total: PROGRESS_STEPS, stage });
  const { slopes: known = new Map<string, Slopes>(), ...solved } = await solve(
    { ...problem, variations },
    { ...silent, onProgress: ({ done, total, stage }) => report(done / (total || 1) / 2, stage) },
  );
  const [result, goal] = [solved as unknown as Solved, Math.max(LEAST_GOAL, ALLOWANCE * tolerance)];
  const [gradient, warnings, centres] = [new Map<string, object>(), [] as string[], new Map<number, Promise<Solved>>()];
  const differences = (variable: Variable): Promise<Slopes> =>
    byDifferences(variable, {
      base: kind.sample(result, result),
      sizes: kind.sizes(result),
      leastTolerance: kind.leastTolerance,
      tolerance,
      goal,
      allows: (step) => allows(variable, step),
      async solve(step, tolerance) {
        const own =
          (step === 0 && centres.get(tolerance)) || solve({ ...moved(bare, variable, step), tolerance }, silent);
        if (step === 0) centres.set(tolerance, own);
        return kind.sample(await own, result);
      },
    }).catch((cause: unknown) => {
      if (!(cause instanceof OseenError) || cause.message.startsWith(variable.name)) throw cause;
      const place = `${variable.name}, which takes solves at a tighter tolerance. Loosen it, since there`;
      throw new OseenError(cause.code, `${place} ${cause.message}`, { cause });
    });
  for (const [index, variable] of variables.entries()) {
    const given = known.get(variable.path);
    // A tangent that is lost in round-off, or in a narrow resonance, does not improve with the order.
    const isRough =
      given && kind.method === "tangent" && result.converged && goal >= LEAST_RETRIED && worstOf(given) > goal;
    if (!given || isRough) report((1 + index / variables.length) / 2, `differences by ${variable.path}`);
    const slopes = isRough ? await better(given, differences(variable)) : (given ?? (await differences(variable)));
    const quality: GradientQuality = {
      errorEstimate: slopes.errorEstimate,
      method: slopes === given ? kind.method : "differences",
    };
    gradient.set(variable.path, { ...kind.named(slopes.rows, result, problem), ...quality });
    warnings.push(...missed(variable, slopes, goal, result.wavelengths));
  }
  report(1, "derivatives");
  return {
    ...result,
    gradient: Object.fromEntries(gradient),
    converged: result.converged && warnings.length === 0,
    warnings: [...result.warnings, ...warnings],
    stats: { ...result.stats, seconds: (performance.now() - start) / 1000 },
  };
}
