import { version as oseen } from "../disk/package.js";
import type { Grid } from "./grid.js";
import type { Outcome } from "./point.js";
import { type Attempt, SolverProcess } from "./solver-process.js";
import type { Store } from "./store.js";
import type { Setup } from "./worker.js";

export interface Task {
  index: number;
  key: string;
}

export interface PoolOptions {
  setup: Setup;
  grid: Grid;
  store: Store;
  signal: AbortSignal | undefined;
  /** Is called when a point is stored. */
  onDone(): void;
}

const deadly = (death: string): Outcome => ({
  error: {
    code: "BACKEND",
    message:
      `The process died (${death}) while it solved this point alone. ` +
      "It has most likely run out of memory: give it more, lower memoryLimit, or make the problem smaller.",
  },
});

const unwritable: Outcome = {
  error: { code: "TOO_LARGE", message: "The result is too large for one file. Ask for fewer steps, probes or grids." },
};

/** Solves tasks side by side and stores each outcome. The first failure to store one, or an abort, stops them all. */
class Pool {
  readonly #options: PoolOptions;
  readonly #process: SolverProcess;
  readonly #stop = new AbortController();

  constructor(options: PoolOptions) {
    this.#options = options;
    this.#process = new SolverProcess(options.setup);
    this.#stop.signal.addEventListener("abort", () => this.#process.stop());
  }

  readonly #fail = (reason: unknown): void => this.#stop.abort(reason);

  async solve(tasks: Task[]): Promise<void> {
    const { signal, setup } = this.#options;
    const abort = (): void => this.#fail(signal?.reason);
    signal?.throwIfAborted();
    signal?.addEventListener("abort", abort);
    try {
      // Any of the points that were under way may have killed the process. One at a time, the guilty one shows.
      const suspects: Task[] = [];
      const queue = tasks.values();
      await Promise.all(tasks.slice(0, setup.settings.threads).map(() => this.#work(queue, suspects)));
      await this.#work(suspects.values());
      this.#stop.signal.throwIfAborted();
    } finally {
      signal?.removeEventListener("abort", abort);
      await this.#process.close();
    }
  }

  /** Each point is solved while the one before it is stored. */
  async #work(queue: Iterable<Task>, suspects?: Task[]): Promise<void> {
    let stored = Promise.resolve();
    for (const task of queue) {
      if (this.#stop.signal.aborted) break;
      const start = performance.now();
      const { outcome, death } = (await this.#attempt(task).catch(this.#fail)) ?? {};
      const seconds = (performance.now() - start) / 1000;
      await stored;
      if (outcome) {
        stored = this.#store(task, outcome, seconds)
          .then(() => this.#options.store.dropCheckpoint(task.key))
          .catch(this.#fail);
      } else if (death === undefined || this.#stop.signal.aborted) break;
      else if (suspects) suspects.push(task);
      else stored = this.#store(task, deadly(death), seconds).catch(this.#fail);
    }
    await stored;
  }

  async #attempt({ index, key }: Task): Promise<Attempt> {
    const { store } = this.#options;
    const resume = await store.readCheckpoint(key);
    if (this.#stop.signal.aborted) return {};
    let saved = Promise.resolve();
    const save = (checkpoint: object): void => {
      saved = saved.then(() => store.writeCheckpoint(key, checkpoint)).catch(this.#fail);
    };
    return this.#process.attempt(index, { resume, save }).finally(() => saved);
  }

  async #store({ index, key }: Task, outcome: Outcome, seconds: number): Promise<void> {
    const { store, grid, onDone } = this.#options;
    const about = { oseen, values: grid.valuesAt(index), seconds };
    await store.write(key, { ...about, ...outcome }).catch((error: unknown) => {
      // Its JSON would be longer than a string can be.
      if (error instanceof RangeError) return store.write(key, { ...about, ...unwritable });
      throw error;
    });
    onDone();
  }
}

export const solveTasks = (tasks: Task[], options: PoolOptions): Promise<void> => new Pool(options).solve(tasks);
