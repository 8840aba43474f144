import * as Plot from "@observablehq/plot";
import { AXIS } from "./labels.js";
import { create, type Page, standalone, withAttributes } from "./svg.js";

/** The longer side of a map, in pixels: on its own, and as one frame among several. */
const SIDE = { single: 380, frame: 240 };
const FRAMES_PER_ROW = 3;
const LEAST_SCALE = 0.75;
const CAPTION_HEIGHT = 28;
const MARGINS = { marginLeft: 72, marginRight: 24, marginTop: 8, marginBottom: 44 };
const TITLE_HEIGHT = 40;
const BAR_HEIGHT = 64;
const LABEL_WIDTH = 50;
/** Odd numbers, so that on a signed scale one band is centred on zero. The eye does not tell the smooth ones apart. */
const BANDS = { plain: 17, smooth: 65 };
/** Colours span all but the extreme samples, so that the peak at a source does not wash out the rest. */
const COVERED_SHARE = 0.99;
const MOST_DECADES = 5;
/** Contours through more samples than this along a side would only enlarge the file. */
const MOST_DRAWN = 201;
const MAP_AXIS = { ...AXIS, tickSpacing: 70 } as const;

export interface MapSheet extends Page {
  /** Evenly spaced coordinates, across and upward, and their names. */
  axes: [number[], number[]];
  labels: string[];
  /** Segments to draw over each map, each as its two ends. */
  outlines?: ArrayLike<number> | undefined;
  isSmooth?: boolean;
  /** Whether the second axis is a depth, which runs down the page. */
  isDownward?: boolean;
  /** Whether the axes have different units, so that the map has no shape to be true to. */
  isStretched?: boolean;
}

export interface Panel {
  label: string;
  scale: "signed" | "linear" | "log";
  /** The value at two indices into the axes. Where it is NaN, the map is grey. */
  at(across: number, upward: number): number;
}

/** The indices that are drawn along one axis, and the outer edges of cells centred on them. */
function thinned(coordinates: number[]): { indices: number[]; edges: [number, number] } {
  const stride = Math.ceil(coordinates.length / MOST_DRAWN);
  const indices = [...coordinates.keys()].filter((i) => i % stride === 0);
  const [first, second] = coordinates as [number, number];
  const step = stride * (second - first);
  return { indices, edges: [first - step / 2, first + (indices.length - 0.5) * step] };
}

/** The ends of the colour bar. */
function colourRange(values: number[], scale: Panel["scale"]): [number, number] {
  const sizes = Float64Array.from(values.filter(Number.isFinite), Math.abs).sort();
  const quantile = (share: number): number => sizes[Math.floor(share * (sizes.length - 1))] as number;
  const top = quantile(scale === "log" ? 1 : COVERED_SHARE) || 1;
  if (scale !== "log") return [scale === "signed" ? -top : 0, top];
  // Zeros, as in a conductor, have no place on the scale.
  const least = sizes.subarray(Math.floor((1 - COVERED_SHARE) * sizes.length)).find((size) => size > 0) ?? 0;
  return [Math.min(top / 2, Math.max(least, top / 10 ** MOST_DECADES)), top];
}

/** The colour bands for some values. */
interface Bands {
  scale: Panel["scale"];
  range: [number, number];
  levels: number[];
  /** Where a band begins, and the band that a value is in, with a fraction. */
  edge(band: number): number;
  place(value: number): number;
}

function bandsFor(values: number[], scale: Panel["scale"], count = BANDS.plain): Bands {
  const [bottom, top] = colourRange(values, scale);
  const [forward, back] = scale === "log" ? [Math.log, Math.exp] : [Number, Number];
  const step = (forward(top) - forward(bottom)) / count;
  return {
    scale,
    range: [bottom, top],
    levels: [...Array(count).keys()],
    edge: (band) => back(forward(bottom) + band * step),
    place: (value) => Math.max(0.5, (forward(value) - forward(bottom)) / step),
  };
}

const colourOf = ({ scale, levels }: Bands): Plot.ScaleOptions => ({
  type: "linear",
  domain: [0, levels.length - 1],
  scheme: scale === "signed" ? "BuRd" : "viridis",
});

/** A light line with a dark rim, which shows on every colour. A point that is no number breaks the line. */
function outlineMarks(outlines: ArrayLike<number>): Plot.Markish {
  const points = Array.from({ length: (3 * outlines.length) / 4 }, (_, i) => {
    const first = 4 * Math.floor(i / 3) + 2 * (i % 3);
    return i % 3 === 2 ? [Number.NaN, Number.NaN] : [outlines[first], outlines[first + 1]];
  });
  const line = (stroke: string, strokeWidth: number): Plot.Markish =>
    Plot.line(points, { stroke, strokeWidth, strokeLinecap: "round", clip: true, ariaDescription: "outlines" });
  return points.length > 0 ? [line("#333333", 2), line("white", 1)] : null;
}

