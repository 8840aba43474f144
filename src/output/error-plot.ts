import { drawChart, logAxis, lookFor } from "./chart.js";
import type { Point, Sheet } from "./svg.js";

/** Below this an estimate is round-off, or 0. */
const LEAST = 1e-16;

export interface Estimates {
  across: { label: string; values: number[] };
  /** What kind of error it is. */
  label: string;
  /** Null where none is claimed. */
  values: (number | null)[];
}

/** Error estimates on a logarithmic axis, since most are too small to show as bars. */
export function drawEstimates({ across, label, values }: Estimates, sheet: Sheet): SVGSVGElement {
  const points = values
    .flatMap((value, i): Point[] =>
      Number.isFinite(value) ? [[across.values[i] as number, Math.max(LEAST, value as number)]] : [],
    )
    .sort(([a], [b]) => a - b);
  const sorted = points.map(([, value]) => value).sort((a, b) => a - b);
  const bottom = Math.floor(Math.log10(sorted[0] as number));
  const top = Math.max(bottom + 1, Math.ceil(Math.log10(sorted.at(-1) as number)));
  const x = { label: across.label, ...(points.length === 1 && { ticks: [points[0]?.[0]] }) };
  const trace = { name: "error estimate", points, look: lookFor(points) };
  return drawChart({ ...sheet, height: Math.round(0.65 * sheet.height) }, x, logAxis(label, bottom, top), [trace]);
}
