/** The traces, the spectra and the snapshots of a result of `transient`. */

import * as Plot from "@observablehq/plot";
import { z } from "zod";
import { check } from "../../check.js";
import { invalid } from "../../errors.js";
import { indexOfLargest } from "../../numerics/lists.js";
import { drawAgainstWavelength, logAxis } from "../../output/chart.js";
import { drawFrames } from "../../output/colour-map.js";
import { probePanels, stack, timePanel, visiblePoints } from "../../output/history-plot.js";
import { titleAt, withUnit } from "../../output/labels.js";
import {
  type CommonOptions,
  commonOptions,
  type PlotOptions,
  pageOf,
  sheetOf,
  valuesSchema,
} from "../../output/plot-options.js";
import { LINES, type Page, type Sheet } from "../../output/svg.js";
import { thinRows } from "../../output/table.js";
import { unitsOf } from "../scatter/quantities.js";
import type { PulseSpectra, Snapshots, Transient } from "./result.js";
import { amount, COMPONENTS, componentOf, placeOf, planeAxes } from "./tables.js";

const MOST_FRAMES = 12;
/** How far a logarithmic axis reaches below the peak. */
const MOST_DECADES = 12;

function overPeak(values: number[]): number[] {
  const peak = values[indexOfLargest(values)] || 1;
  return values.map((value) => value / peak);
}

/** A line breaks off where it would leave the logarithmic axis. */
const onAxis = (value: number): number => (value >= 10 ** -MOST_DECADES ? value : Number.NaN);

/** A logarithmic axis from 1 down to the power of ten below the least value. */
function belowPeak(label: string, values: number[]): ReturnType<typeof logAxis> {
  const least = values.reduce((a, b) => Math.min(a, b), 0.1);
  const decades = Math.min(MOST_DECADES, Math.ceil(-Math.log10(Math.max(least, 0))));
  return logAxis(label, -decades, 0);
}

/** The field at the first probes, and below them the energy in the particles. */
function drawTraces(run: Transient, page: Page): SVGSVGElement {
  const { times, field } = run;
  const timeLabel = withUnit("Time", unitsOf(run).time);
  const { panels, title } = probePanels(page, {
    times,
    timeLabel,
    places: run.probes.map((_, probe) => placeOf(run, probe)),
    component: (probe, axis) => componentOf(field[probe] as Float64Array, axis),
    scaleFor: () => ({ label: "Field", factor: 1 }),
  });
  const energy = overPeak(Array.from(run.energy));
  const decay = timePanel(
    page,
    { caption: "Energy in the particles", timeLabel, y: belowPeak("Over its peak", energy) },
    Plot.line(
      visiblePoints(times, energy).map(([time, value]) => [time, onAxis(value)]),
      { stroke: LINES[0].colour, strokeWidth: 2 },
    ),
  );
  return stack({ ...page, title }, [...panels, decay]);
}

/** The incident and the radiated energy on a logarithmic axis, where a harmonic shows beside the pulse. */
function drawPulseSpectra(run: Transient, { incident, radiated }: PulseSpectra, sheet: Sheet): SVGSVGElement {
  const series = Object.entries({ radiated, incident }).map(([name, values]) => ({ name, values: overPeak(values) }));
  const y = belowPeak(
    "Spectral energy, each over its peak",
    series.flatMap(({ values }) => values),
  );
  const drawn = series.map(({ name, values }) => ({ name, values: values.map(onAxis) }));
  return drawAgainstWavelength(sheet, run.wavelengths, y, drawn, unitsOf(run).length);
}

/** One component, by default the strongest, at evenly chosen times and on one colour scale. */
function drawSnapshots(
  run: Transient,
  snapshots: Snapshots,
  { component, ...page }: Page & { component?: string | undefined },
): SVGSVGElement {
  const { normal, offset, axes, times, field } = snapshots;
  const { length, time } = unitsOf(run);
  const shown = thinRows(times.length, MOST_FRAMES, []);
  const strength = (axis: number): number =>
    shown.flatMap((i) => componentOf(field[i] as Float64Array, axis)).reduce((sum, value) => sum + value * value, 0);
  const axis = component ? COMPONENTS.indexOf(component) : indexOfLargest([0, 1, 2].map(strength));
  const frames = shown.map((index) => ({
    caption: `t = ${amount(times[index] as number, time)}`,
    at: (i: number, j: number) => field[index]?.[3 * (i * axes[1].length + j) + axis] as number,
  }));
  const remark = shown.length < times.length ? `, ${shown.length} of ${times.length} times` : "";
  const heading = titleAt(page.title, `${normal} = ${amount(offset, length, 6)}${remark}`);
  const labels = planeAxes(snapshots).map((name) => withUnit(name, length));
  return drawFrames({ ...page, title: heading, axes, labels }, COMPONENTS[axis] as string, frames);
}

export interface SnapshotOptions extends CommonOptions {
  /** The default is the strongest. */
  component?: "Ex" | "Ey" | "Ez";
}

const numbersSchema = z.custom(
  (value) => value instanceof Float64Array || Array.isArray(value),
  "must be a list of numbers.",
);
const pulseSchema = z.object({
  times: numbersSchema,
  energy: numbersSchema,
  field: z.array(numbersSchema),
  probes: z.array(valuesSchema),
});
const snapshotOptions = commonOptions.extend({ component: z.enum(["Ex", "Ey", "Ez"]).optional() });

/** Draws the field that `transient` recorded at its first six probes, and the energy in the particles, against time. */
export function plotTraces(run: Transient, options: CommonOptions = {}): SVGSVGElement {
  check(pulseSchema, run, ["run"]);
  return drawTraces(run, pageOf(commonOptions, options));
}

/** Draws the incident and the radiated `spectra` of `transient` on a logarithmic axis, which shows harmonics. */
export function plotPulseSpectra(run: Transient, options: PlotOptions = {}): SVGSVGElement {
  check(pulseSchema, run, ["run"]);
  if (!run.spectra) throw invalid("run has no spectra. Ask for them with the key wavelengths of the problem.");
  return drawPulseSpectra(run, run.spectra, sheetOf(options));
}

/** Draws one component of the field at up to twelve of the `snapshots` of `transient`, on one colour scale. */
export function plotSnapshots(run: Transient, options: SnapshotOptions = {}): SVGSVGElement {
  check(pulseSchema, run, ["run"]);
  const page = pageOf(snapshotOptions, options);
  if (!run.snapshots?.times.length) {
    throw invalid("run has no snapshots. Ask for them with snapshots: {} in the problem, at times within the run.");
  }
  return drawSnapshots(run, run.snapshots, page);
}
