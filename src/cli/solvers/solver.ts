import type { Controls, Result } from "../../results.js";

/** A result, and the ways in which the command shows it. */
export interface Solution {
  result: Result & { converged?: boolean };
  /** The table and the key figures, for a terminal. */
  summary(): string;
  /** What `--out` gets besides result.json, as names and texts. The main plot comes last. */
  files(title: string): Promise<[string, string][]>;
}

/** Checks and solves the problem of a file. `checkpoint` is the path of a file, which only an optimisation takes. */
export type Solver = (problem: unknown, controls: Controls, checkpoint?: string) => Promise<Solution>;

/** The text of a plot's file. */
export const svgText = (svg: SVGSVGElement): string => `${svg.outerHTML}\n`;
