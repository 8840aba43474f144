import { z } from "zod";
import { check } from "../../check.js";
import { invalid } from "../../errors.js";
import { type GradientOptions, gradientChart } from "../../gradient/plot.js";
import { greatest, nearestIndices } from "../../numerics/lists.js";
import { drawChart, lookFor, type Trace } from "../../output/chart.js";
import { drawMaps } from "../../output/colour-map.js";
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
import type { Point, Sheet } from "../../output/svg.js";
import type { Series } from "../../output/table.js";
import { drawPlane } from "../scatter/plane-plot.js";
import { shownSlopes } from "./gradient.js";
import type { Complex } from "./light.js";
import { directWave, mainSide, phaseOf, SIDES, strongestComponent, unwrapped } from "./phase.js";
import type { Amplitudes, Diffraction } from "./result.js";
import { powerSeries } from "./tables.js";

const FRACTION = { label: "Fraction of the incident power", domain: [0, 1], zero: true };
const LABELS = { wavelengths: "Vacuum wavelength (nm)", theta: "Angle of incidence (°)", phi: "Azimuth (°)" };

/** What the entries of a result are drawn against. */
export interface Across {
  label: string;
  values: number[];
}

/** Those of the wavelength and the two angles that vary, or else the wavelength. */
export function variablesOf(result: Diffraction): [Across, ...Across[]] {
  const all = Object.entries(LABELS).map(
    ([key, label]): Across => ({ label, values: result[key as keyof typeof LABELS] ?? [] }),
  );
  const [first = all[0] as Across, ...others] = all.filter(({ values }) => values.some((value) => value !== values[0]));
  return [first, ...others];
}

/** The indices of the entries in ascending order, as far as nothing else varies. */
function firstRun([{ values }, ...others]: [Across, ...Across[]]): number[] {
  const rows = [...values.keys()].filter((i) => others.every((other) => other.values[i] === other.values[0]));
  return rows.sort((a, b) => (values[a] as number) - (values[b] as number));
}

/** Against the first variable. The label tells at which values the others stay. */
function drawAgainst(
  sheet: Sheet,
  variables: [Across, ...Across[]],
  y: Parameters<typeof drawChart>[2],
  series: (Series & Partial<Trace>)[],
): SVGSVGElement {
  const [[{ values, label: own }, ...others], rows] = [variables, firstRun(variables)];
  const label = [own, ...others.map((it) => it.label.toLowerCase().replace("(°)", `${it.values[0]}°`))].join(", at ");
  const traces = series.map(({ name, values: own, errors, look }): Trace => {
    const points = rows.map((i) => [values[i], own[i]] as Point);
    return { name, points, look: look ?? lookFor(points), errors: errors && rows.map((i) => errors[i] as number) };
  });
  const [first, last] = [rows[0], rows.at(-1)].map((i) => values[i as number]);
  return drawChart(sheet, { label, ...(first === last && { ticks: [first] }) }, y, traces);
}

/** Over two variables, each as a map. A third keeps its first value, and an uneven list is sampled at the nearest. */
function drawOverTwo(
  sheet: Sheet,
  [across, upward, third]: [Across, Across, ...Across[]],
  series: Series[],
): SVGSVGElement {
  const rows = [...across.values.keys()].filter((i) => !third || third.values[i] === third.values[0]);
  const places = new Map(rows.map((i) => [`${across.values[i]} ${upward.values[i]}`, i]));
  const [xs, ys] = [across, upward].map(({ values }) => {
    const own = [...new Set(values)].sort((a, b) => a - b);
    const axis = own.map(
      (_, i) => (own[0] as number) + (((own.at(-1) as number) - (own[0] as number)) * i) / (own.length - 1),
    );
    return { axis, nearest: axis.map((value) => own[nearestIndices(own, [value])[0] as number]) };
  }) as [{ axis: number[]; nearest: number[] }, { axis: number[]; nearest: number[] }];
  const panels = series
    .filter(({ values }, i) => i === 0 || greatest(values) > 1e-6)
    .map(({ name, values }) => ({
      label: name,
      scale: "linear" as const,
      at: (i: number, j: number) => values[places.get(`${xs.nearest[i]} ${ys.nearest[j]}`) as number] as number,
    }));
  return drawMaps(
    {
      ...sheet,
      title: sheet.title ?? "",
      axes: [xs.axis, ys.axis],
      labels: [across.label, upward.label],
      isSmooth: true,
      isStretched: true,
    },
    panels,
  );
}

export function drawFractions(result: Diffraction, series: Series[], sheet: Sheet): SVGSVGElement {
  const variables = variablesOf(result);
  if (variables.length > 1) return drawOverTwo(sheet, variables as [Across, Across], series);
  return drawAgainst(
    sheet,
    variables,
    FRACTION,
    series.map((one) => ({ ...one, errors: result.errorEstimate })),
  );
}

export const fractionsSchema = z.object({
  wavelengths: valuesSchema,
  reflectance: valuesSchema,
  transmittance: valuesSchema,
  absorptance: z.array(z.array(z.number())),
});

