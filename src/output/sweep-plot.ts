/** The plot of a sweep: a few curves as lines, and many as the rows of a map. */

import * as Plot from "@observablehq/plot";
import { asTyped } from "../wording.js";
import { printable, tickText } from "./labels.js";
import { create, type Page, standalone, withAttributes } from "./svg.js";
import { MOST_LINES } from "./sweep-table.js";
import { thinRows } from "./table.js";

/** NaN in `y` marks a point without a result. */
export interface Curve {
  name: string;
  x: readonly (number | string)[];
  y: readonly number[];
}

/** `across`, `quantity` and `legend` say what `x`, `y` and the curves' names are. */
export interface SweepChart {
  across: string;
  isLog: boolean;
  quantity: string;
  legend: string;
  curves: Curve[];
  /** Whether an x may have several values, which no line joins. They get a logarithmic axis if they span many decades. */
  isScattered?: boolean;
}

const SIZE = { width: 860, height: 460 };
const MARGINS = { marginLeft: 90, marginRight: 210, marginTop: 48, marginBottom: 52 };
const AXIS = { labelAnchor: "center", labelArrow: "none" } as const;
/** Okabe and Ito's colours, with grey for their yellow. Every other line is dashed too. */
const COLOURS = ["#222222", "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#888888"];
const MOST = { markers: 40, vertices: 2000, columns: 160, ticks: 9, letters: 22 };
const WIDE_SPAN = 300;
const BAR_STEPS = [...Array(64).keys()];

/** A long name loses its middle, since names often differ only at their ends. */
function short(value: number | string, room: number): string {
  if (typeof value === "number") return tickText(Number(asTyped(value, 5)));
  const [letters, tail] = [[...printable(value, Infinity)], room >> 1];
  if (letters.length > room) letters.splice(room - tail - 1, letters.length - room + 1, "…");
  return letters.join("");
}

const dashesOf = (line: number): string => (line % 2 === 0 ? "none" : "7 3");

function legendOf(document: Document, { legend, curves }: SweepChart, isDotted: boolean): Element {
  const group = create(document, "g", {
    transform: `translate(${SIZE.width - MARGINS.marginRight + 16} ${MARGINS.marginTop + 12})`,
  });
  const headings = legend.split(", ").filter(Boolean);
  for (const [row, heading] of headings.entries()) {
    group.append(create(document, "text", { y: 18 * row, "font-weight": "bold" }, short(heading, MOST.letters)));
  }
  for (const [i, { name }] of (legend ? curves : []).entries()) {
    const y = 18 * headings.length + 20 * i;
    const stroke = { stroke: COLOURS[i] as string, "stroke-width": 2, "stroke-dasharray": dashesOf(i) };
    if (isDotted) group.append(create(document, "circle", { cx: 18, cy: y, r: 5, fill: stroke.stroke }));
    else group.append(create(document, "line", { x1: 0, x2: 24, y1: y, y2: y, ...stroke }));
    group.append(create(document, "text", { x: 30, y: y + 4 }, short(name, MOST.letters)));
  }
  return group;
}

/** Numbers ascend, and names keep their order. */
function inOrder<Item>(items: Item[], xOf: (item: Item) => number | string): Item[] {
  const isNumeric = items.every((item) => typeof xOf(item) === "number");
  return isNumeric ? items.toSorted((a, b) => Number(xOf(a)) - Number(xOf(b))) : items;
}

const everyX = ({ curves }: SweepChart): (number | string)[] =>
  inOrder([...new Set(curves.flatMap(({ x }) => x))], (x) => x);

const someOf = <Item>(items: Item[], most: number): Item[] =>
  thinRows(items.length, most, []).map((i) => items[i] as Item);

/** Evenly spaced, so that the last does not run into its neighbour. */
const ticksOf = (count: number, most: number): number[] =>
  [...Array(count).keys()].filter((i) => i % Math.ceil(count / most) === 0);

