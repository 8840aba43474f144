/**
 * What the algorithms share. Each is a generator that yields a batch of points and is given their trials in order.
 *
 * A run is resumed by replaying it. So an algorithm may depend on nothing but its context and its trials, and uses
 * only + − × ÷ and square roots, which every JavaScript engine rounds alike.
 */
import type { Vector } from "./algebra.js";
import type { Random } from "./random.js";
import type { Space } from "./space.js";

/** From better to worse. A barred design broke one of `constraints`, and was not evaluated. */
export const Standing = { evaluated: 0, barred: 1, failed: 2 } as const;

export interface Trial {
  /** Where the proposal settled. */
  point: Vector;
  standing: (typeof Standing)[keyof typeof Standing];
  /** The objectives, signed so that less is better. Empty unless evaluated. */
  costs: Vector;
  /** The constraints that the objective returned. */
  limits: Vector;
  /** Of the first cost by the coordinates, if the objective gave it. */
  gradient?: Vector | undefined;
  /** The sum of the constraints that are above 0. */
  violation: number;
}

export type Search<Outcome = void> = Generator<Vector[], Outcome, Trial[]>;

export interface Context {
  space: Space;
  random: Random;
  /** Every distinct design that has been evaluated with success, in order. */
  seen: readonly Trial[];
  /** A search has converged when it moves by less than this share of each range. */
  resolution: number;
  /** Whether quadratic models propose designs. */
  model: boolean;
  population: number | undefined;
}

/** One run of an algorithm, until it converges. `round` counts the restarts. */
export type Algorithm = (context: Context, round: number) => Search;

export const isFeasible = ({ standing, violation }: Trial): boolean => standing === Standing.evaluated && !violation;

/** Negative if `a` is nearer to being feasible. */
export const byFeasibility = (a: Trial, b: Trial): number => a.standing - b.standing || a.violation - b.violation || 0;

/** Negative if `a` is better: Deb's rules, by which feasibility comes before the objective. */
export const byMerit = (a: Trial, b: Trial): number => byFeasibility(a, b) || (a.costs[0] ?? 0) - (b.costs[0] ?? 0);

export const bestOf = (trials: readonly Trial[]): Trial => trials.reduce((a, b) => (byMerit(b, a) < 0 ? b : a));

/** The points with which a round begins. The first round has the user's start, or else the middle of the box. */
export function firstPoints({ space, random }: Context, count: number, round: number): Vector[] {
  if (round > 0) return space.sample(count, random);
  return [space.start ?? space.grain.map(() => 0.5), ...space.sample(count - 1, random)];
}

/** Each restart doubles a population, up to 16 times the first. Small ones are quick, and large ones thorough. */
export const populationOf = (first: number, round: number): number => first << Math.min(round, 4);

/** Tells when a population's best has stopped improving, so that a fresh start is the better use of evaluations. */
export class Patience {
  #record: Trial;
  #idle = 0;
  readonly #generations: number;
  readonly #origin: number;

  constructor(first: Trial, parameters: number) {
    [this.#record, this.#generations, this.#origin] = [first, 20 + 2 * parameters, first.costs[0] ?? 0];
  }

  /** Call once a generation. A gain counts unless it is negligible beside all that the round has gained. */
  isSpent(best: Trial): boolean {
    const [before, now] = [this.#record.costs[0] ?? 0, best.costs[0] ?? 0];
    const gained = byFeasibility(best, this.#record) < 0 || before - now > 1e-10 * Math.abs(this.#origin - now);
    [this.#record, this.#idle] = gained ? [best, 0] : [this.#record, this.#idle + 1];
    return this.#idle > this.#generations;
  }
}
