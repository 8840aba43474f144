import * as Plot from "@observablehq/plot";
import { MARGINS, probePanels, stack } from "../../output/history-plot.js";
import { AXIS, titleAt } from "../../output/labels.js";
import { CHART, chartSheet, create, flowing, headOf, type Page } from "../../output/svg.js";
import { rounded } from "../../wording.js";
import type { Flash, StormGrid, StormHistory } from "./result.js";
import type { Probes } from "./tables.js";

const BAR_HEIGHT = 70;
const [LAST, EARLIER] = ["#000000", "#e6ab02"];
/** An odd number, so that one band is centred on zero. */
const BANDS = 21;

/** The SI prefix that suits values up to `size`. */
function prefixFor(size: number): { prefix: string; factor: number } {
  const power = Math.min(3, Math.max(0, Math.floor(Math.log10(size) / 3)));
  return { prefix: ["", "k", "M", "G"][power] as string, factor: 1000 ** -power };
}

/** The potential on an even grid of one y, with the channels of all flashes projected on it and the last in black. */
export function plotStormSection(section: StormGrid, flashes: readonly Flash[], page: Page): SVGSVGElement {
  const [{ document }, width] = [page, Math.min(CHART.width, chartSheet(page).width)];
  const { x, y, z, time, potential } = section;
  const [[x1, x2], [y1, y2]] = [x, z].map((values) =>
    [values[0], values.at(-1)].map((metres) => (metres as number) / 1e3),
  ) as [[number, number], [number, number]];
  const largest = potential.reduce((most, value) => Math.max(most, Math.abs(value)), 0) || 1;
  const { prefix, factor } = prefixFor(largest);
  const [top, step] = [largest * factor, (2 * largest * factor) / BANDS];
  const levels = Array.from({ length: BANDS }, (_, i) => i * step - top);
  const values = z.flatMap((_, k) =>
    x.map((_, i) => Math.max(step / 2 - top, factor * (potential[i * z.length + k] as number))),
  );
  const frame = {
    document,
    width,
    ...MARGINS,
    color: { type: "linear", domain: [-top, top - step], scheme: "BuRd" },
  } as const;
  const arcs = (some: readonly Flash[], style: Plot.LinkOptions) =>
    Plot.link(
      some.flatMap(({ channel }) =>
        channel.map(([tail, head]) => [tail[0], tail[2], head[0], head[2]].map((metres) => metres / 1e3)),
      ),
      { x1: "0", y1: "1", x2: "2", y2: "3", strokeLinecap: "round", clip: true, ...style },
    );
  // True to shape, unless that would make a sliver.
  const aspect = Math.min(1.2, Math.max(0.3, (y2 - y1) / (x2 - x1)));
  const picture = Plot.plot({
    ...frame,
    height:
      Math.round(aspect * (width - MARGINS.marginLeft - MARGINS.marginRight)) +
      MARGINS.marginTop +
      MARGINS.marginBottom,
    x: { ...AXIS, label: "x (km)", domain: [x1, x2] },
    y: { ...AXIS, label: "Height (km)", domain: [y1, y2], labelOffset: 56 },
    marks: [
      Plot.contour(values, {
        width: x.length,
        height: z.length,
        x1,
        x2,
        y1,
        y2,
        fill: Plot.identity,
        thresholds: levels,
      }),
      arcs(flashes.slice(0, -1), { stroke: EARLIER, strokeWidth: 3.5 }),
      arcs(flashes.slice(-1), { stroke: LAST, strokeWidth: 1.8 }),
      Plot.frame(),
    ],
  });
  const bar = Plot.plot({
    ...frame,
    height: BAR_HEIGHT,
    x: { ...AXIS, label: `Potential (${prefix}V)`, domain: [-top, top] },
    marks: [Plot.rect(levels, { x1: Plot.identity, x2: (level) => level + step, fill: Plot.identity }), Plot.frame()],
  });
  const place = `y = ${rounded((y[0] as number) / 1e3)} km, t = ${rounded(time)} s`;
  const keys = [
    [flashes.length > 1 ? "the last flash" : "the flash", LAST],
    ["earlier ones", EARLIER],
  ] as const;
  const legend = flowing(
    document,
    keys
      .slice(0, flashes.length)
      .map(([name, stroke]) => ({ name, sample: create(document, "line", { x2: 24, stroke, "stroke-width": 3 }) })),
    headOf({ width }, MARGINS.marginLeft).left,
    10,
    width,
  );
  const key = create(document, "svg", { height: flashes.length > 0 ? legend.height : 0 });
  key.append(legend.element);
  return stack({ ...page, width, title: titleAt(page.title, place) }, [key, picture, bar]);
}

/** The field against time, in one panel for each of the first probes. */
export function plotStormHistory({ times, field }: StormHistory, probes: Probes, page: Page): SVGSVGElement {
  const { panels, title } = probePanels(page, {
    times,
    timeLabel: "Time (s)",
    places: probes.map((probe) => `(${probe.map((metres) => rounded(metres / 1e3)).join(", ")}) km`),
    component: (probe, axis) => field.map((row) => row[probe]?.[axis] as number),
    scaleFor(largest) {
      const { prefix, factor } = prefixFor(largest);
      return { label: `Field (${prefix}V/m)`, factor };
    },
  });
  return stack({ ...page, title }, panels);
}
