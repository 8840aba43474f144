/** The tables and the list of figures of any solver's `gradient`. */

import { printable } from "../output/labels.js";
import type { Figure, Page } from "../output/svg.js";
import { alignCells, formatError, type Series, type TableColumn } from "../output/table.js";
import { rounded } from "../wording.js";
import type { GradientQuality } from "./gradient.js";

const MOST_LINES = 24;
const MOST_FIGURES = 8;

/** The main derivatives by one path. */
export interface ShownSlopes extends GradientQuality {
  path: string;
  series: Series[];
}

export const gradientColumns = (all: ShownSlopes[]): TableColumn[] =>
  all.flatMap(({ path, series, errorEstimate }) => [
    ...series.map(({ name, values }) => ({ name: `d ${name} / d ${path}`, values, format: rounded })),
    { name: `error estimate by ${path}`, unit: "relative", values: errorEstimate, format: formatError },
  ]);

/** The derivatives at one wavelength, for a terminal. `place` says which that is. */
export function gradientSummary(all: ShownSlopes[], index: number, place: string): string[] {
  if (!all[0]) return [];
  const row = ({ path, series, errorEstimate, method }: ShownSlopes): string[] => [
    `  ${printable(path, 48)}`,
    ...series.map(({ values }) => rounded(values[index] as number, 4)),
    formatError(errorEstimate[index] as number),
    method,
  ];
  const head = ["  by", ...all[0].series.map(({ name }) => name), "error", "method"];
  const part = all.length > MOST_LINES ? `, the first ${MOST_LINES} of ${all.length}` : "";
  return [`Derivatives ${place}${part}:`, alignCells([head, ...all.slice(0, MOST_LINES).map(row)], "left")];
}

/** One for each of the first paths, if there is a curve to draw. */
export const gradientFigures = (all: ShownSlopes[], draw: (page: Page & { path: string }) => SVGSVGElement): Figure[] =>
  all
    .filter(({ errorEstimate }) => errorEstimate.length > 1)
    .slice(0, MOST_FIGURES)
    .map(({ path }, i) => ({
      name: `gradient-${i}.svg`,
      caption: `Derivatives by ${path}`,
      draw: (page) => draw({ ...page, path }),
    }));
