/** What the command, problem files, sweeps, the JSON Schemas and the playground know of a solver. */

import type { z } from "zod";
import type { DataFile } from "../output/files.js";
import type { Scene } from "../output/scene/scene.js";
import type { Figure } from "../output/svg.js";
import type { PointTable } from "../output/sweep-table.js";
import type { Controls, Result } from "../results.js";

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

/** Where a search is saved as it goes, and what was saved there before. Only the search reads a checkpoint. */
export interface CheckpointStore {
  resume: object | undefined;
  save(checkpoint: object): void | Promise<void>;
}

/** What is asked of a solver besides the problem. */
export interface SolveOptions {
  /** Opens the store of a search. `identity` must be the same on resuming, which the checkpoint itself cannot check. */
  checkpoints?: ((identity: Record<string, unknown>) => CheckpointStore) | undefined;
  /** Whether `files` or `figures` will be called. Only then is work done that nothing else shows. */
  wantsFiles?: boolean | undefined;
}

/** The descriptor of a solver. `Problem` is as the user wrote it, and `Solved` is its result. */
export interface Solver<Problem = object, Solved = object> {
  /** What its problem file may hold. A second schema is that of two dimensions. */
  schemas: z.ZodType[];
  /** Checks the problem, and solves it. The check comes first, even if the signal has been aborted. */
  solve(problem: Problem, controls: Controls, options?: SolveOptions): Promise<Solution>;
  /** The rows that one point adds to the table of a sweep. */
  sweepTable(result: Solved, problem: Problem): PointTable;
  /** Loads the function that lays out the geometry of a valid problem. It is loaded only to be drawn. */
  loadScene?(): Promise<{ sceneOf(problem: Problem): Scene }>;
  /** Cheaper forms of a valid problem, which the playground solves and shows first. One that fails is skipped. */
  previews?(problem: Problem): object[];
  /** The playground's note on units. By default it names nm, fs and degrees. */
  units?: string;
  /** What the playground offers as the objective of a search over this solver. */
  objective?: string | { path: string; reduce: "mean" };
  /** Present if the problem has the key `mesh`: the dimensions of the meshes that it can solve. */
  meshDimensions?: number[];
  /** Whether the playground drops the tolerance of another solver when it changes to this one. */
  hasCostlyTolerance?: boolean;
  /** Whether its first progress report comes only after its set-up. Most report 0 before that. */
  reportsAfterSetUp?: boolean;
  /** Whether its problem has the key `gradient`, which a search may then set. */
  hasGradient?: boolean;
  /** Whether it varies the numbers of another solver's problem, which is its key `base`. */
  hasBase?: boolean;
  /** Whether it seeks the best `objective` of that. A search can be resumed. */
  isSearch?: boolean;
  /** Whether its key `data` is a measured spectrum, which may be in a file. */
  takesData?: boolean;
  /** Its page in docs/api, which solvers may share, and its manual in docs. */
  docs: { name: string; title: string; guide: string };
}

/** The `solve` of a descriptor, for the usual case: the result has an error estimate, and all that is to be shown. */
export function solveAndShow<Problem, Solved extends Solution["result"]>(
  solve: (problem: Problem, controls: Controls) => Promise<Solved>,
  show: { [Key in "summary" | "files" | "figures"]: (result: Solved) => ReturnType<Solution[Key]> },
): Solver<Problem>["solve"] {
  return async (problem, controls) => {
    const result = await solve(problem, controls);
    return {
      result,
      estimated: "all",
      summary: () => show.summary(result),
      files: () => show.files(result),
      figures: () => show.figures(result),
    };
  };
}

/** The figure of a valid problem's geometry, if its solver draws one. */
export async function geometryFigures({ loadScene }: Solver, problem: object): Promise<Figure[]> {
  if (!loadScene) return [];
  const [{ sceneOf }, { drawScene }] = await Promise.all([loadScene(), import("../output/scene/draw.js")]);
  return [{ name: "geometry.svg", caption: "The geometry", draw: (page) => drawScene(sceneOf(problem), page) }];
}

/** Gives a descriptor the type that all share, and adds the geometry as the last figure of its solutions. */
export function defineSolver<Problem extends object, Solved extends object>(
  descriptor: Solver<Problem, Solved>,
): Solver {
  const solver: Solver = descriptor;
  return {
    ...solver,
    async solve(problem, controls, options) {
      const solution = await solver.solve(problem, controls, options);
      const figures: Solution["figures"] = async () => [
        ...(await solution.figures()),
        ...(await geometryFigures(solver, problem)),
      ];
      return { ...solution, figures };
    },
  };
}
