import { csvFile } from "../../output/files.js";
import { defineSolver } from "../solver.js";
import { type GreenMap, type MapProblem, mapGreen, mapSchema } from "./map.js";
import { greenColumns, greenSummary } from "./tables.js";

const PREVIEW_SAMPLES = 32;

/** A problem file asks for a map of the function over a cell. */
export const periodicGreenSolver = defineSolver<MapProblem, GreenMap>({
  schemas: [mapSchema],
  async solve(problem, controls) {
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
  },
  sweepTable: (map) => ({ columns: greenColumns(map), main: "Im G", reduction: "mean", isCurve: false }),
  loadScene: () => import("./scene.js"),
  previews: (problem) => [{ ...problem, map: { ...problem.map, samples: PREVIEW_SAMPLES } }],
  units: "Lengths are in any one unit.",
  docs: { name: "green", title: "Periodic Green's functions", guide: "periodic-green.md" },
});
