import { greenColumns, greenSummary } from "../output/green-table.js";
import { mapGreen } from "../periodic/map.js";
import { csvFile } from "./files.js";
import type { Solver } from "./solver.js";

/** Maps a periodic Green's function over a cell. */
export const greenMapSolver: Solver = async (problem, controls) => {
  const result = await mapGreen(problem, controls);
  return {
    result,
    estimated: "all",
    summary: () => greenSummary(result),
    files: () => [csvFile("green", () => greenColumns(result))],
    async figures() {
      const { plotGreenMap } = await import("../output/green-plot.js");
      return [{ name: "green.svg", caption: "The Green's function", draw: (page) => plotGreenMap(result, page) }];
    },
  };
};
