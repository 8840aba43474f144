import * as Plot from "@observablehq/plot";
import type { Point } from "../chart.js";
import { printable, tickText } from "../labels.js";
import { create, flowing, headOf, type Page, standalone, withAttributes } from "../svg.js";
import type { Scene, View } from "./scene.js";

/** The longer side of a view, in pixels. */
const [SIDE, SMALL_SIDE] = [280, 150];
/** Of a view, over the room across. */
const TALLEST = 0.5;
const MARGINS = { marginLeft: 54, marginRight: 14, marginTop: 8, marginBottom: 40 };
const AXIS = { labelAnchor: "center", labelArrow: "none", tickFormat: tickText, tickSpacing: 55 } as const;
/** Around what is drawn, over its largest extent. It leaves room for the arrow. */
const MARGIN = 0.35;
/** In pixels. */
const [ARROW, LEAST_TICK_GAP] = [22, 13];
const MOST_NAMES = 12;
const [INK, LIGHT] = ["#222222", "#d55e00"];
/** Metals look like themselves, and generators have the colours of their potential. */
const USUAL_FILLS = new Map(
  Object.entries({
    ...{ Au: "#e6b422", Ag: "#b8bec6", Cu: "#c8794a", Al: "#8f9bab", pec: "#555555" },
    ...{ cloud: "#dddddd", "positive generator": "#ee8866", "negative generator": "#77aadd" },
  }),
);
/** Paul Tol's light colours, which colour-blind readers tell apart. */
const FILLS = ["#77aadd", "#ee8866", "#44bb99", "#ffaabb", "#bbcc33", "#99ddff", "#eedd88", "#aaaa00"];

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

/** A small view has room for only three ticks, which Plot's steps of 1, 2 and 5 would often make one. */
function fewTicks(ends: Point, pixels: number): Plot.ScaleOptions {
  const [low, high] = ends.toSorted((a, b) => a - b) as Point;
  if (pixels > SMALL_SIDE) return {};
  const decade = 10 ** Math.floor(Math.log10((high - low) / 2));
  const step = decade * ([8, 6, 5, 4, 3, 2, 1.5].find((factor) => 2 * factor * decade <= high - low) ?? 1);
  const first = Math.ceil(low / step);
  return { ticks: Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step) };
}

function drawView(document: Document, view: View, [x, y]: [Point, Point], fills: Map<string, string>, side: number) {
  const pixels = side / Math.max(x[1] - x[0], Math.abs(y[1] - y[0]));
  const [width, height] = [x[1] - x[0], Math.abs(y[1] - y[0])].map((span) => Math.round(pixels * span)) as Point;
  const downward = Math.sign(y[0] - y[1]);
  const place = ([u, v]: Point): Point =>
    [pixels * (u - x[0]), downward * pixels * (v - y[1])].map((value) => Number(value.toFixed(1))) as Point;
  // An inner svg cuts off what leaves it.
  const picture = create(document, "svg", { x: MARGINS.marginLeft, y: MARGINS.marginTop, width, height });
  for (const { name, polygons, isTiled } of view.patches) {
    const fill = fills.get(name) as string;
    const d = polygons.map((polygon) => `M${polygon.map(place).join("L")}Z`).join("");
    const edge = { "stroke-width": 0.7, "stroke-linejoin": "round" };
    picture.append(create(document, "path", { d, fill, stroke: isTiled ? fill : "#555555", ...edge }));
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

  const ticks = new Map<number, string>();
  let last = Number.NEGATIVE_INFINITY;
  for (const [position, text] of view.ticks ?? []) {
    if (pixels * (position - last) < LEAST_TICK_GAP) continue;
    ticks.set(position, text);
    last = position;
  }
  return Plot.plot({
    document,
    width: width + MARGINS.marginLeft + MARGINS.marginRight,
    height: height + MARGINS.marginTop + MARGINS.marginBottom,
    ...MARGINS,
    x: view.labels[0]
      ? { ...AXIS, label: view.labels[0], domain: x, ...fewTicks(x, width) }
      : { axis: null, domain: x },
    y: {
      ...{ ...AXIS, label: view.labels[1], domain: y, labelOffset: MARGINS.marginLeft - 4, tickSpacing: 45 },
      ...fewTicks(y, height),
      ...(view.ticks && { ticks: [...ticks.keys()], tickFormat: (position: number) => ticks.get(position) as string }),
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
  const has = (part: "probes" | "sources"): boolean => views.some((view) => view[part]?.length);
  if (has("probes")) keys.push({ name: "probe", sample: create(document, "path", { d: cross([18, 0]), ...PROBE }) });
  if (has("sources")) keys.push({ name: "source", sample: create(document, "circle", { cx: 18, ...SOURCE }) });
  if (views.some(({ light }) => light))
    keys.push({ name: "light", sample: create(document, "path", { d: arrow([24, 0], [1, 0], 20), ...RAY }) });
  return keys;
}

/** The views side by side, under one legend. */
export function drawScene(scene: Scene, page: Page): SVGSVGElement {
  const { document, width: room = Number.POSITIVE_INFINITY } = page;
  const frame = MARGINS.marginLeft + MARGINS.marginRight;
  const columns = scene.views.length;
  const side = Math.min(columns > 1 ? SIDE : 1.4 * SIDE, room / columns - frame, TALLEST * room);
  const [fills, windows, width] = [fillsOf(scene), windowsOf(scene.views), Math.min(room, 2 * (SIDE + frame))];
  const head = headOf({ ...page, width }, MARGINS.marginLeft);
  const legend = flowing(document, keysOf(document, scene, fills, 32), head.left - 10, head.height + 16, width);
  const top = head.height + 6 + legend.height;
  const parts = scene.views.map((view, i) =>
    withAttributes(drawView(document, view, windows[i] as [Point, Point], fills, side), {
      x: i * (side + frame),
      y: top,
    }),
  );
  const height = top + Math.max(...parts.map((part) => Number(part.getAttribute("height"))));
  return standalone({ ...page, width, height }, MARGINS.marginLeft, [legend.element, ...parts]);
}
