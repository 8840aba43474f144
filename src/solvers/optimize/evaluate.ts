import { invalid, messageOf } from "../../errors.js";
import { show } from "../../wording.js";
import type { Vector } from "./algebra.js";
import type { Entry } from "./checkpoint-schema.js";
import type { CheckedProblem, Design } from "./schema.js";

function numbersIn(value: unknown): number[] | undefined {
  const list: unknown[] = Array.isArray(value) || value instanceof Float64Array ? Array.from(value) : [value];
  // Adding 0 turns −0 into 0, as a checkpoint's JSON would.
  return list.every((item) => typeof item === "number") ? list.map((item) => item + 0) : undefined;
}

/** Reads what the objective returned. A number that is not finite fails the design, but a wrong type ends the run. */
function entryOf(returned: unknown, point: number[], design: Design): Entry {
  const isRecord = typeof returned === "object" && returned !== null && "value" in returned;
  const {
    value,
    constraints: given = [],
    converged = true,
    ...rest
  } = (isRecord ? returned : { value: returned }) as Record<string, unknown>;
  const [values, constraints] = [numbersIn(value), numbersIn(given)];
  if (!values?.length || !constraints || typeof converged !== "boolean" || Object.keys(rest).length > 0) {
    throw invalid(
      `objective returned ${show(returned)} for ${show(design)}. It must return a number, a list of numbers, or ` +
        "{ value, constraints, converged } with a list of numbers and a boolean. To fail a design, throw or return NaN.",
    );
  }
  if (![...values, ...constraints].every(Number.isFinite))
    return { point, error: `The objective returned ${show(returned)}.` };
  return { point, values, ...(constraints.length > 0 && { constraints }), ...(!converged && { converged }) };
}

/** Calls the objective, for so many designs at a time. */
export class Evaluator {
  /** What the objective threw. */
  readonly causes = new WeakMap<Entry, unknown>();
  readonly #running = new Set<AbortController>();
  readonly #objective: CheckedProblem["objective"];
  #isStopped = false;

  constructor(objective: CheckedProblem["objective"]) {
    this.#objective = objective;
  }

  /** Gives each entry to `receive` as it comes. */
  async run(
    jobs: { point: Vector; design: Design }[],
    threads: number,
    receive: (entry: Entry) => Promise<void>,
  ): Promise<void> {
    const queue = jobs.values();
    const work = async (): Promise<void> => {
      for (const { point, design } of queue) {
        if (this.#isStopped) return;
        const entry = await this.#evaluate([...point], design, threads);
        // A design that was cut short has not failed.
        if (!this.#isStopped) await receive(entry);
      }
    };
    await Promise.all(jobs.slice(0, threads).map(work));
  }

  /** Aborts the evaluations under way, and starts no more. */
  stop(reason?: unknown): void {
    this.#isStopped = true;
    for (const controller of this.#running) controller.abort(reason);
  }

  throwIfStopped(): void {
    if (this.#isStopped) throw new Error("The optimisation has ended.");
  }

  async #evaluate(point: number[], design: Design, threads: number): Promise<Entry> {
    const controller = new AbortController();
    this.#running.add(controller);
    let returned: unknown;
    try {
      returned = await this.#objective({ ...design }, { signal: controller.signal, threads });
    } catch (cause) {
      const entry = { point, error: messageOf(cause) };
      this.causes.set(entry, cause);
      return entry;
    } finally {
      this.#running.delete(controller);
    }
    return entryOf(returned, point, design);
  }
}
