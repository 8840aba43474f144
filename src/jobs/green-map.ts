import { type TableColumn, textTable } from "../output/table.js";
import { type GreenMap, mapGreen } from "../periodic/map.js";
import { rounded } from "../wording.js";
import { csvFile } from "./files.js";
import type { Solver } from "./solver.js";

const SHOWN_ROWS = 9;

/** Maps a periodic Green's function over a cell. */
export const greenMapSolver: Solver = async (problem, controls) => {
  const result = await mapGreen(problem, controls);
  return {
    result,
    summary: () => summarize(result),
    files: () => [csvFile("green", () => tableColumns(result))],
    async figures() {
      const { plotGreenMap } = await import("../output/green-plot.js");
      return [{ name: "green.svg", caption: "The Green's function", draw: (page) => plotGreenMap(result, page) }];
    },
  };
};

function tableColumns({ plane, columns, rows, value }: GreenMap): TableColumn[] {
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

function summarize(map: GreenMap): string {
  const { split, spatialTerms, spectralTerms, errorEstimate } = map.plan;
  const count = map.columns.length;
  const steps = Array.from({ length: SHOWN_ROWS }, (_, i) => Math.round((i * (count - 1)) / (SHOWN_ROWS - 1)));
  const diagonal = [...new Set(steps)].map((step) => step * (count + 1));
  const lines = [
    textTable(tableColumns(map), diagonal),
    "",
    `Showing ${diagonal.length} of ${count} × ${count} samples, along the diagonal; the saved files have them all.`,
  ];
  if (split !== null)
    lines.push(`Split: ${rounded(split)}, with ${spatialTerms} sources and ${spectralTerms} harmonics`);
  lines.push(`Error estimate: ${errorEstimate.toExponential(0)}`);
  return lines.join("\n");
}
