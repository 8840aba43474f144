import type { Page } from "../output/svg.js";
import type { Controls, Result } from "../results.js";
import type { Checkpoint } from "./optimize/checkpoint.js";
import type { Study } from "./optimize/study/schema.js";

/** A table, a field or a problem, as a file. */
export interface DataFile {
  name: string;
  text(): string;
}

export interface Figure {
  /** Of its SVG file. */
  name: string;
  caption: string;
  draw(page: Page): SVGSVGElement;
}

/** A result, and the ways in which the command, the report and the playground show it. */
export interface Solution {
  result: Result & { converged?: boolean };
  /** How much of the result has an error estimate, which `converged` then speaks of. By default none has. */
  estimated?: "all" | "part" | undefined;
  /** The table and the key figures, as text in columns. */
  summary(): string;
  files(): DataFile[];
  /** The main one comes first. Plotting takes longer to load than a small problem takes to solve, so it loads here. */
  figures(): Promise<Figure[]>;
}

/** Where an optimisation is saved as it goes, and what was saved there before. */
export interface CheckpointStore {
  resume: Checkpoint | undefined;
  save(checkpoint: Checkpoint): void | Promise<void>;
}

/** What is asked of a solver besides the problem. */
export interface Wishes {
  /** Only an optimisation takes it. */
  checkpoints?: ((study: Study) => CheckpointStore) | undefined;
  /** Whether `files` or `figures` will be called. Only then is work done that nothing else shows. */
  wantsFiles?: boolean | undefined;
}

/** Checks and solves the problem of a file. */
export type Solver = (problem: unknown, controls: Controls, wishes?: Wishes) => Promise<Solution>;
