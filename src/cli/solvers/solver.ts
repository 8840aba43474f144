import type { Controls, Result } from "../../results.js";

/** A result, and the ways in which the command shows it. */
export interface Solution {
  result: Result & { converged?: boolean };
  /** The table and the key figures, for a terminal. */
  summary(): string;
  /** What `--out` gets besides result.json, as names and texts. The main plot comes last. */
  files(title: string): Promise<[string, string][]>;
}

/** What the command line asks of a solver besides the problem. */
export interface Wishes {
  /** The path of a file, which only an optimisation takes. */
  checkpoint?: string | undefined;
  /** Whether `files` will be called. Only then is work done that nothing but a file shows. */
  wantsFiles?: boolean | undefined;
}

/** Checks and solves the problem of a file. */
export type Solver = (problem: unknown, controls: Controls, wishes?: Wishes) => Promise<Solution>;

/** The text of a plot's file. */
export const svgText = (svg: SVGSVGElement): string => `${svg.outerHTML}\n`;
