import { type DataFile, toJson } from "../output/files.js";
import type { Stats } from "../results.js";
import type { Solution } from "../solvers/solver.js";
import { PROBLEM_VERSION, type ProblemFile } from "./problem-file.js";

/** Raise this when a reader of the former result.json would misread the new one. */
const RESULT_VERSION = 1;

/** A problem file which needs no other file. */
export const wholeProblem = ({ solver, description, problem }: ProblemFile): object => ({
  version: PROBLEM_VERSION,
  solver,
  description,
  ...problem,
});

/** The result's own keys, and its problem. `oseen` is the package's version. */
export const resultFile = (file: ProblemFile, { result }: Solution, oseen: string): DataFile => ({
  name: "result.json",
  text: () => `${toJson({ version: RESULT_VERSION, oseen, problem: wholeProblem(file), ...result })}\n`,
});

export function describeCost({ seconds, backend, unknowns }: Stats): string {
  const size = unknowns > 0 ? `, ${unknowns} unknowns` : "";
  return `Time: ${seconds.toFixed(seconds < 0.1 ? 3 : 2)} s (${backend} backend${size})`;
}
