import { z } from "zod";
import { check } from "../../check.js";
import { drawChart, type Trace } from "../../output/chart.js";
import { chartOptions, type PlotOptions, pageOf, sized, valuesSchema } from "../../output/plot-options.js";
import type { Point, Sheet } from "../../output/svg.js";
import type { Optimum, ParetoFront } from "./result.js";
import { records } from "./tables.js";

export type PlottedSearch = Pick<Optimum, "history" | "best"> | Pick<ParetoFront, "history" | "front">;

export interface SearchOptions extends PlotOptions {
  /** What the objectives are called. */
  labels?: string[];
}

/** More dots than this only enlarge the file. */
const MOST_DOTS = 2000;
/** Positive values that span more than this factor get a logarithmic axis. */
const WIDEST_LINEAR = 1000;

/** The feasible designs and the others, of those that `place` gives a point. */
function dots<Row extends { feasible: boolean; value: unknown }>(
  rows: Row[],
  place: (row: Row, i: number) => Point,
): Trace[] {
  const stride = Math.ceil(rows.length / MOST_DOTS);
  const trace = (name: string, feasible: boolean): Trace => {
    const isDrawn = (row: Row, i: number): boolean =>
      i % stride === 0 && row.value !== null && row.feasible === feasible;
    return { name, look: "dots", points: rows.flatMap((row, i) => (isDrawn(row, i) ? [place(row, i)] : [])) };
  };
  const broken = trace("not feasible", false);
  return [trace("designs", true), ...(broken.points.length > 0 ? [broken] : [])];
}

function drawProgress(result: Pick<Optimum, "history" | "best">, label: string, sheet: Sheet): SVGSVGElement {
  const { history } = result;
  const steps = records(result).map((i) => [i + 1, history[i]?.value] as Point);
  if (steps.length > 0) steps.push([history.length, result.best.value]);
  const traces: Trace[] = [
    { name: "best so far", look: "steps", points: steps },
    ...dots(history, ({ value }, i) => [i + 1, value as number]),
  ];
  const values = traces.flatMap(({ points }) => points.map(([, value]) => value)).sort((a, b) => a - b);
  const isWide = (values[0] as number) > 0 && (values.at(-1) as number) > WIDEST_LINEAR * (values[0] as number);
  const x = {
    label: "Evaluation",
    domain: [0, history.length + 1],
    ticks: Math.min(8, history.length),
  } as const;
  return drawChart(sheet, x, { label, inset: 6, ...(isWide && { type: "log", tickFormat: ".0e" }) }, traces);
}

function drawFront(
  { history, front }: Pick<ParetoFront, "history" | "front">,
  labels: string[],
  sheet: Sheet,
): SVGSVGElement {
  const points = front.map(({ value }) => value.slice(0, 2) as Point);
  // The front fills the picture, and designs far behind it are left out.
  const axis = (k: 0 | 1): { label: string; domain?: number[]; inset: number } => {
    const [low, high] = [Math.min, Math.max].map((end) => end(...points.map((point) => point[k]))) as Point;
    const margin = (high - low) / 10;
    return {
      label: labels[k] ?? `Objective ${k}`,
      inset: 6,
      ...(margin > 0 && { domain: [low - margin, high + margin] }),
    };
  };
  const others = dots(history, ({ value }) => (value as number[]).slice(0, 2) as Point);
  return drawChart(sheet, axis(0), { ...axis(1), nice: false }, [{ name: "front", look: "dots", points }, ...others]);
}

const designsSchema = z.array(z.object({ value: z.union([z.number(), valuesSchema, z.null()]) })).min(1);
const optimumSchema = z.object({ history: designsSchema, best: z.object({ value: z.number() }) });
const paretoFrontSchema = z.object({ history: designsSchema, front: designsSchema });

/** Draws the values that `optimize` met and the best so far, or its front in the first two objectives. */
export function plotSearch(result: PlottedSearch, options: SearchOptions = {}): SVGSVGElement {
  check(Object.hasOwn(Object(result), "front") ? paretoFrontSchema : optimumSchema, result, ["result"]);
  const { labels, ...page } = pageOf(chartOptions.extend({ labels: z.array(z.string()).default([]) }), options);
  const sheet = sized(page);
  return "front" in result ? drawFront(result, labels, sheet) : drawProgress(result, labels[0] ?? "Objective", sheet);
}
