import * as Plot from "@observablehq/plot";
import { AXIS, printable, tickText } from "../labels.js";
import { create, flowing, headOf, type Page, type Point, standalone, withAttributes } from "../svg.js";
import type { Scene, View } from "./scene.js";

/** The longer side of a view, in pixels. */
const [SIDE, SMALL_SIDE, LEAST_SIDE] = [280, 150, 60];
/** Of a view, over the room across. */
const TALLEST = 0.5;
const MARGINS = { marginLeft: 54, marginRight: 14, marginTop: 8, marginBottom: 40 };
/** Around what is drawn, over its largest extent. It leaves room for the arrow. */
const MARGIN = 0.35;
/** In pixels. */
const [ARROW, LEAST_TICK_GAP, HAIRLINE] = [22, 13, 3];
/** In pixels: the width of a digit, and that of a tick and a label beside the numbers. */
const [DIGIT, AXIS_ROOM] = [8.3, 25];
const MOST_NAMES = 12;
const [INK, LIGHT] = ["#222222", "#d55e00"];
/** Metals look like themselves, and generators have the colours of their potential. */
const USUAL_FILLS = new Map(
  Object.entries({
    ...{ Au: "#e6b422", Ag: "#b8bec6", Cu: "#c8794a", Al: "#8f9bab", pec: "#555555" },
    ...{ cloud: "#dddddd", "positive generator": "#ee8866", "negative generator": "#77aadd" },
  }),
);
/** Paul Tol's light colours and four of his muted ones, which colour-blind readers tell apart. */
const FILLS = [
  "#77aadd",
  "#ee8866",
  "#44bb99",
  "#ffaabb",
  "#bbcc33",
  "#99ddff",
  "#eedd88",
  "#aaaa00",
  "#aa4499",
  "#117733",
  "#332288",
  "#882255",
];

function fillsOf({ views, ground }: Scene): Map<string, string> {
  const fills = new Map(ground === undefined ? [] : [[ground, "#ffffff"]]);
  let used = 0;
  for (const { name } of views.flatMap(({ patches }) => patches)) {
    if (!fills.has(name)) fills.set(name, USUAL_FILLS.get(name) ?? (FILLS[used++ % FILLS.length] as string));
  }
  return fills;
}

/** Square windows of one size, so that all views have one scale. */
function windowsOf(views: View[]): [Point, Point][] {
  const spans = views.map(({ patches, probes = [], sources = [] }) => {
    const points = [...patches.flatMap(({ polygons }) => polygons.flat()), ...probes, ...sources];
    return ([0, 1] as const).map((axis) =>
      points.reduce<Point>(
        ([low, high], point) => [Math.min(low, point[axis]), Math.max(high, point[axis])],
        [points[0]?.[axis] ?? 0, points[0]?.[axis] ?? 0],
      ),
    );
  });
  const half = (0.5 + MARGIN / 2) * Math.max(...spans.flat().map(([low, high]) => high - low)) || 1;
  const around = ([low, high]: Point): Point => [(low + high) / 2 - half, (low + high) / 2 + half];
  return views.map(({ window }, i) => window ?? (spans[i]?.map(around) as [Point, Point]));
}

const cross = ([x, y]: Point): string => `M${x - 4},${y - 4}l8,8m0,-8l-8,8`;
const PROBE = { stroke: INK, "stroke-width": 1.8, fill: "none" };
const SOURCE = { r: 4, fill: LIGHT };
const RAY = { stroke: LIGHT, "stroke-width": 2.2, fill: "none", "stroke-linecap": "round" };

function arrow([x, y]: Point, [dx, dy]: Point, length: number): string {
  const barb = (side: number): string => `M${x},${y}l${-7 * dx + side * dy},${-7 * dy - side * dx}`;
  return `M${x - length * dx},${y - length * dy}L${x},${y}${barb(4)}${barb(-4)}`;
}

