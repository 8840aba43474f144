/** The plots of `scatter` and `mie` that `oseen/plot` offers. Each checks its arguments, and then draws. */

import { z } from "zod";
import { check } from "../../check.js";
import { invalid } from "../../errors.js";
import { type GradientOptions, gradientChart } from "../../gradient/plot.js";
import { nearestIndices } from "../../numerics/lists.js";
import { drawAgainstWavelength } from "../../output/chart.js";
import {
  type CommonOptions,
  chartOptions,
  commonOptions,
  type PlotOptions,
  pageOf,
  sheetOf,
  sized,
  valuesSchema,
} from "../../output/plot-options.js";
import { listed } from "../../wording.js";
import { drawCharge } from "./charge-plot.js";
import { shownSlopes } from "./gradient.js";
import { drawMeasured, drawScan, MEASURED } from "./measured-plot.js";
import { drawPattern } from "./pattern-plot.js";
import { drawPlane } from "./plane-plot.js";
import { peakOf, quantitiesOf, type ScatterResult } from "./quantities.js";
import { drawSpectrum, type PlottedSpectrum } from "./spectrum-plot.js";

export interface PatternOptions extends CommonOptions {
  /** In nm; the nearest one is drawn. By default that of the peak, or a plane's first. */
  wavelength?: number;
}

export interface PlaneOptions extends PatternOptions {
  /** An index into `planes`. The default is 0. */
  plane?: number;
  /** The default is `"E"`, or in two dimensions the axial field. `"H"` needs `magnetic` in the problem. */
  field?: "E" | "H";
  /** The default is `"magnitude"`. `"real"` is the real part of the strongest component. */
  part?: "magnitude" | "real" | "both";
}

export interface MeasuredOptions extends PlotOptions {
  /** The key of the result to draw. By default the first of these that it has. */
  quantity?:
    | "absorbance"
    | "dichroism"
    | "multipoles"
    | "force"
    | "torque"
    | "asymmetry"
    | "backscattering"
    | "surface";
}

const crossSectionsSchema = z.object({
  wavelengths: valuesSchema,
  absorption: valuesSchema,
  scattering: valuesSchema,
  extinction: valuesSchema,
});
const decayRatesSchema = z.object({
  wavelengths: valuesSchema,
  decayRate: z.object({ total: valuesSchema, radiative: valuesSchema, nonradiative: valuesSchema }),
});
const lossSchema = z.object({ wavelengths: valuesSchema, loss: valuesSchema, emission: valuesSchema });
const patternOptions = commonOptions.extend({ wavelength: z.number().positive().optional() });
const planeOptions = patternOptions.extend({
  plane: z.int().min(0).default(0),
  field: z.enum(["E", "H"]).default("E"),
  part: z.enum(["magnitude", "real", "both"]).default("magnitude"),
});
const measuredOptions = chartOptions.extend({ quantity: z.enum(MEASURED).optional() });

function checkSpectrum(given: object, name: string): asserts given is PlottedSpectrum {
  const spectrum = given as PlottedSpectrum;
  const has = (key: string): boolean => Object.hasOwn(Object(spectrum), key);
  check(has("decayRate") ? decayRatesSchema : has("loss") ? lossSchema : crossSectionsSchema, spectrum, [name]);
  const { total, radiated, absorbed } = quantitiesOf(spectrum);
  if ([total, radiated, absorbed].every((series) => series.values.length === spectrum.wavelengths.length)) return;
  throw invalid(`${name} must have one value of each cross section per wavelength. Pass the result of scatter or mie.`);
}

const nearestIndex = (all: number[], wanted: number | undefined): number | undefined =>
  wanted === undefined ? undefined : nearestIndices(all, [wanted])[0];

/** Draws any result that holds cross sections or decay rates. */
export function plotPowers(spectrum: object, options: PlotOptions): SVGSVGElement {
  checkSpectrum(spectrum, "spectrum");
  return drawSpectrum(spectrum, sheetOf(options));
}

/** Draws the magnitude of the field on one of a result's `planes`, with the outlines of the particles and layers. */
export function plotPlane(result: ScatterResult, options: PlaneOptions = {}): SVGSVGElement {
  checkSpectrum(result, "result");
  const { wavelength, plane: number, field, part, ...page } = pageOf(planeOptions, options);
  const plane = result.planes?.[number];
  if (!plane) throw invalid(`result has no planes[${number}]. Ask for it with the key planes of the problem.`);
  const index = nearestIndex(plane.wavelengths, wavelength) ?? 0;
  if (field === "H" && !plane.magneticMagnitude)
    throw invalid('options.field is "H", but result has no H. Ask for it with magnetic: true in the problem.');
  if (part === "real" && plane.field.length === 0)
    throw invalid('options.part is "real", but unpolarised light has no phase. Draw the magnitude.');
  return drawPlane(result, { plane, index, field, part }, page);
}

/** Draws a result's absorbance, dichroism, largest multipole shares, force or the like against wavelength. */
export function plotMeasured(result: ScatterResult, options: MeasuredOptions = {}): SVGSVGElement {
  checkSpectrum(result, "result");
  const { quantity = MEASURED.find((key) => result[key]), ...page } = pageOf(measuredOptions, options);
  if (quantity && result[quantity]) return drawMeasured(result, quantity, sized(page));
  const lacking = quantity ? `no ${quantity}` : `none of ${listed(MEASURED, "and")}`;
  throw invalid(`result has ${lacking}. Ask for that in the problem, or draw its cross sections with plotSpectrum.`);
}

/** Draws an electron's loss and emission over the positions of its scan. Those that are left out stay grey. */
export function plotScan(result: ScatterResult, options: PatternOptions = {}): SVGSVGElement {
  checkSpectrum(result, "result");
  const [{ wavelength, ...page }, scan] = [pageOf(patternOptions, options), "scan" in result && result.scan];
  if (!scan) throw invalid("result has no scan. Ask for it with scan: {} in an electron's light.");
  return drawScan(result, scan, nearestIndex(result.wavelengths, wavelength) ?? peakOf(result), page);
}

/** Draws the surface charge at the moment when it is largest: unrolled about an axis, or else as seen from outside. */
export function plotCharge(result: ScatterResult, options: CommonOptions = {}): SVGSVGElement {
  checkSpectrum(result, "result");
  const [page, charge] = [pageOf(commonOptions, options), result.surface?.charge];
  if (!charge) throw invalid("result has no surface charge. Ask for it with surface: true, in polarised light.");
  return drawCharge(charge, page);
}

/** Draws a result's `pattern` as a polar plot, of up to four cuts. */
export function plotPattern(result: ScatterResult, options: PatternOptions = {}): SVGSVGElement {
  checkSpectrum(result, "result");
  const [{ wavelength, ...page }, { pattern }] = [pageOf(patternOptions, options), result];
  if (!pattern) throw invalid("result has no pattern. Ask for it with pattern: {} in the problem.");
  const index = nearestIndex(result.wavelengths, wavelength) ?? peakOf(result);
  return drawPattern(result, { pattern, index }, page);
}

export function plotSlopes(result: ScatterResult, options: GradientOptions): SVGSVGElement {
  checkSpectrum(result, "result");
  const { sheet, label, series } = gradientChart(shownSlopes(result), options);
  return drawAgainstWavelength(sheet, result.wavelengths, { label }, series);
}
