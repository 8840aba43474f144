import { invalid } from "../../errors.js";
import type { Vector } from "./algebra.js";
import { resumedEntries, unfitCheckpoint } from "./checkpoint.js";
import type { Entry } from "./checkpoint-schema.js";
import type { CheckedProblem } from "./schema.js";
import { Standing, type Trial } from "./search.js";
import type { Space } from "./space.js";

const keyOf = (point: Vector): string => point.join();
const excess = (limits: Vector): number => limits.reduce((sum, value) => sum + Math.max(0, value), 0);

/** The evaluations of a run, in the order in which the algorithm asked for them. No design is evaluated twice. */
export class Ledger {
  readonly rows: { entry: Entry; trial: Trial }[] = [];
  /** The trials that did not fail. */
  readonly seen: Trial[] = [];
  readonly #trials = new Map<string, Trial>();
  /** Evaluations whose turn has not come: those of a checkpoint, and of a batch that is under way. */
  readonly #early: Map<string, Entry>;
  readonly #problem: CheckedProblem;
  readonly #space: Space;

  constructor(problem: CheckedProblem, space: Space) {
    [this.#problem, this.#space] = [problem, space];
    this.#early = new Map(resumedEntries(problem).map((entry) => [keyOf(entry.point), entry]));
  }

  get count(): number {
    return this.rows.length + this.#early.size;
  }

  entries(): Entry[] {
    return [...this.rows.map(({ entry }) => entry), ...this.#early.values()];
  }

  /** The designs of a batch that are new and allowed, as far as the budget goes, and those of them yet to evaluate. */
  plan(batch: Vector[]): { fresh: Vector[]; unknown: Vector[] } {
    const all = [...new Map(batch.map((point) => [keyOf(point), point]))].filter(
      ([key, point]) => !this.#trials.has(key) && this.#space.allows(point),
    );
    const fresh = all.slice(0, this.#problem.maxEvaluations - this.rows.length);
    const unknown = fresh.filter(([key]) => !this.#early.has(key));
    if (unknown.length > 0 && this.#early.size > all.filter(([key]) => this.#early.has(key)).length) {
      throw unfitCheckpoint("the search does not come to its designs, so a constraint or the checkpoint was changed");
    }
    return { fresh: fresh.map(([, point]) => point), unknown: unknown.map(([, point]) => point) };
  }

  receive(entry: Entry): void {
    this.#early.set(keyOf(entry.point), entry);
  }

  /** Enters the evaluations of `points`, which have all been received. */
  enter(points: Vector[]): Trial[] {
    return points.map((point) => {
      const key = keyOf(point);
      const entry = this.#early.get(key) as Entry;
      this.#early.delete(key);
      const trial = this.#judge(point, entry);
      this.#trials.set(key, trial);
      this.rows.push({ entry, trial });
      if (trial.standing === Standing.evaluated) this.seen.push(trial);
      return trial;
    });
  }

  /** For a point that has been entered, or that breaks a constraint. */
  trialAt(point: Vector): Trial {
    const barred = (): Trial => {
      return { point, standing: Standing.barred, costs: [], limits: [], violation: excess(this.#space.limits(point)) };
    };
    return this.#trials.get(keyOf(point)) ?? barred();
  }

  /** `values` with the signs that make less better. */
  costsOf(values: Vector): Vector {
    const { goal } = this.#problem;
    return values.map((value, k) => ((Array.isArray(goal) ? goal[k] : goal) === "maximize" ? -value : value));
  }

  #judge(point: Vector, entry: Entry): Trial {
    if ("error" in entry) return { point, standing: Standing.failed, costs: [], limits: [], violation: 0 };
    const { values, constraints: limits = [] } = entry;
    const fault = this.#faultOf(values.length, limits.length) ?? this.#gradientFault(entry);
    if (fault) throw invalid(`objective returned ${fault}`);
    const gradient = entry.gradient?.map((slope) => this.costsOf([slope])[0] as number);
    return {
      point,
      standing: Standing.evaluated,
      costs: this.costsOf(values),
      limits,
      gradient,
      violation: excess(limits),
    };
  }

  #gradientFault({ gradient, constraints }: Extract<Entry, { values: unknown }>): string | undefined {
    const [{ algorithm }, first] = [this.#problem, this.seen[0]];
    if (gradient && gradient.length !== this.#space.size) throw unfitCheckpoint("a gradient has another length");
    if (first && Boolean(first.gradient) !== Boolean(gradient))
      return "a gradient for some designs only. Return one for every design, or for none.";
    if (algorithm !== "bfgs") return undefined;
    if (!gradient) return 'no gradient, which "bfgs" needs. Return { value, gradient }, or use "pattern".';
    return constraints && 'constraints, but "bfgs" takes only those of the key constraints. Use "ga" or "pattern".';
  }

  #faultOf(values: number, limits: number): string | undefined {
    const [{ goal, algorithm }, first] = [this.#problem, this.seen[0]];
    const counted = `${values} ${values === 1 ? "value" : "values"}`;
    if (algorithm !== "nsga2" && values > 1) return `${counted}, but "${algorithm}" takes one. Use algorithm: "nsga2".`;
    if (algorithm === "nsga2" && values === 1)
      return 'one value, but "nsga2" takes a list of two or more. For one, use "ga".';
    if (Array.isArray(goal) && goal.length !== values)
      return `${counted}, but goal has ${goal.length}. Give a goal for each.`;
    if (!first || (first.costs.length === values && first.limits.length === limits)) return undefined;
    const former = `${first.costs.length} and ${first.limits.length}`;
    return `${counted} and ${limits} constraints, but before that ${former}. Return as many for every design.`;
  }
}
