/** What a computation cost. */
export interface Stats {
  backend: "native" | "wasm";
  /** The size of the largest system that was solved. */
  unknowns: number;
  iterations: number;
  /** Wall-clock time. */
  seconds: number;
}

/** The part that every solver's result has. */
export interface Result {
  /** What falls short, each with its cause and a remedy. */
  warnings: string[];
  stats: Stats;
}

/** How far a computation has come. `done` never falls, and equals `total` in the last report. */
export interface Progress {
  done: number;
  total: number;
  /** What is being done, in a few words. */
  stage: string;
}

/** The second argument of every solver. */
export interface Controls {
  /** Aborting rejects the call with `signal.reason` and stops its work. */
  signal?: AbortSignal;
  /** Is called as the work goes on. */
  onProgress?: (progress: Progress) => void;
  /** Threads in the addon, workers in WebAssembly. The default comes from `configure`. */
  threads?: number;
}
