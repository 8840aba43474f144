import type { Estimates } from "./error-plot.js";
import { chartSheet, type Figure } from "./svg.js";

/** The figure of some error estimates, unless none is claimed. */
export async function estimateFigures(estimates: Estimates): Promise<Figure[]> {
  if (!estimates.values.some((value) => Number.isFinite(value))) return [];
  const { drawEstimates } = await import("./error-plot.js");
  return [
    { name: "error.svg", caption: "The error estimate", draw: (page) => drawEstimates(estimates, chartSheet(page)) },
  ];
}

/** The figure of a spectrum's error estimates. */
export const spectrumEstimateFigures = (
  { wavelengths, errorEstimate }: { wavelengths: number[]; errorEstimate: number[] },
  label = "Relative error",
): Promise<Figure[]> =>
  estimateFigures({ across: { label: "Vacuum wavelength (nm)", values: wavelengths }, label, values: errorEstimate });
