import type { Figure } from "../solvers/solver.js";
import type { Estimates } from "./error-plot.js";
import { chartSheet } from "./svg.js";

export const byWavelength = (values: number[]): Estimates["across"] => ({ label: "Vacuum wavelength (nm)", values });

/** The figure of some error estimates, unless none is claimed. */
export async function estimateFigures(estimates: Estimates): Promise<Figure[]> {
  if (!estimates.values.some((value) => Number.isFinite(value))) return [];
  const { drawEstimates } = await import("./error-plot.js");
  return [
    { name: "error.svg", caption: "The error estimate", draw: (page) => drawEstimates(estimates, chartSheet(page)) },
  ];
}
