import { csvFile } from "../../output/files.js";
import type { Solver } from "../solver.js";
import { mapGreen } from "./map.js";
import { greenColumns, greenSummary } from "./tables.js";

/** Maps a periodic Green's function over a cell. */
export const greenMapSolver: Solver = async (problem, controls) => {
  const result = await mapGreen(problem, controls);
  return {
    result,
    estimated: "all",
    summary: () => greenSummary(result),
    files: () => [csvFile("green", () => greenColumns(result))],
    async figures() {
      const { plotGreenMap } = await import("./plot.js");
      return [{ name: "green.svg", caption: "The Green's function", draw: (page) => plotGreenMap(result, page) }];
    },
  };
};
