/** The `oseen/plot` entry. It is apart from `oseen` so that the solvers never load a plotting library. */
import { z } from "zod";
import { check } from "../check.js";
import { invalid } from "../errors.js";
import { drawCurve, drawDiffraction, drawQuantumEfficiency } from "../solvers/diffract/plot.js";
import type { Diffraction } from "../solvers/diffract/result.js";
import { drawSearch, type PlottedSearch } from "../solvers/optimize/plot.js";
import { drawTensor } from "../solvers/polarizability/plot.js";
import type { Polarizability } from "../solvers/polarizability/polarizability.js";
import { nearestIndices } from "../solvers/scatter/options.js";
import { drawPattern } from "../solvers/scatter/pattern-plot.js";
import { drawPlane } from "../solvers/scatter/plane-plot.js";
import { peakOf, quantitiesOf, type ScatterResult } from "../solvers/scatter/quantities.js";
import { drawSpectrum, type PlottedSpectrum } from "../solvers/scatter/spectrum-plot.js";
import type { SolarCell } from "../solvers/solar-cell/solar-cell.js";
import { drawPulseSpectra, drawSnapshots, drawTraces } from "../solvers/transient/plot.js";
import type { Transient } from "../solvers/transient/result.js";
import { chartSheet, type Page, type Sheet } from "./svg.js";

export type { PlottedSearch, PlottedSpectrum, ScatterResult };

export interface CommonOptions {
  /** Creates the elements. The default is the page's, or in Node one of linkedom's. */
  document?: Document;
  title?: string;
  /** In pixels, at least 280. A chart is this wide. Other figures rearrange themselves if it is less than they need. */
  width?: number | undefined;
}

export interface PlotOptions extends CommonOptions {
  /** In pixels. A chart's default size is 720 by 440. */
  height?: number;
}

export interface SearchOptions extends PlotOptions {
  /** What the objectives are called. */
  labels?: string[];
}

export interface TensorOptions extends PlotOptions {
  /** The default is `"imaginary"`, which absorbs. */
  part?: "real" | "imaginary";
}

export interface PatternOptions extends CommonOptions {
  /** In nm; the nearest one is drawn. By default that of the peak, or a plane's first. */
  wavelength?: number;
}

export interface PlaneOptions extends PatternOptions {
  /** An index into `planes`. The default is 0. */
  plane?: number;
}

export interface SnapshotOptions extends CommonOptions {
  /** The default is the strongest. */
  component?: "Ex" | "Ey" | "Ez";
}

const values = z.array(z.number()).min(1);
const crossSections = z.object({ wavelengths: values, absorption: values, scattering: values, extinction: values });
const decayRates = z.object({
  wavelengths: values,
  decayRate: z.object({ total: values, radiative: values, nonradiative: values }),
});
const powers = z.object({
  wavelengths: values,
  reflectance: values,
  transmittance: values,
  absorptance: z.array(z.array(z.number())),
});
const cellFigures = z.object({ quantumEfficiency: values, curve: z.object({ voltage: values, current: values }) });
const solarCell = powers.extend({
  ...cellFigures.shape,
  bare: cellFigures,
  inclusionAbsorptance: z.array(z.array(z.array(z.number()))),
});
const designs = z.array(z.object({ value: z.union([z.number(), values, z.null()]) })).min(1);
const optimum = z.object({ history: designs, best: z.object({ value: z.number() }) });
const paretoFront = z.object({ history: designs, front: designs });
const doubles = z.custom(
  (value) => value instanceof Float64Array || Array.isArray(value),
  "must be a list of numbers.",
);
const pulse = z.object({ times: doubles, energy: doubles, field: z.array(doubles), probes: z.array(values) });

const common = {
  document: z.unknown().optional(),
  title: z.string().default(""),
  width: z.number().min(280).optional(),
};
const spectrumOptions = z.strictObject({ ...common, height: z.number().min(200).optional() });
const tensorOptions = spectrumOptions.extend({ part: z.enum(["real", "imaginary"]).default("imaginary") });
const patternOptions = z.strictObject({ ...common, wavelength: z.number().positive().optional() });
const planeOptions = patternOptions.extend({ plane: z.int().min(0).default(0) });
const snapshotOptions = z.strictObject({ ...common, component: z.enum(["Ex", "Ey", "Ez"]).optional() });

function checkSpectrum(given: PlottedSpectrum | Transient, name: string): asserts given is PlottedSpectrum {
  const spectrum = given as PlottedSpectrum;
  check(Object.hasOwn(Object(spectrum), "decayRate") ? decayRates : crossSections, spectrum, [name]);
  const { total, radiated, absorbed } = quantitiesOf(spectrum);
  if ([total, radiated, absorbed].every((series) => series.values.length === spectrum.wavelengths.length)) return;
  throw invalid(`${name} must have one value of each cross section per wavelength. Pass the result of scatter or mie.`);
}