/** Round values at least `gap` pixels apart. Plot's steps of 1, 2 and 5 would often leave a small view one tick. */
function roundTicks(ends: Point, pixels: number, gap: (longest: number) => number): number[] {
  const [low, high] = ends.toSorted((a, b) => a - b) as Point;
  const decade = 10 ** Math.floor(Math.log10((high - low) / 10));
  const factors = pixels > SMALL_SIDE ? [1, 2, 5, 10, 20, 50] : [1, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 40, 50, 60, 80];
  let ticks: number[] = [];
  for (const step of [...factors, 100].map((factor) => factor * decade)) {
    const first = Math.ceil(low / step);
    const next = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
    // A lone zero would give no scale.
    if (next.length < 2)
      return ticks.length > 2 ? ticks.toSpliced(1, ticks.length - 2) : ticks.filter(Boolean).slice(-1);
    ticks = next;
    if ((pixels * step) / (high - low) >= gap(widthOf(ticks.map(tickText)))) break;
  }
  return ticks;
}

/** In pixels, of the longest. */
const widthOf = (texts: string[]): number => DIGIT * texts.reduce((most, { length }) => Math.max(most, length), 0);

function sizeOf([x, y]: [Point, Point], side: number): { pixels: number; width: number; height: number } {
  const pixels = side / Math.max(x[1] - x[0], Math.abs(y[1] - y[0]));
  return { pixels, width: Math.round(pixels * (x[1] - x[0])), height: Math.round(pixels * Math.abs(y[1] - y[0])) };
}

/** Without those whose text would stick out on the right. */
function acrossTicks([low, high]: Point, width: number): number[] {
  const fits = (at: number): boolean =>
    (width * (high - at)) / (high - low) + MARGINS.marginRight >= widthOf([tickText(at)]) / 2;
  return roundTicks([low, high], width, (longest) => longest + (width > SMALL_SIDE ? 20 : 0)).filter(fits);
}

/** The texts of the upward axis, by their positions. */
function upwardTicks(view: View, window: [Point, Point], side: number): Map<number, string> {
  const { pixels, height } = sizeOf(window, side);
  if (!view.ticks)
    return new Map(
      roundTicks(window[1], height, () => (height > SMALL_SIDE ? 32 : 24)).map((at) => [at, tickText(at)]),
    );
  const ticks = new Map<number, string>();
  let last = Number.NEGATIVE_INFINITY;
  for (const [position, text] of view.ticks) {
    if (pixels * (position - last) < LEAST_TICK_GAP) continue;
    ticks.set(position, text);
    last = position;
  }
  return ticks;
}

/** Whether an outline would hide the fill, as in a stack of many layers. */
function isHairline(polygon: Point[]): boolean {
  const spanOf = (values: number[]): number => Math.max(...values) - Math.min(...values);
  const spans = [0, 1].map((axis) => spanOf(polygon.map((point) => point[axis] as number)));
  return Math.min(...spans) < HAIRLINE;
}

/** In pixels: the longer side of the views, and the room for the upward axis. */
interface Layout {
  side: number;
  marginLeft: number;
}

function drawView(
  document: Document,
  view: View,
  [x, y]: [Point, Point],
  fills: Map<string, string>,
  { side, marginLeft }: Layout,
) {
  const { pixels, width, height } = sizeOf([x, y], side);
  const downward = Math.sign(y[0] - y[1]);
  const place = ([u, v]: Point): Point =>
    [pixels * (u - x[0]), downward * pixels * (v - y[1])].map((value) => Number(value.toFixed(1))) as Point;
  // An inner svg cuts off what leaves it.
  const picture = create(document, "svg", { x: marginLeft, y: MARGINS.marginTop, width, height });
  for (const { name, polygons, isTiled } of view.patches) {
    const fill = fills.get(name) as string;
    const placed = polygons.map((polygon) => polygon.map(place));
    const d = placed.map((polygon) => `M${polygon.join("L")}Z`).join("");
    const edge = { "stroke-width": 0.7, "stroke-linejoin": "round" };
    const stroke = isTiled || (view.patches.length > MOST_NAMES && placed.every(isHairline)) ? fill : "#555555";
    picture.append(create(document, "path", { d, fill, stroke, ...edge }));
  }
  picture.append(create(document, "path", { d: (view.probes ?? []).map(place).map(cross).join(""), ...PROBE }));
  for (const [cx, cy] of (view.sources ?? []).map(place))
    picture.append(create(document, "circle", { cx, cy, ...SOURCE }));
  const share = Math.hypot(...(view.light ?? [0]));
  if (view.light && share > 0.1) {
    const along: Point = [view.light[0] / share, (downward * view.light[1]) / share];
    // In the corner from which the light comes, where it covers the least.
    const [cx, cy] = [along[0] < 0 ? width - 15 : 15, along[1] < 0 ? height - 15 : 15];
    const tip: Point = [cx + (ARROW / 2) * along[0], cy + (ARROW / 2) * along[1]];
    picture.append(create(document, "path", { d: arrow(tip, along, ARROW), ...RAY }));
  }

  const ticks = upwardTicks(view, [x, y], side);
  return Plot.plot({
    document,
    width: width + marginLeft + MARGINS.marginRight,
    height: height + MARGINS.marginTop + MARGINS.marginBottom,
    ...MARGINS,
    marginLeft,
    x: view.labels[0]
      ? { ...AXIS, label: view.labels[0], domain: x, ticks: acrossTicks(x, width) }
      : { axis: null, domain: x },
    y: {
      ...{ ...AXIS, label: view.labels[1], domain: y, labelOffset: marginLeft - 4 },
      ...{ ticks: [...ticks.keys()], tickFormat: (position: number) => ticks.get(position) as string },
    },
    marks: [() => picture as SVGElement, Plot.frame({ stroke: "#888888" })],
  });
}

