/** Tables of a map of a periodic Green's function. */

import { type TableColumn, textTable } from "../../output/table.js";
import { rounded } from "../../wording.js";
import type { GreenMap } from "./map.js";

const SHOWN_ROWS = 9;

export function greenColumns({ plane, columns, rows, value }: GreenMap): TableColumn[] {
  const column = (name: string, at: (i: number) => number | undefined, digits: number): TableColumn => ({
    name,
    values: Array.from({ length: value.length / 2 }, (_, i) => at(i) as number),
    format: (number) => number.toPrecision(digits),
  });
  return [
    column(plane.charAt(0), (i) => columns[i % columns.length], 4),
    column(plane.charAt(1), (i) => rows[Math.floor(i / columns.length)], 4),
    column("Re G", (i) => value[2 * i], 8),
    column("Im G", (i) => value[2 * i + 1], 8),
  ];
}

export function greenSummary(map: GreenMap): string {
  const { split, spatialTerms, spectralTerms, errorEstimate } = map.plan;
  const count = map.columns.length;
  const steps = Array.from({ length: SHOWN_ROWS }, (_, i) => Math.round((i * (count - 1)) / (SHOWN_ROWS - 1)));
  const diagonal = [...new Set(steps)].map((step) => step * (count + 1));
  const lines = [
    textTable(greenColumns(map), diagonal),
    "",
    `Showing ${diagonal.length} of ${count} × ${count} samples, along the diagonal; the saved files have them all.`,
  ];
  if (split !== null)
    lines.push(`Split: ${rounded(split)}, with ${spatialTerms} sources and ${spectralTerms} harmonics`);
  lines.push(`Error estimate: ${errorEstimate.toExponential(0)}`);
  return lines.join("\n");
}
