import type { KernelTable, PARTS } from "./wire.js";

/** One of the WebAssembly modules. */
export type Part = (typeof PARTS)[keyof typeof PARTS];

export type BackendName = "native" | "wasm";

export interface CallOptions {
  threads: number;
  signal: AbortSignal;
  /** Receives the share of the call that is done, from 0 to 1. It must not throw. */
  onProgress: (fraction: number) => void;
}

/** A plan for a periodic Green's function in the backend's memory. Its methods block, and give encoded replies. */
export interface GreenHandle {
  describe(): Uint8Array;
  /** Fills the outputs that are not empty. A reply comes only for an error. */
  evaluate(
    points: Float64Array,
    regular: boolean,
    isDyadic: boolean,
    value: Float64Array,
    gradient: Float64Array,
    hessian: Float64Array,
  ): Uint8Array | null | undefined;
  free(): void;
}

/** A plan of the fast Poisson solver, likewise. It is small, and is freed when it is collected. */
export interface PoissonHandle {
  describe(): Uint8Array;
  /** Works in place. */
  solve(values: Float64Array): Uint8Array;
}

/** The factors of a sparse matrix, likewise. */
export interface SparseHandle {
  describe(): Uint8Array;
  solve(load: Uint8Array): Uint8Array;
  free(): void;
}

/** What blocks the calling thread. */
export interface Bindings {
  /** For a brief kernel that reports no progress. */
  call(kernel: string, request: Uint8Array): Uint8Array;
  Green: new (request: Uint8Array, threads: number) => GreenHandle;
  Poisson: new (request: Uint8Array, threads: number) => PoissonHandle;
  Sparse: new (request: Uint8Array, threads: number) => SparseHandle;
}

/** One of the two ways to run the Rust kernels. */
export interface Engine {
  name: BackendName;
  simd: string;
  /** The most memory that one call can address, in bytes. */
  addressable: number;
  /** Loads what it has put off, and fails if that cannot be used. */
  verify?(): Promise<unknown>;
  /** Runs a kernel off this thread. It settles only once the work has stopped, even if aborted. */
  call(kernel: keyof KernelTable, request: Uint8Array, options: CallOptions): Promise<Uint8Array>;
  /** Those that hold the kernel or the plan of that name. */
  bindings(name: keyof typeof PARTS): Promise<Bindings>;
}
