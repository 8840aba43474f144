/** Up to four series on one pair of axes, under their legend. */
import * as Plot from "@observablehq/plot";
import { printable, tickText, withUnit } from "./labels.js";
import type { Series } from "./quantities.js";
import { LINES, legend, type Sheet, standalone } from "./svg.js";

const STYLES = [
  { ...LINES[0], symbol: "circle", radius: 4 },
  { ...LINES[1], symbol: "square", radius: 3 },
  { ...LINES[2], symbol: "triangle", radius: 3 },
  { ...LINES[3], symbol: "diamond", radius: 3 },
] as const;

/** Up to so many wavelengths each get a marker, since the lines between them are only a guide. */
const MOST_MARKERS = 25;
const MARGIN = { left: 80, right: 24, bottom: 48 };
const AXIS = { labelAnchor: "center", labelArrow: "none", tickFormat: tickText, grid: true } as const;
const LONGEST_LABEL = 50;

export type Point = [x: number, y: number];

export interface Trace {
  name: string;
  points: Point[];
  look: "line" | "marked line" | "steps" | "dots";
}

type Axis = Omit<Plot.ScaleOptions, "label"> & { label: string };

function marksOf({ points, look }: Trace, { colour, dashes, symbol, radius }: (typeof STYLES)[number]): Plot.Markish {
  if (look === "dots") return Plot.dot(points, { fill: colour, r: 3, fillOpacity: 0.8, clip: true });
  const stroke = { stroke: colour, strokeWidth: 2, strokeDasharray: dashes, strokeLinecap: "butt" };
  return [
    Plot.line(points, { ...stroke, curve: look === "steps" ? "step-after" : "linear" }),
    look === "marked line" ? Plot.dot(points, { fill: colour, symbol, r: radius }) : null,
  ];
}

export function drawChart(sheet: Sheet, x: Axis, y: Axis, traces: Trace[]): SVGSVGElement {
  const { document, width, height, title } = sheet;
  const marginTop = title ? 64 : 40;
  const marks = traces.map((trace, i) => marksOf(trace, STYLES[i] as (typeof STYLES)[number]));
  const dotted = [...traces.keys()].filter((i) => traces[i]?.look === "dots");
  const picture = Plot.plot({
    document,
    width,
    height,
    marginTop,
    marginLeft: MARGIN.left,
    marginRight: MARGIN.right,
    marginBottom: MARGIN.bottom,
    x: { ...AXIS, ...x, label: printable(x.label, LONGEST_LABEL) },
    y: {
      ...AXIS,
      nice: true,
      tickSpacing: 50,
      labelOffset: MARGIN.left - 4,
      ...y,
      label: printable(y.label, LONGEST_LABEL),
    },
    // Among dots, the first series is the one that must stay in sight.
    marks: [Plot.frame({ stroke: "#888888" }), dotted.length > 0 ? marks.toReversed() : marks],
  });
  const names = traces.map(({ name }) => name);
  return standalone(sheet, MARGIN.left, [picture, legend(document, names, MARGIN.left, marginTop - 16, dotted)]);
}

/** Series against wavelengths, which may come in any order. */
export function drawAgainstWavelength(
  sheet: Sheet,
  wavelengths: number[],
  y: Axis,
  series: Series[],
  unit = "nm",
): SVGSVGElement {
  const order = [...wavelengths.keys()].sort((a, b) => (wavelengths[a] as number) - (wavelengths[b] as number));
  const [shortest, longest] = [order[0], order.at(-1)].map((i) => wavelengths[i as number]) as [number, number];
  const look = order.length <= MOST_MARKERS || shortest === longest ? "marked line" : "line";
  const traces = series.map(({ name, values }): Trace => {
    return { name, look, points: order.map((i) => [wavelengths[i], values[i]] as Point) };
  });
  const x = { label: withUnit("Vacuum wavelength", unit), ...(shortest === longest && { ticks: [shortest] }) };
  return drawChart(sheet, x, { zero: true, ...y }, traces);
}