function documentOf({ document = globalThis.document }: CommonOptions): Document {
  if (typeof document?.createElementNS === "function") return document;
  throw invalid(
    "There is no document to draw in. Draw in a page or in Node, or pass a DOM document as options.document.",
  );
}

/** Checks the options, and adds the document. */
function pageOf<Schema extends z.ZodType<object>>(schema: Schema, options: CommonOptions) {
  return { ...check(schema, options, ["options"]), document: documentOf(options) };
}

function sized({ height, ...page }: Page & { height?: number | undefined }): Sheet {
  const usual = chartSheet(page);
  return { ...usual, height: height ?? usual.height };
}

const sheetOf = (options: PlotOptions): Sheet => sized(pageOf(spectrumOptions, options));

const nearestIndex = (all: number[], wanted: number | undefined): number | undefined =>
  wanted === undefined ? undefined : nearestIndices(all, [wanted])[0];

/**
 * Draws the three cross sections or decay rates against wavelength, as one SVG element that holds its own legend.
 * Its `outerHTML` is a standalone SVG file.
 *
 * @example
 * document.body.append(plotSpectrum(await scatter(problem), { title: "Silver sphere" }));
 */
export function plotSpectrum(spectrum: PlottedSpectrum | Transient, options: PlotOptions = {}): SVGSVGElement {
  checkSpectrum(spectrum, "spectrum");
  return drawSpectrum(spectrum, sheetOf(options));
}

/** Draws the diagonal of the tensor that `polarizability` gave, against wavelength. */
export function plotPolarizability(result: Polarizability, options: TensorOptions = {}): SVGSVGElement {
  check(z.object({ wavelengths: values, tensor: z.array(z.array(z.array(values))) }), result, ["result"]);
  const { part, ...page } = pageOf(tensorOptions, options);
  return drawTensor(result, part, sized(page));
}

/** Draws the reflectance, transmittance and absorptance that `diffract` gave. */
export function plotDiffraction(result: Diffraction, options: PlotOptions = {}): SVGSVGElement {
  check(powers, result, ["result"]);
  return drawDiffraction(result, sheetOf(options));
}

/** Draws what a solar cell's absorber takes, beside that of the bare cell and the loss in the inclusions. */
export function plotSolarCell(cell: SolarCell, options: PlotOptions = {}): SVGSVGElement {
  check(solarCell, cell, ["cell"]);
  return drawQuantumEfficiency(cell, sheetOf(options));
}

/** Draws a solar cell's current against its voltage, beside the bare cell's. */
export function plotDiodeCurve(cell: SolarCell, options: PlotOptions = {}): SVGSVGElement {
  check(solarCell, cell, ["cell"]);
  return drawCurve(cell, sheetOf(options));
}

/** Draws the values that `optimize` met and the best so far, or its front in the first two objectives. */
export function plotSearch(result: PlottedSearch, options: SearchOptions = {}): SVGSVGElement {
  check(Object.hasOwn(Object(result), "front") ? paretoFront : optimum, result, ["result"]);
  const { labels, ...page } = pageOf(spectrumOptions.extend({ labels: z.array(z.string()).default([]) }), options);
  return drawSearch(result, labels, sized(page));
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

/** Draws the field that `transient` recorded at its first six probes, and the energy in the particles, against time. */
export function plotTraces(run: Transient, options: CommonOptions = {}): SVGSVGElement {
  check(pulse, run, ["run"]);
  return drawTraces(run, pageOf(z.strictObject(common), options));
}

/** Draws the incident and the radiated `spectra` of `transient` on a logarithmic axis, which shows harmonics. */
export function plotPulseSpectra(run: Transient, options: PlotOptions = {}): SVGSVGElement {
  check(pulse, run, ["run"]);
  if (!run.spectra) throw invalid("run has no spectra. Ask for them with the key wavelengths of the problem.");
  return drawPulseSpectra(run, run.spectra, sheetOf(options));
}

/** Draws one component of the field at up to twelve of the `snapshots` of `transient`, on one colour scale. */
export function plotSnapshots(run: Transient, options: SnapshotOptions = {}): SVGSVGElement {
  check(pulse, run, ["run"]);
  const page = pageOf(snapshotOptions, options);
  if (!run.snapshots?.times.length) {
    throw invalid("run has no snapshots. Ask for them with snapshots: {} in the problem, at times within the run.");
  }
  return drawSnapshots(run, run.snapshots, page);
}
