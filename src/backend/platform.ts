/** What differs between Node and a browser. `#platform` in package.json picks the one or the other. */
import type { BackendName, Engine, Part } from "./engine.js";

/** A worker gets one call at a time, with the module that holds its kernel. */
export interface ToWorker {
  part: Part;
  module: WebAssembly.Module;
  kernel: string;
  request: Uint8Array;
}
/** The share of the call that is done, or its reply. */
export type FromWorker = number | Uint8Array;

export interface KernelWorker {
  post(message: ToWorker): void;
  /** Whether the worker keeps the process from ending. */
  hold(isHeld: boolean): void;
  end(): Promise<unknown>;
}

export interface WorkerListener {
  receive(message: FromWorker): void;
  fail(reason: unknown): void;
}

export interface Platform {
  /** What `"auto"` tries, in order. */
  backends: BackendName[];
  /** What to do if no backend loads, without the full stop. */
  remedy: string;
  defaultBackend(): BackendName | "auto";
  cores(): number;
  /** Bytes that this program may count on. */
  memory(): number;
  loadAddon(): Promise<Engine>;
  /** The bytes of one of the modules in this package. */
  readPart(part: Part): Promise<BufferSource>;
  /** Those of the file that holds them all, by default of the one in this package. */
  readModule(place?: string | URL): Promise<BufferSource>;
  startWorker(listener: WorkerListener): KernelWorker;
  /** Runs `work` after a while, unless the process has nothing else to wait for. */
  later(work: () => void, milliseconds: number): ReturnType<typeof setTimeout>;
}
