/** The solves of a fit's model, by their point in the unit box of its parameters. */

import { OseenError } from "../../errors.js";
import { greatest } from "../../numerics/lists.js";
import type { Controls } from "../../results.js";
import { numbersAt } from "../../text/paths.js";
import type { Vector } from "../optimize/algebra.js";
import { Space } from "../optimize/space.js";
import { withDesign } from "../optimize/study/translate.js";
import { type Rows, rowsOf } from "./data.js";
import { type Prediction, predict } from "./model.js";
import type { CheckedProblem } from "./schema.js";

/** A model with no larger error estimate is taken to be a formula, which costs next to nothing. */
const EXACT = 1e-9;
/** Shares of a parameter's size, for the differences of an exact model and of any other. */
const STEPS = { exact: 1e-6, costly: 5e-3 };
/** The latest solves are kept, beyond those of one Jacobian. */
const KEPT = 20;
const PROGRESS_STEPS = 1000;

/** Without a `start`, a parameter begins at the number that the base has for it, if that lies in its range. */
function withStarts({ base, parameters }: CheckedProblem): CheckedProblem["parameters"] {
  const entries = Object.entries(parameters).map(([name, parameter]) => {
    const [{ path, scale, offset }] = parameter.sets as [(typeof parameter.sets)[number]];
    const written = ((numbersAt(base, path, "base")[0] as number) - offset) / scale;
    return [name, { start: written >= parameter.min && written <= parameter.max ? written : undefined, ...parameter }];
  });
  return Object.fromEntries(entries);
}

export class Trials {
  readonly rows: Rows;
  readonly space: Space;
  readonly start: Vector;
  count = 0;
  isExact = false;
  readonly #problem: CheckedProblem;
  readonly #controls: Controls;
  readonly #known = new Map<string, Promise<Prediction>>();

  constructor(problem: CheckedProblem, controls: Controls) {
    [this.#problem, this.#controls, this.rows] = [problem, controls, rowsOf(problem)];
    this.space = new Space(withStarts(problem), []);
    this.start = this.space.start ?? this.space.grain.map(() => 0.5);
  }

  /** Solves the start, where a fault is that of the problem itself. */
  async begin(): Promise<void> {
    const { results } = await this.#solve(this.start).catch((cause: unknown) => {
      if (!(cause instanceof OseenError) || /^(data|base)\b/.test(cause.message)) throw cause;
      throw new OseenError(cause.code, `base: ${cause.message}`, { cause });
    });
    this.isExact = !this.#problem.base.spread && results.every(({ errorEstimate }) => greatest(errorEstimate) < EXACT);
  }

  /** Nothing for a design that the solver refuses. */
  at(point: Vector): Promise<Prediction | undefined> {
    return this.#solve(point).catch((cause: unknown) => {
      if (cause instanceof OseenError && cause.code !== "BACKEND" && !this.#controls.signal?.aborted) return undefined;
      throw cause;
    });
  }

  /** The step is a share of the value, but of no more than the range and no less than a fiftieth of it. */
  neighbours(point: Vector, axis: number): Vector[] {
    const design = this.space.design(point);
    const size = Math.abs((Object.values(design)[axis] as number) / (this.space.stretches(design)[axis] as number));
    const step = STEPS[this.isExact ? "exact" : "costly"] * Math.min(2, Math.max(0.02, size));
    const places = [step, -step].map((move) => (point[axis] as number) + move);
    return places.filter((x) => x >= 0 && x <= 1).map((x) => point.with(axis, x));
  }

  finish(): void {
    this.#controls.onProgress?.({ done: PROGRESS_STEPS, total: PROGRESS_STEPS, stage: `${this.count} models` });
  }

  #solve(point: Vector): Promise<Prediction> {
    const [key, { onProgress, ...silent }, problem] = [point.join(), this.#controls, this.#problem];
    let own = this.#known.get(key);
    if (!own) {
      // Nobody knows how many there will be. The usual count makes half of the way.
      const usual = (this.isExact ? 150 : 10) * (this.space.size + 1);
      const done = Math.floor((PROGRESS_STEPS * this.count) / (this.count + usual));
      this.count++;
      if (!silent.signal?.aborted) onProgress?.({ done, total: PROGRESS_STEPS, stage: `model ${this.count}` });
      own = predict(withDesign(problem.base, problem, this.space.design(point)), this.rows, problem.scale, silent);
    }
    this.#known.delete(key);
    this.#known.set(key, own);
    if (this.#known.size > KEPT + 2 * this.space.size) this.#known.delete(this.#known.keys().next().value as string);
    return own;
  }
}