/** Draws the reflectance, transmittance and absorptance that `diffract` gave, against the wavelength or the angle, or as maps over both. */
export function plotDiffraction(result: Diffraction, options: PlotOptions = {}): SVGSVGElement {
  check(fractionsSchema, result, ["result"]);
  return drawFractions(result, powerSeries(result), sheetOf(options));
}

export interface PhaseOptions extends PlotOptions {
  /** By default the one that carries more power. */
  side?: "reflected" | "transmitted";
  /** Likewise. */
  polarization?: keyof Amplitudes;
  /** For a list of results at one wavelength each: what differs between them, such as a radius. */
  across?: Across;
}

const phaseOptions = chartOptions.extend({
  side: z.enum(SIDES).optional(),
  polarization: z.enum(["s", "p", "left", "right"]).optional(),
  across: z.strictObject({ label: z.string(), values: valuesSchema }).optional(),
});
const ordersSchema = fractionsSchema.extend({ orders: z.array(z.array(z.object({ order: valuesSchema }))) });

/**
 * Draws the phase of order [0, 0], wrapped and unwrapped: against the wavelength or the angle, or for a library of results.
 *
 * @example
 * plotPhase(pillars, { across: { label: "Radius (nm)", values: radii } });
 */
export function plotPhase(results: Diffraction | Diffraction[], options: PhaseOptions = {}): SVGSVGElement {
  const all = [results].flat();
  check(z.array(ordersSchema).min(1), all, ["results"]);
  const whole = { orders: all.flatMap(({ orders }) => orders) };
  const { side = mainSide(whole), polarization, across, ...page } = pageOf(phaseOptions, options);
  const waves = directWave(whole, side);
  if (waves.length < whole.orders.length)
    throw invalid(
      "results have no amplitudes, as in unpolarised light or with an incoherent layer. Give the light a polarization.",
    );
  if ((across ? across.values.length : all[0]?.orders.length) !== waves.length)
    throw invalid(`results have ${waves.length} phases in all, so options.across needs as many values, and a label.`);
  const component = polarization ?? strongestComponent(waves);
  if (!waves.every((wave) => wave[component]))
    throw invalid(`options.polarization is "${component}", which only circular light gives. Choose "s" or "p".`);
  const variables: [Across, ...Across[]] = across ? [across] : variablesOf(all[0] as Diffraction);
  const [rows, phases] = [firstRun(variables), waves.map((wave) => phaseOf(wave[component] as Complex))];
  const smooth = [...phases];
  for (const [i, phase] of unwrapped(rows.map((row) => phases[row] as number)).entries())
    smooth[rows[i] as number] = phase;
  const label = `Phase of the ${side} ${component}${component.length > 1 ? "-handed" : ""} wave (°)`;
  return drawAgainst(sized(page), variables, { label }, [
    { name: "unwrapped", values: smooth, look: "line" },
    { name: "wrapped", values: phases, look: "dots" },
  ]);
}

/** Draws ψ and Δ of a flat stack against the wavelength or the angle. */
export function plotEllipsometry(result: Diffraction, options: PlotOptions = {}): SVGSVGElement {
  check(fractionsSchema, result, ["result"]);
  const [{ psi, delta }, variables] = [result, variablesOf(result)];
  if (!psi || !delta) throw invalid("result has no psi and delta, which only a flat stack of coherent layers gives.");
  const series = [
    { name: "ψ", values: psi },
    { name: "Δ", values: delta },
  ];
  return drawAgainst(sheetOf(options), variables, { label: "Angle (°)", zero: true }, series);
}

export interface LayerPlaneOptions extends CommonOptions {
  /** The index into `planes`. The default is 0. */
  plane?: number;
  /** The nearest of the plane's is drawn. The default is its first. */
  wavelength?: number;
  part?: "magnitude" | "real" | "both";
}

const planeOptions = commonOptions.extend({
  plane: z.int().min(0).default(0),
  wavelength: z.number().positive().optional(),
  part: z.enum(["magnitude", "real", "both"]).default("magnitude"),
});

/** Draws the field on one of the `planes` of `diffract`, with the outlines of the layers and inclusions. The depth runs down. */
export function plotLayerPlane(result: Diffraction, options: LayerPlaneOptions = {}): SVGSVGElement {
  check(fractionsSchema, result, ["result"]);
  const { plane: number, wavelength, part, ...page } = pageOf(planeOptions, options);
  const plane = result.planes?.[number];
  if (!plane) throw invalid(`result has no planes[${number}]. Ask for it with the key planes of the problem.`);
  if (part === "real" && plane.field.length === 0)
    throw invalid('options.part is "real", but unpolarised or incoherent light has no phase. Draw the magnitude.');
  const [[index = 0], sheet] = [
    nearestIndices(plane.wavelengths, wavelength ? [wavelength] : []),
    { ...page, isDownward: plane.normal !== "z" },
  ];
  return drawPlane({}, { plane, index, field: "E", part }, sheet);
}

export function plotSlopes(result: Diffraction, options: GradientOptions): SVGSVGElement {
  const { sheet, label, series } = gradientChart(shownSlopes(result), options);
  return drawAgainst(sheet, variablesOf(result), { label, zero: true }, series);
}
