import { z } from "zod";
import { check } from "../../check.js";
import { invalid } from "../../errors.js";
import { greatest, indexOfLargest, least, nearestIndices } from "../../numerics/lists.js";
import { drawChart, logAxis, type Trace } from "../../output/chart.js";
import { type CommonOptions, commonOptions, type PlotOptions, pageOf, sheetOf } from "../../output/plot-options.js";
import { drawPlane } from "../scatter/plane-plot.js";
import type { Resonance, Resonances } from "./result.js";

const modesSchema = z.object({
  band: z.tuple([z.number(), z.number()]),
  modes: z.array(z.object({ wavelength: z.number(), q: z.number().positive(), radiated: z.number() })),
});

/** Draws each mode that `resonances` found as a dot at its wavelength and Q. */
export function plotResonances(result: Resonances, options: PlotOptions = {}): SVGSVGElement {
  check(modesSchema, result, ["result"]);
  const kinds: [string, (mode: Resonance) => boolean][] = [
    ["mostly radiated", (mode) => mode.radiated >= 0.5],
    ["mostly absorbed, or bound", (mode) => mode.radiated < 0.5],
  ];
  const traces = kinds.map(
    ([name, holds]): Trace => ({
      name,
      look: "dots",
      points: result.modes.filter(holds).map((it) => [it.wavelength, it.q]),
    }),
  );
  const decades = result.modes.length > 0 ? result.modes.map(({ q }) => Math.log10(q)) : [1];
  const y = logAxis("Quality factor Q", Math.floor(least(decades) - 0.05), Math.ceil(greatest(decades) + 0.05));
  return drawChart(sheetOf(options), { label: "Vacuum wavelength (nm)", domain: result.band }, y, traces);
}

export interface ModeOptions extends CommonOptions {
  /** The index in `planes`. The default is 0. */
  plane?: number;
  /** It goes to the nearest mode. By default the one of the highest Q is drawn. */
  wavelength?: number;
  /** |E|, the real part of its strongest component, or by default both. */
  part?: "magnitude" | "real" | "both";
}

const modeOptions = commonOptions.extend({
  plane: z.int().min(0).default(0),
  wavelength: z.number().positive().optional(),
  part: z.enum(["magnitude", "real", "both"]).default("both"),
});

/** Draws the field of one mode on one of the `planes`, over its largest value there. */
export function plotMode(result: Resonances, options: ModeOptions = {}): SVGSVGElement {
  check(modesSchema, result, ["result"]);
  const { plane: number, wavelength, part, ...page } = pageOf(modeOptions, options);
  const plane = result.planes?.[number];
  if (!plane) throw invalid(`result has no planes[${number}]. Ask for it with the key planes of the problem.`);
  if (result.modes.length === 0) throw invalid("result has no modes to draw. Widen the band, or lower minQ.");
  const [index = 0] = wavelength
    ? nearestIndices(plane.wavelengths, [wavelength])
    : [indexOfLargest(result.modes.map(({ q }) => q))];
  const [field, magnitude] = [plane.field[index], plane.magnitude[index]] as [Float64Array, Float64Array];
  const largest = magnitude.reduce((a, b) => Math.max(a, b), 0) || 1;
  const own = {
    ...plane,
    wavelengths: [plane.wavelengths[index] as number],
    field: [field.map((value) => value / largest)],
    magnitude: [magnitude.map((value) => value / largest)],
  };
  const sheet = { ...page, isDownward: result.stats.route === "cell" && plane.normal !== "z" };
  return drawPlane({}, { plane: own, index: 0, field: "E", part }, sheet);
}
