import { spectrumEstimateFigures } from "../../output/estimates.js";
import { csvFile, type DataFile } from "../../output/files.js";
import type { Figure } from "../../output/svg.js";
import { diffractSolver } from "../diffract/descriptor.js";
import { fractionFiles } from "../diffract/tables.js";
import { fewWavelengths, PREVIEW_WAVELENGTHS } from "../previews.js";
import { defineSolver, solveAndShow } from "../solver.js";
import type { SolarCell } from "./result.js";
import { isBand, type SolarCellProblem, solarCellSchema } from "./schema.js";
import { solarCell } from "./solar-cell.js";
import { absorberSeries, cellSeries, cellSummary, cellSweepTable, curveColumns, generationColumns } from "./tables.js";

const files = (cell: SolarCell): DataFile[] => [
  ...fractionFiles(cell, [
    ...cellSeries(cell),
    { name: "transmittance", values: cell.transmittance },
    ...absorberSeries(cell),
  ]),
  csvFile("curve", () => curveColumns(cell)),
  ...(cell.absorbers[0]?.generation ? [csvFile("generation", () => generationColumns(cell))] : []),
];

async function figures(cell: SolarCell): Promise<Figure[]> {
  const { plotDiodeCurve, plotGeneration, plotSolarCell } = await import("./plot.js");
  const generation: Figure = {
    name: "generation.svg",
    caption: "Generation by depth",
    draw: (page) => plotGeneration(cell, page),
  };
  return [
    { name: "spectrum.svg", caption: "What the absorber takes", draw: (page) => plotSolarCell(cell, page) },
    { name: "curve.svg", caption: "Current against voltage", draw: (page) => plotDiodeCurve(cell, page) },
    ...(cell.absorbers[0]?.generation ? [generation] : []),
    ...(await spectrumEstimateFigures(cell, "Absolute error")),
  ];
}

export const solarCellSolver = defineSolver<SolarCellProblem, SolarCell>({
  schemas: [solarCellSchema],
  solve: solveAndShow(solarCell, { summary: cellSummary, files, figures }),
  sweepTable: cellSweepTable,
  loadScene: () => import("../diffract/scene.js"),
  previews(problem) {
    const given = problem.wavelengths as object;
    return fewWavelengths({
      ...problem,
      wavelengths: isBand(given) ? { ...given, count: PREVIEW_WAVELENGTHS } : given,
    });
  },
  objective: "jsc",
  docs: diffractSolver.docs,
});
