/** Up to four series on one pair of axes, under their legend. */

import * as Plot from "@observablehq/plot";
import { indexOfLargest } from "../numerics/lists.js";
import { AXIS, printable, tickText, withUnit } from "./labels.js";
import { flowing, headOf, LINES, lineKeys, type Point, type Sheet, standalone } from "./svg.js";
import type { Series } from "./table.js";

const STYLES = [
  { ...LINES[0], symbol: "circle", radius: 4 },
  { ...LINES[1], symbol: "square", radius: 3 },
  { ...LINES[2], symbol: "triangle", radius: 3 },
  { ...LINES[3], symbol: "diamond", radius: 3 },
] as const;

/** Up to so many wavelengths each get a marker, since the lines between them are only a guide. */
const MOST_MARKERS = 25;
const MARGIN = { left: 80, right: 24, bottom: 48 };
const GRID_AXIS = { ...AXIS, grid: true } as const;
const LONGEST_LABEL = 50;
const MOST_LOG_TICKS = 7;
const MOST_PARTS = 2000;

export interface Trace {
  name: string;
  points: Point[];
  look: "line" | "marked line" | "steps" | "dots";
  /** How far each point may be off: a bar at a marker, or a band along a line. */
  errors?: number[] | undefined;
}

type Axis = Omit<Plot.ScaleOptions, "label"> & { label: string };

/** The lowest and the highest sample in each of so many parts. Even thinning would turn fast oscillations into slow ones. */
export function visibleIndices(values: number[], parts: number): number[] {
  const stride = Math.ceil(values.length / parts);
  const indices: number[] = [];
  for (let start = 0; start < values.length; start += stride) {
    const part = values.slice(start, start + stride);
    const ends = [indexOfLargest(part), indexOfLargest(part.map((value) => -value))].sort((a, b) => a - b);
    for (const i of new Set(ends)) indices.push(start + i);
  }
  return indices;
}

/** A line with no more points than a large print would show. */
function visible(trace: Trace): Trace {
  const { points, look, errors } = trace;
  if (look !== "line" || points.length <= 2 * MOST_PARTS) return trace;
  const kept = [
    0,
    ...visibleIndices(
      points.map(([, y]) => y),
      MOST_PARTS,
    ),
    points.length - 1,
  ];
  return {
    ...trace,
    points: kept.map((i) => points[i] as Point),
    errors: errors && kept.map((i) => errors[i] as number),
  };
}

export const lookFor = (points: Point[]): Trace["look"] =>
  points.length <= MOST_MARKERS || points[0]?.[0] === points.at(-1)?.[0] ? "marked line" : "line";

/** A logarithmic axis between two powers of ten. */
export function logAxis(label: string, bottom: number, top: number): Axis {
  const stride = Math.ceil((top - bottom) / (MOST_LOG_TICKS - 1));
  const ticks = Array.from({ length: Math.floor((top - bottom) / stride) + 1 }, (_, i) => 10 ** (top - i * stride));
  const tickFormat = (value: number): string => (value >= 0.01 ? tickText(value) : value.toExponential(0));
  return { label, type: "log", domain: [10 ** bottom, 10 ** top], ticks, tickFormat, zero: false, nice: false };
}

function errorMarks({ points, look, errors }: Trace, colour: string): Plot.Markish {
  if (!errors) return null;
  const end = (sign: number): number[] => points.map(([, y], i) => y + sign * (errors[i] as number));
  const bars = { x: points.map(([x]) => x), y1: end(-1), y2: end(1), clip: true, ariaDescription: "error bars" };
  return look === "line"
    ? Plot.areaY(points, { ...bars, fill: colour, fillOpacity: 0.25 })
    : Plot.ruleX(points, { ...bars, stroke: colour, strokeWidth: 1.5, marker: "tick" });
}

function marksOf(trace: Trace, { colour, dashes, symbol, radius }: (typeof STYLES)[number]): Plot.Markish {
  const { points, look } = trace;
  if (look === "dots") return Plot.dot(points, { fill: colour, r: 3, fillOpacity: 0.8, clip: true });
  const stroke = { stroke: colour, strokeWidth: 2, strokeDasharray: dashes, strokeLinecap: "butt" };
  return [
    errorMarks(trace, colour),
    Plot.line(points, { ...stroke, curve: look === "steps" ? "step-after" : "linear" }),
    look === "marked line" ? Plot.dot(points, { fill: colour, symbol, r: radius }) : null,
  ];
}

export function drawChart(sheet: Sheet, x: Axis, y: Axis, traces: Trace[]): SVGSVGElement {
  const [{ document, width, height }, head] = [sheet, headOf(sheet, MARGIN.left)];
  const marks = traces.map((trace, i) => marksOf(visible(trace), STYLES[i] as (typeof STYLES)[number]));
  const dotted = [...traces.keys()].filter((i) => traces[i]?.look === "dots");
  const names = traces.map(({ name }) => name);
  const legend = flowing(document, lineKeys(document, names, dotted), head.left, head.height + 16, width);
  const picture = Plot.plot({
    document,
    width,
    height,
    marginTop: head.height + legend.height + 12,
    marginLeft: MARGIN.left,
    marginRight: MARGIN.right,
    marginBottom: MARGIN.bottom,
    x: { ...GRID_AXIS, ...x, label: printable(x.label, LONGEST_LABEL) },
    y: {
      ...GRID_AXIS,
      nice: true,
      tickSpacing: 50,
      labelOffset: MARGIN.left - 4,
      ...y,
      label: printable(y.label, LONGEST_LABEL),
    },
    // Among dots, the first series is the one that must stay in sight.
    marks: [Plot.frame({ stroke: "#888888" }), dotted.length > 0 ? marks.toReversed() : marks],
  });
  return standalone(sheet, MARGIN.left, [picture, legend.element]);
}

/** Series against wavelengths, which may come in any order. */
export function drawAgainstWavelength(
  sheet: Sheet,
  wavelengths: number[],
  y: Axis,
  series: (Series & Pick<Trace, "errors">)[],
  unit = "nm",
): SVGSVGElement {
  const order = [...wavelengths.keys()].sort((a, b) => (wavelengths[a] as number) - (wavelengths[b] as number));
  const [shortest, longest] = [order[0], order.at(-1)].map((i) => wavelengths[i as number]) as [number, number];
  const traces = series.map(({ name, values, errors }): Trace => {
    const points = order.map((i) => [wavelengths[i], values[i]] as Point);
    return { name, points, look: lookFor(points), errors: errors && order.map((i) => errors[i] as number) };
  });
  const x = { label: withUnit("Vacuum wavelength", unit), ...(shortest === longest && { ticks: [shortest] }) };
  return drawChart(sheet, x, { zero: true, ...y }, traces);
}
