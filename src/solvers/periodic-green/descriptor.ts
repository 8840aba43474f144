import { csvFile, type DataFile } from "../../output/files.js";
import type { Figure } from "../../output/svg.js";
import { defineSolver, solveAndShow } from "../solver.js";
import { type GreenMap, type MapProblem, mapGreen, mapSchema } from "./map.js";
import { greenColumns, greenSummary } from "./tables.js";

const PREVIEW_SAMPLES = 32;

const files = (map: GreenMap): DataFile[] => [csvFile("green", () => greenColumns(map))];

async function figures(map: GreenMap): Promise<Figure[]> {
  const { plotGreenMap } = await import("./plot.js");
  return [{ name: "green.svg", caption: "The Green's function", draw: (page) => plotGreenMap(map, page) }];
}

/** A problem file asks for a map of the function over a cell. */
export const periodicGreenSolver = defineSolver<MapProblem, GreenMap>({
  schemas: [mapSchema],
  solve: solveAndShow(mapGreen, { summary: greenSummary, files, figures }),
  sweepTable: (map) => ({ columns: greenColumns(map), main: "Im G", reduction: "mean", isCurve: false }),
  loadScene: () => import("./scene.js"),
  previews: (problem) => [{ ...problem, map: { ...problem.map, samples: PREVIEW_SAMPLES } }],
  units: "Lengths are in any one unit.",
  docs: { name: "green", title: "Periodic Green's functions", guide: "periodic-green.md" },
});
