import { type ChildProcess, fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import { OseenError } from "../errors.js";
import type { CheckpointStore } from "../solvers/solver.js";
import type { Outcome } from "./point.js";
import type { FromWorker, Setup, ToWorker } from "./worker.js";

/** How an attempt at a point ended. With neither key, it was stopped. */
export interface Attempt {
  outcome?: Outcome | undefined;
  /** How the process died meanwhile. */
  death?: string;
}

/** Solves points in a process of its own, so that the sweep outlives one that runs out of memory or crashes. */
export class SolverProcess {
  readonly #setup: Setup;
  readonly #running = new Map<number, { save: CheckpointStore["save"]; end(attempt: Attempt | Error): void }>();
  #child: ChildProcess | undefined;

  constructor({ settings, ...sweep }: Setup) {
    const wasm = settings.wasm instanceof URL ? fileURLToPath(settings.wasm) : settings.wasm;
    this.#setup = { ...sweep, settings: { ...settings, wasm } };
  }

  /** Starts the process if there is none. */
  attempt(index: number, { resume, save }: CheckpointStore): Promise<Attempt> {
    if (!this.#child) this.#start();
    return new Promise((resolve, reject) => {
      const end = (attempt: Attempt | Error): void => {
        this.#running.delete(index);
        attempt instanceof Error ? reject(attempt) : resolve(attempt);
      };
      this.#running.set(index, { save, end });
      this.#send({ index, resume });
    });
  }

  /** Ends the attempts under way, each after its last checkpoint. */
  stop(): void {
    this.#send("stop");
  }

  async close(): Promise<void> {
    const child = this.#child;
    if (child) await new Promise((resolve) => child.once("exit", resolve).once("error", resolve).kill("SIGKILL"));
  }

  /** A message that finds the process dead is answered for by its exit. */
  #send(message: ToWorker): void {
    this.#child?.send?.(message, () => {});
  }

  #start(): void {
    // Flags of the main script, such as --input-type, would stop it from starting.
    const child = fork(fileURLToPath(new URL("./worker.js", import.meta.url)), {
      execArgv: [],
      serialization: "advanced",
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    let isReady = false;
    const died = (death: string): void => {
      if (this.#child !== child) return;
      this.#child = undefined;
      const fault = `The process that solves the points could not start (${death}).`;
      const failure = new OseenError("BACKEND", `${fault} Check that memory is free, or reinstall oseen.`);
      for (const { end } of this.#running.values()) end(isReady ? { death } : failure);
    };
    child.on("error", ({ message }) => died(message));
    child.on("exit", (status, signal) => died(signal ?? `status ${status}`));
    child.on("message", (message: FromWorker) => {
      if (this.#child !== child) return;
      if (message === "ready") isReady = true;
      else if ("checkpoint" in message) this.#running.get(message.index)?.save(message.checkpoint);
      else this.#running.get(message.index)?.end({ outcome: message.outcome });
    });
    this.#child = child;
    this.#send({ setup: this.#setup });
  }
}
