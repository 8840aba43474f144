/** Panels below one another, and the field at probes against time in such panels. */
import * as Plot from "@observablehq/plot";
import { visibleIndices } from "./chart.js";
import { AXIS, printable } from "./labels.js";
import { CHART, chartSheet, headOf, type Page, type Point, standalone, withAttributes } from "./svg.js";

export const MARGINS = { marginLeft: 80, marginRight: 24, marginTop: 10, marginBottom: 46 };
const MOST_PANELS = 6;
const PANEL_HEIGHT = 190;
/** Okabe and Ito's colours. The strongest component is solid, and dashes tell the others apart in grey print. */
const COMPONENTS = [
  { name: "Ex", stroke: "#d55e00", strokeDasharray: "2 2" },
  { name: "Ey", stroke: "#009e73", strokeDasharray: "7 3" },
  { name: "Ez", stroke: "#0072b2", strokeDasharray: "9 3 2 3" },
] as const;

export interface FieldHistory {
  times: ArrayLike<number>;
  timeLabel: string;
  /** Where each probe is, as text. */
  places: string[];
  component(probe: number, axis: number): number[];
  /** The label of a panel whose field reaches `largest`, and the factor into the unit that it names. */
  scaleFor(largest: number): { label: string; factor: number };
}

/** One standalone SVG element with a title, and the parts below one another. */
export function stack(page: Page, parts: Element[]): SVGSVGElement {
  const sheet = chartSheet(page);
  let height = headOf(sheet, MARGINS.marginLeft).height + 4;
  for (const part of parts) height += Number(withAttributes(part, { y: height }).getAttribute("height"));
  return standalone({ ...sheet, height }, MARGINS.marginLeft, parts);
}

export const visiblePoints = (times: ArrayLike<number>, values: number[]): Point[] =>
  visibleIndices(values, CHART.width).map((i) => [times[i], values[i]] as Point);

/** A panel with a caption above its left corner. */
export function timePanel(
  page: Page,
  { caption, timeLabel, y }: { caption: string; timeLabel: string; y: Plot.ScaleOptions },
  marks: Plot.Markish,
): Element {
  return Plot.plot({
    document: page.document,
    width: chartSheet(page).width,
    height: PANEL_HEIGHT,
    ...MARGINS,
    marginTop: 24,
    x: { ...AXIS, label: timeLabel, grid: true },
    y: { ...AXIS, grid: true, labelOffset: 72, ...y },
    marks: [Plot.frame({ stroke: "#888888" }), Plot.text([caption], { frameAnchor: "top-left", dy: -18 }), marks],
  });
}

/** A panel for each of the first probes, without negligible components. The title tells of probes left out. */
export function probePanels(page: Page, history: FieldHistory): { panels: Element[]; title: string } {
  const { times, timeLabel, places } = history;
  const size = (values: number[]): number => values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const panels = places.slice(0, MOST_PANELS).map((place, probe) => {
    const series = COMPONENTS.map((style, axis) => ({ style, values: history.component(probe, axis) }));
    const largest = Math.max(...series.map(({ values }) => size(values)));
    const { label, factor } = history.scaleFor(largest);
    const drawn = series.filter(({ values }) => size(values) >= 1e-3 * largest);
    const marks = drawn.map(({ style: { name, stroke, strokeDasharray }, values }, i) => [
      Plot.line(
        visiblePoints(times, values).map(([time, value]) => [time, factor * value]),
        {
          stroke,
          strokeDasharray: size(values) < largest ? strokeDasharray : "none",
          strokeWidth: 2,
          strokeLinecap: "butt",
        },
      ),
      Plot.text([name], {
        frameAnchor: "top-right",
        dx: 32 * (i + 1 - drawn.length),
        dy: -18,
        fill: stroke,
        fontWeight: "bold",
      }),
    ]);
    return timePanel(page, { caption: `At ${place}`, timeLabel, y: { label, zero: true, nice: true } }, marks);
  });
  const remark = places.length > MOST_PANELS && `first ${MOST_PANELS} of ${places.length} probes`;
  return { panels, title: [printable(page.title, 40), remark].filter(Boolean).join(", ") };
}