function keysOf(document: Document, { views }: Scene, fills: Map<string, string>, room: number) {
  const swatch = { y: -6, x: 10, width: 14, height: 12, stroke: "#555555", "stroke-width": 0.7 };
  const keys = [...fills].slice(0, MOST_NAMES).map(([name, fill]) => ({
    name: printable(name, room),
    sample: create(document, "rect", { ...swatch, fill }),
  }));
  if (fills.size > MOST_NAMES)
    keys.push({ name: `and ${fills.size - MOST_NAMES} more`, sample: create(document, "g", {}) });
  const has = (part: "probes" | "sources"): boolean => views.some((view) => view[part]?.length);
  if (has("probes")) keys.push({ name: "probe", sample: create(document, "path", { d: cross([18, 0]), ...PROBE }) });
  if (has("sources")) keys.push({ name: "source", sample: create(document, "circle", { cx: 18, ...SOURCE }) });
  if (views.some(({ light }) => light))
    keys.push({ name: "light", sample: create(document, "path", { d: arrow([24, 0], [1, 0], 20), ...RAY }) });
  return keys;
}

/** The views side by side under one legend, or under each other where long numbers leave them too little room. */
export function drawScene(scene: Scene, page: Page): SVGSVGElement {
  const [{ document, width: room = Number.POSITIVE_INFINITY }, { views }] = [page, scene];
  const [fills, windows] = [fillsOf(scene), windowsOf(views)];
  const windowOf = (i: number): [Point, Point] => windows[i] as [Point, Point];
  const sideFor = (columns: number, marginLeft: number): number =>
    Math.min(views.length > 1 ? SIDE : 1.4 * SIDE, room / columns - marginLeft - MARGINS.marginRight, TALLEST * room);
  const texts = views.flatMap((view, i) => [
    ...upwardTicks(view, windowOf(i), sideFor(views.length, MARGINS.marginLeft)).values(),
  ]);
  const marginLeft = Math.max(MARGINS.marginLeft, Math.ceil(AXIS_ROOM + widthOf(texts)));
  const columns = sideFor(views.length, marginLeft) < LEAST_SIDE ? 1 : views.length;
  const [side, frame] = [sideFor(columns, marginLeft), marginLeft + MARGINS.marginRight];
  const width = Math.min(room, 2 * (SIDE + frame));
  const head = headOf({ ...page, width }, MARGINS.marginLeft);
  // Names are mostly digits, which are wider than the legend reckons.
  const legend = flowing(document, keysOf(document, scene, fills, 32), head.left - 10, head.height + 16, width - 20);
  const top = head.height + 6 + legend.height;
  let height = top;
  const parts = views.map((view, i) => {
    const part = drawView(document, view, windowOf(i), fills, { side, marginLeft });
    const place = columns > 1 ? { x: i * (side + frame), y: top } : { x: 0, y: height };
    height = Math.max(height, place.y + Number(part.getAttribute("height")));
    return withAttributes(part, place);
  });
  return standalone({ ...page, width, height }, MARGINS.marginLeft, [legend.element, ...parts]);
}
