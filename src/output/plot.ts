/** The `oseen/plot` entry. It is apart from `oseen` so that the solvers never load a plotting library. */

import type { GradientOptions } from "../gradient/plot.js";
import { plotSlopes as plotLayerSlopes } from "../solvers/diffract/plot.js";
import type { Diffraction } from "../solvers/diffract/result.js";
import { plotPowers, plotSlopes } from "../solvers/scatter/plot.js";
import type { ScatterResult } from "../solvers/scatter/quantities.js";
import type { PlottedSpectrum } from "../solvers/scatter/spectrum-plot.js";
import type { Transient } from "../solvers/transient/result.js";
import type { PlotOptions } from "./plot-options.js";

export {
  type LayerPlaneOptions,
  type PhaseOptions,
  plotDiffraction,
  plotEllipsometry,
  plotLayerPlane,
  plotPhase,
} from "../solvers/diffract/plot.js";
export { plotFit } from "../solvers/fit/plot.js";
export { type PlottedSearch, plotSearch, type SearchOptions } from "../solvers/optimize/plot.js";
export { plotPolarizability, type TensorOptions } from "../solvers/polarizability/plot.js";
export { type ModeOptions, plotMode, plotResonances } from "../solvers/resonances/plot.js";
export {
  type MeasuredOptions,
  type PatternOptions,
  type PlaneOptions,
  plotCharge,
  plotMeasured,
  plotPattern,
  plotPlane,
  plotScan,
} from "../solvers/scatter/plot.js";

export { plotDiodeCurve, plotGeneration, plotSolarCell } from "../solvers/solar-cell/plot.js";
export { plotTMatrix } from "../solvers/t-matrix/plot.js";
export { plotPulseSpectra, plotSnapshots, plotTraces, type SnapshotOptions } from "../solvers/transient/plot.js";
export type { CommonOptions } from "./plot-options.js";
export type { GradientOptions, PlotOptions, PlottedSpectrum, ScatterResult };

/**
 * Draws the three cross sections or decay rates against wavelength, as one SVG element that holds its own legend.
 * Its `outerHTML` is a standalone SVG file.
 *
 * @example
 * document.body.append(plotSpectrum(await scatter(problem), { title: "Silver sphere" }));
 */
export function plotSpectrum(spectrum: PlottedSpectrum | Transient, options: PlotOptions = {}): SVGSVGElement {
  return plotPowers(spectrum, options);
}

/** Draws the derivatives by one path of the `gradient` of `scatter`, `mie` or `diffract`. */
export function plotGradient(result: ScatterResult | Diffraction, options: GradientOptions = {}): SVGSVGElement {
  const isOfLayers = Object.hasOwn(Object(result), "reflectance");
  return isOfLayers ? plotLayerSlopes(result as Diffraction, options) : plotSlopes(result as ScatterResult, options);
}
