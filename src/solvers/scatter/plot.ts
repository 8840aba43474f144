/** The plots of `scatter` and `mie` that `oseen/plot` offers. Each checks its arguments, and then draws. */

import { z } from "zod";
import { check } from "../../check.js";
import { invalid } from "../../errors.js";
import { nearestIndices } from "../../numerics/lists.js";
import {
  type CommonOptions,
  commonOptions,
  type PlotOptions,
  pageOf,
  sheetOf,
  valuesSchema,
} from "../../output/plot-options.js";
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
const patternOptions = commonOptions.extend({ wavelength: z.number().positive().optional() });
const planeOptions = patternOptions.extend({ plane: z.int().min(0).default(0) });

function checkSpectrum(given: object, name: string): asserts given is PlottedSpectrum {
  const spectrum = given as PlottedSpectrum;
  check(Object.hasOwn(Object(spectrum), "decayRate") ? decayRatesSchema : crossSectionsSchema, spectrum, [name]);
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

/** Draws the magnitude of the field on one of a result's `planes`, beside the real part of its strongest component. */
export function plotPlane(result: ScatterResult, options: PlaneOptions = {}): SVGSVGElement {
  checkSpectrum(result, "result");
  const { wavelength, plane: number, ...page } = pageOf(planeOptions, options);
  const plane = result.planes?.[number];
  if (!plane) throw invalid(`result has no planes[${number}]. Ask for it with the key planes of the problem.`);
  const index = nearestIndex(plane.wavelengths, wavelength) ?? 0;
  return drawPlane(result, { plane, index }, page);
}

/** Draws a result's `pattern` as a polar plot, of up to four cuts. */
export function plotPattern(result: ScatterResult, options: PatternOptions = {}): SVGSVGElement {
  checkSpectrum(result, "result");
  const [{ wavelength, ...page }, { pattern }] = [pageOf(patternOptions, options), result];
  if (!pattern) throw invalid("result has no pattern. Ask for it with pattern: {} in the problem.");
  const index = nearestIndex(result.wavelengths, wavelength) ?? peakOf(result);
  return drawPattern(result, { pattern, index }, page);
}
