import { isRecord } from "../../check.js";
import { invalid, messageOf } from "../../errors.js";
import { listed, show } from "../../wording.js";
import type { Vector } from "./algebra.js";
import type { Entry } from "./checkpoint-schema.js";
import type { CheckedProblem, Design } from "./schema.js";

/** A design to evaluate, with its point of the unit box and the derivatives of its parameters by the coordinates. */
interface Job {
  point: Vector;
  design: Design;
  stretches: Vector;
}

function numbersIn(value: unknown): number[] | undefined {
  const list: unknown[] = Array.isArray(value) || value instanceof Float64Array ? Array.from(value) : [value];
  // Adding 0 turns −0 into 0, as a checkpoint's JSON would.
  return list.every((item) => typeof item === "number") ? list.map((item) => item + 0) : undefined;
}

/** The derivatives by the coordinates of the unit box. */
function gradientIn(given: unknown, { design, stretches }: Job): number[] {
  const names = Object.keys(design);
  const slopes =
    isRecord(given) && Object.keys(given).length === names.length && numbersIn(names.map((name) => given[name]));
  if (slopes) return slopes.map((slope, i) => slope * (stretches[i] as number) + 0);
  const remedy = `It must have a number for each parameter, and no other key: ${listed(names, "and")}.`;
  throw invalid(`objective returned the gradient ${show(given)} for ${show(design)}. ${remedy}`);
}

/** Reads what the objective returned. A number that is not finite fails the design, but a wrong type ends the run. */
function entryOf(returned: unknown, job: Job): Entry {
  const [point, { design }] = [[...job.point], job];
  const hasKeys = typeof returned === "object" && returned !== null && "value" in returned;
  const {
    value,
    constraints: given = [],
    converged = true,
    gradient: slopes,
    ...rest
  } = (hasKeys ? returned : { value: returned }) as Record<string, unknown>;
  const [values, constraints] = [numbersIn(value), numbersIn(given)];
  if (!values?.length || !constraints || typeof converged !== "boolean" || Object.keys(rest).length > 0) {
    throw invalid(
      `objective returned ${show(returned)} for ${show(design)}. It must return a number, a list of numbers, or ` +
        "{ value, constraints, converged } with a list of numbers and a boolean, and perhaps a gradient. To fail a design, throw or return NaN.",
    );
  }
  const gradient = slopes !== undefined && gradientIn(slopes, job);
  if (![...values, ...constraints, ...(gradient || [])].every(Number.isFinite))
    return { point, error: `The objective returned ${show(returned)}.` };
  return {
    point,
    values,
    ...(constraints.length > 0 && { constraints }),
    ...(gradient && { gradient }),
    ...(!converged && { converged }),
  };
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
  async run(jobs: Job[], threads: number, receive: (entry: Entry) => Promise<void>): Promise<void> {
    const queue = jobs.values();
    const work = async (): Promise<void> => {
      for (const job of queue) {
        if (this.#isStopped) return;
        const entry = await this.#evaluate(job, threads);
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

  async #evaluate(job: Job, threads: number): Promise<Entry> {
    const controller = new AbortController();
    this.#running.add(controller);
    let returned: unknown;
    try {
      returned = await this.#objective({ ...job.design }, { signal: controller.signal, threads });
    } catch (cause) {
      const entry = { point: [...job.point], error: messageOf(cause) };
      this.causes.set(entry, cause);
      return entry;
    } finally {
      this.#running.delete(controller);
    }
    return entryOf(returned, job);
  }
}
