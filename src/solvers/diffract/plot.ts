import { z } from "zod";
import { check } from "../../check.js";
import { drawAgainstWavelength } from "../../output/chart.js";
import { type PlotOptions, sheetOf, valuesSchema } from "../../output/plot-options.js";
import type { Sheet } from "../../output/svg.js";
import type { Series } from "../../output/table.js";
import type { Diffraction } from "./result.js";
import { powerSeries } from "./tables.js";

const FRACTION = { label: "Fraction of the incident power", domain: [0, 1] };

export function drawFractions(
  { wavelengths, errorEstimate }: Diffraction,
  series: Series[],
  sheet: Sheet,
): SVGSVGElement {
  const withErrors = series.map((one) => ({ ...one, errors: errorEstimate }));
  return drawAgainstWavelength(sheet, wavelengths, FRACTION, withErrors);
}

export const fractionsSchema = z.object({
  wavelengths: valuesSchema,
  reflectance: valuesSchema,
  transmittance: valuesSchema,
  absorptance: z.array(z.array(z.number())),
});

/** Draws the reflectance, transmittance and absorptance that `diffract` gave. */
export function plotDiffraction(result: Diffraction, options: PlotOptions = {}): SVGSVGElement {
  check(fractionsSchema, result, ["result"]);
  return drawFractions(result, powerSeries(result), sheetOf(options));
}
