/** What the solvers' plots of a `gradient` share. */

import { z } from "zod";
import { invalid } from "../errors.js";
import { greatest } from "../numerics/lists.js";
import { chartOptions, type PlotOptions, pageOf, sized } from "../output/plot-options.js";
import type { Sheet } from "../output/svg.js";
import type { Series } from "../output/table.js";
import { didYouMean, show } from "../wording.js";
import type { ShownSlopes } from "./show.js";

export interface GradientOptions extends PlotOptions {
  /** One of the problem's `gradient`. The default is the first. */
  path?: string;
}

const optionsSchema = chartOptions.extend({ path: z.string().optional() });

/** The sheet, the label and the curves for the path that the options name. */
export function gradientChart(
  all: ShownSlopes[],
  options: GradientOptions,
): { sheet: Sheet; label: string; series: (Series & { errors: number[] })[] } {
  const [{ path: given, ...page }, paths] = [pageOf(optionsSchema, options), all.map(({ path }) => path)];
  if (all.length === 0) throw invalid("result has no gradient. Ask for it with the key gradient of the problem.");
  const { path, series, errorEstimate } = all[given === undefined ? 0 : paths.indexOf(given)] ?? {};
  if (!series || !errorEstimate)
    throw invalid(`options.path is ${show(given)}, which result.gradient lacks.${didYouMean(given as string, paths)}`);
  const errors = errorEstimate.map(
    (error, i) => error * greatest(series.map(({ values }) => Math.abs(values[i] as number))),
  );
  return { sheet: sized(page), label: `Derivative by ${path}`, series: series.map((one) => ({ ...one, errors })) };
}