/** Gives each gap that borders on values their mean, so that the colours do not fade toward it. */
function filledIn(samples: number[], width: number): number[] {
  const offsets = [-width, 0, width].flatMap((row) => [row - 1, row, row + 1]);
  return samples.map((value, i) => {
    if (!Number.isNaN(value)) return value;
    const around = offsets.map((offset) => samples[i + offset] as number).filter(Number.isFinite);
    return around.reduce((sum, one) => sum + one / around.length, 0);
  });
}

/** Covers the samples that are NaN. */
function gapMarks(samples: number[], grid: Plot.ContourOptions): Plot.Markish {
  const gaps = samples.map((value) => Number(Number.isNaN(value)));
  return gaps.includes(1)
    ? Plot.contour(gaps, { ...grid, fill: "#dddddd", thresholds: [0.5], blur: 0.5, clip: true })
    : null;
}

/** Draws maps of one size on a sheet's axes. */
interface Mapper {
  width: number;
  height: number;
  samples(at: Panel["at"]): number[];
  draw(samples: number[], bands: Bands): Element;
}

function mapperFor(
  { document, axes, labels, outlines = [], isDownward, isStretched, width: room = Number.POSITIVE_INFINITY }: MapSheet,
  usual: number,
): Mapper {
  const side = Math.min(usual, room - MARGINS.marginLeft - MARGINS.marginRight);
  const [across, upward] = [thinned(axes[0]), thinned(axes[1])];
  const [[x1, x2], [y1, y2]] = [across.edges, upward.edges];
  // True to shape, unless that would make a sliver.
  const aspect = isStretched ? 1 : Math.min(3, Math.max(1 / 2, (x2 - x1) / (y2 - y1)));
  const width = Math.round(side * Math.min(1, aspect)) + MARGINS.marginLeft + MARGINS.marginRight;
  const height = Math.round(side / Math.max(1, aspect)) + MARGINS.marginTop + MARGINS.marginBottom;
  // Contours cut off the corners of their grid, so it gets a rim of repeated samples that the frame hides.
  const rimmed = ({ indices }: typeof across): number[] => [indices[0], ...indices, indices.at(-1)] as number[];
  const [columns, rows] = [rimmed(across), rimmed(upward)];
  const [dx, dy] = [(x2 - x1) / across.indices.length, (y2 - y1) / upward.indices.length];
  const grid = { width: columns.length, height: rows.length, x1: x1 - dx, x2: x2 + dx, y1: y1 - dy, y2: y2 + dy };
  return {
    width,
    height,
    samples: (at) => rows.flatMap((j) => columns.map((i) => at(i, j))),
    draw: (samples, bands) =>
      Plot.plot({
        ...{ document, width, height, ...MARGINS, color: colourOf(bands) },
        x: { ...MAP_AXIS, label: labels[0], domain: [x1, x2] },
        y: {
          ...MAP_AXIS,
          label: labels[1],
          domain: isDownward ? [y2, y1] : [y1, y2],
          labelOffset: MARGINS.marginLeft - 14,
        },
        marks: [
          Plot.contour(filledIn(samples, grid.width).map(bands.place), {
            ...grid,
            fill: Plot.identity,
            thresholds: bands.levels,
            clip: true,
          }),
          gapMarks(samples, grid),
          outlineMarks(outlines),
          Plot.frame(),
        ],
      }),
  };
}

function drawBar(document: Document, width: number, label: string, bands: Bands): Element {
  const { scale, range, levels, edge } = bands;
  const most = Math.floor((width - MARGINS.marginLeft - MARGINS.marginRight) / LABEL_WIDTH);
  const ticks = scale === "log" ? ({ type: "log", ticks: logTicks(...range, most) } as const) : {};
  return Plot.plot({
    ...{ document, width, height: BAR_HEIGHT, ...MARGINS, color: colourOf(bands) },
    x: { ...MAP_AXIS, label, domain: range, ...ticks },
    marks: [
      Plot.rect(levels, { x1: edge, x2: (band) => edge(band + 1), fill: Plot.identity, shapeRendering: "crispEdges" }),
      Plot.frame(),
    ],
  });
}

/** How many maps of some width fit beside one another, of at most `most`. They may shrink a little to fit. */
const columnsFor = ({ width: room = Number.POSITIVE_INFINITY }: MapSheet, width: number, most: number): number =>
  Math.max(1, Math.min(most, Math.floor(room / (LEAST_SCALE * width))));