function lines(chart: SweepChart, document: Document): Element[] {
  const xs = everyX(chart);
  const isNamed = typeof xs[0] === "string";
  const isDotted = isNamed || Boolean(chart.isScattered);
  const marks = chart.curves.flatMap(({ x, y }, i) => {
    const all = inOrder(
      x.map((value, j) => [value, y[j]] as const),
      ([value]) => value,
    );
    const [points, colour] = [someOf(all, MOST.vertices), COLOURS[i] as string];
    return [
      // A line between names would suggest values in between.
      isDotted ? null : Plot.line(points, { stroke: colour, strokeWidth: 2, strokeDasharray: dashesOf(i) }),
      isDotted || points.length <= MOST.markers ? Plot.dot(points, { fill: colour, r: isNamed ? 5 : 3 }) : null,
    ];
  });
  const ticks = ticksOf(xs.length, MOST.ticks).map((i) => xs[i]);
  const tickFormat = (value: number | string): string => short(value, Math.floor(80 / ticks.length));
  const x: Plot.ScaleOptions = isNamed
    ? { type: "point", domain: xs, ticks, tickFormat }
    : { type: chart.isLog ? "log" : "linear", ...(!chart.isLog && { tickFormat: tickText }) };
  const ys = [...new Set(chart.curves.flatMap(({ y }) => y.filter(Number.isFinite)))].sort((a, b) => a - b);
  const [isConstant, lowest = 0, highest = 0] = [ys.length === 1, ys[0], ys.at(-1)];
  const isWide = chart.isScattered && lowest > 0 && highest > WIDE_SPAN * lowest;
  const picture = Plot.plot({
    ...{ document, ...SIZE, ...MARGINS },
    x: { ...AXIS, ...x, grid: true, label: printable(chart.across, 80) },
    y: {
      ...AXIS,
      nice: true,
      zero: isConstant,
      grid: true,
      ...(isWide ? { type: "log", tickFormat: ".0e" } : { tickFormat: tickText }),
      label: printable(chart.quantity, 50),
      labelOffset: 84,
    },
    marks: [Plot.frame({ stroke: "#888888" }), ...marks],
  });
  return [picture, legendOf(document, chart, isDotted)];
}

/** Each curve is a row and each x a column, whatever their spacing. What has no result stays grey. */
function map(chart: SweepChart, document: Document): Element[] {
  const [{ curves }, xs] = [chart, someOf(everyX(chart), MOST.columns)];
  const cells = curves.flatMap(({ x, y }, row) => {
    const byX = new Map(x.map((value, i) => [value, y[i] as number]));
    return xs.map((value, column) => ({ row, column, value: byX.get(value) ?? Number.NaN }));
  });
  const known = cells.filter(({ value }) => Number.isFinite(value));
  const sorted = Float64Array.from(known, ({ value }) => value).sort();
  const [low = 0, high = 1] = [sorted[0], sorted.at(-1)];
  const top = high > low ? high : low + (Math.abs(low) || 1);
  const color = { type: "linear", scheme: "viridis", domain: [low, top] } as const;
  const band = (names: (number | string)[], most: number, room: number): Plot.ScaleOptions => ({
    ...{ ...AXIS, type: "band", domain: [...names.keys()], padding: 0, round: false },
    ticks: ticksOf(names.length, most),
    tickFormat: (i: number) => short(names[i] as number | string, room),
  });
  const names = curves.map(({ name }) => name);
  const margins = { ...MARGINS, marginLeft: 150, marginRight: 150 };
  const picture = Plot.plot({
    ...{ document, ...SIZE, ...margins, color },
    x: { ...band(xs, MOST.ticks, 9), label: printable(chart.across, 80) },
    y: { ...band(names, 22, 16), reverse: true, label: printable(chart.legend, 50), labelOffset: 144 },
    marks: [
      Plot.frame({ fill: "#dddddd" }),
      Plot.cell(known, { x: "column", y: "row", fill: "value", shapeRendering: "crispEdges" }),
    ],
  });
  const edge = (step: number): number => low + ((top - low) * step) / BAR_STEPS.length;
  const bar = Plot.plot({
    ...{ document, ...MARGINS, width: 130, height: SIZE.height, marginLeft: 0, marginRight: 110, color },
    y: { ...AXIS, axis: "right", tickFormat: tickText, label: printable(chart.quantity, 50), labelOffset: 96 },
    marks: [Plot.rect(BAR_STEPS, { y1: edge, y2: (step) => edge(step + 1), fill: edge, shapeRendering: "crispEdges" })],
  });
  return [picture, withAttributes(bar, { x: SIZE.width - 134 })];
}

export function plotSweep(chart: SweepChart, page: Page): SVGSVGElement {
  const draw = chart.curves.length <= MOST_LINES ? lines : map;
  return standalone({ ...page, ...SIZE }, MARGINS.marginLeft, draw(chart, page.document));
}
