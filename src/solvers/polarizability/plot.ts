import { z } from "zod";
import { check } from "../../check.js";
import { AXES } from "../../geometry/vector.js";
import { drawAgainstWavelength } from "../../output/chart.js";
import { chartOptions, type PlotOptions, pageOf, sized, valuesSchema } from "../../output/plot-options.js";
import type { Polarizability } from "./polarizability.js";
import { entryOf } from "./tables.js";

export interface TensorOptions extends PlotOptions {
  /** The default is `"imaginary"`, which absorbs. */
  part?: "real" | "imaginary";
}

const tensorOptions = chartOptions.extend({ part: z.enum(["real", "imaginary"]).default("imaginary") });

/** Draws the diagonal of the tensor that `polarizability` gave, against wavelength. */
export function plotPolarizability(result: Polarizability, options: TensorOptions = {}): SVGSVGElement {
  check(z.object({ wavelengths: valuesSchema, tensor: z.array(z.array(z.array(valuesSchema))) }), result, ["result"]);
  const { part, ...page } = pageOf(tensorOptions, options);
  const errors = result.errorEstimate?.map((estimate, i) => estimate * Math.hypot(...(result.tensor[i] ?? []).flat(2)));
  const series = AXES.map((axis, i) => ({
    name: axis + axis,
    errors,
    values: entryOf(result, i, i, part === "real" ? 0 : 1),
  }));
  const y = { label: `Polarisability, ${part} part (nm³)` };
  return drawAgainstWavelength(sized(page), result.wavelengths, y, series);
}