/** Draws maps side by side as far as there is room, each over its colour bar, as one standalone SVG element. */
export function drawMaps(sheet: MapSheet, panels: Panel[]): SVGSVGElement {
  const { document, title } = sheet;
  const { width, height, samples, draw } = mapperFor(sheet, SIDE.single);
  const columns = columnsFor(sheet, width, panels.length);
  const top = (row: number): number => TITLE_HEIGHT + row * (height + BAR_HEIGHT);
  const parts = panels.flatMap(({ label, scale, at }, place) => {
    const values = samples(at);
    const bands = bandsFor(values, scale, BANDS[sheet.isSmooth ? "smooth" : "plain"]);
    return [draw(values, bands), drawBar(document, width, label, bands)].map((part, row) =>
      withAttributes(part, { x: (place % columns) * width, y: top(Math.floor(place / columns)) + row * height }),
    );
  });
  const size = { width: columns * width, height: top(Math.ceil(panels.length / columns)) };
  return standalone({ document, title, ...size }, MARGINS.marginLeft, parts);
}

/** Draws a square table with its first row at the top. Its rows and columns come in numbered groups, which end at `ends`. */
export function drawCells(
  sheet: Page & { labels: string[]; ends: number[] },
  { label, scale, at }: Panel,
): SVGSVGElement {
  const { document, title, labels, ends, width: room = Number.POSITIVE_INFINITY } = sheet;
  const [size, side] = [ends.at(-1) as number, Math.min(SIDE.single, room - MARGINS.marginLeft - MARGINS.marginRight)];
  const [width, height] = [
    side + MARGINS.marginLeft + MARGINS.marginRight,
    side + MARGINS.marginTop + MARGINS.marginBottom,
  ];
  const values = Array.from({ length: size * size }, (_, i) => at(i % size, Math.floor(i / size)));
  const bands = bandsFor(values, scale, BANDS.smooth);
  const cells = values.flatMap((value, i) =>
    value < bands.range[0] ? [] : [{ x: i % size, y: Math.floor(i / size), value }],
  );
  const ticks = ends.map((end, i) => (end + (ends[i - 1] ?? 0)) / 2);
  const axis = { ...MAP_AXIS, ticks, tickSize: 0, tickFormat: (tick: number) => String(ticks.indexOf(tick) + 1) };
  const table = Plot.plot({
    ...{ document, width, height, ...MARGINS, color: colourOf(bands) },
    x: { ...axis, label: labels[0], domain: [0, size] },
    y: { ...axis, label: labels[1], domain: [size, 0], labelOffset: MARGINS.marginLeft - 24 },
    marks: [
      Plot.rect(cells, {
        x1: "x",
        x2: ({ x }) => x + 1,
        y1: "y",
        y2: ({ y }) => y + 1,
        fill: ({ value }) => bands.place(value),
      }),
      [Plot.ruleX, Plot.ruleY].map((rule) => rule(ends, { stroke: "#bbbbbb" })),
      Plot.frame(),
    ],
  });
  const parts = [table, drawBar(document, width, label, bands)].map((part, row) =>
    withAttributes(part, { y: TITLE_HEIGHT + row * height }),
  );
  return standalone({ document, title, width, height: TITLE_HEIGHT + height + BAR_HEIGHT }, MARGINS.marginLeft, parts);
}

/** Draws captioned maps of one signed quantity in rows, over the one colour bar that they share. */
export function drawFrames(
  sheet: MapSheet,
  label: string,
  frames: (Pick<Panel, "at"> & { caption: string })[],
): SVGSVGElement {
  const { document, title } = sheet;
  const { width, height, samples, draw } = mapperFor(sheet, frames.length > 1 ? SIDE.frame : SIDE.single);
  const values = frames.map(({ at }) => samples(at));
  const bands = bandsFor(values.flat(), "signed");
  const columns = columnsFor(sheet, width, Math.min(FRAMES_PER_ROW, frames.length));
  const top = (row: number): number => TITLE_HEIGHT + row * (CAPTION_HEIGHT + height);
  const parts = frames.flatMap(({ caption }, i) => {
    const [x, y] = [(i % columns) * width, top(Math.floor(i / columns)) + CAPTION_HEIGHT];
    const picture = withAttributes(draw(values[i] as number[], bands), { x, y });
    return [create(document, "text", { x: x + MARGINS.marginLeft, y }, caption), picture];
  });
  const bottom = top(Math.ceil(frames.length / columns));
  const bar = withAttributes(drawBar(document, columns * width, label, bands), { y: bottom });
  const size = { width: columns * width, height: bottom + BAR_HEIGHT };
  return standalone({ document, title, ...size }, MARGINS.marginLeft, [...parts, bar]);
}

/** At most so many round values between two ends: powers of ten, and over a narrow range their multiples too. */
function logTicks(bottom: number, top: number, most: number): number[] {
  const factors = top / bottom > 100 ? [1] : [1, 2, 5];
  const decades = Array.from({ length: MOST_DECADES + 2 }, (_, i) => 10 ** (Math.floor(Math.log10(bottom)) + i));
  const all = decades
    .flatMap((decade) => factors.map((factor) => factor * decade))
    .filter((x) => x >= bottom && x <= top);
  return all.filter((_, i) => i % Math.ceil(all.length / most) === 0);
}
