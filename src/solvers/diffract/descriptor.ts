import { spectrumEstimateFigures } from "../../output/estimates.js";
import type { DataFile } from "../../output/files.js";
import type { Figure } from "../../output/svg.js";
import { fewWavelengths } from "../previews.js";
import { defineSolver, solveAndShow } from "../solver.js";
import { diffract } from "./diffract.js";
import type { Diffraction } from "./result.js";
import { type DiffractProblem, diffractSchema } from "./schema.js";
import { diffractionSummary, diffractionSweepTable, fractionFiles, powerSeries } from "./tables.js";

const files = (result: Diffraction): DataFile[] => fractionFiles(result, powerSeries(result));

async function figures(result: Diffraction): Promise<Figure[]> {
  const { plotDiffraction } = await import("./plot.js");
  return [
    { name: "spectrum.svg", caption: "Where the light goes", draw: (page) => plotDiffraction(result, page) },
    ...(await spectrumEstimateFigures(result, "Absolute error")),
  ];
}

export const diffractSolver = defineSolver<DiffractProblem, Diffraction>({
  schemas: [diffractSchema],
  solve: solveAndShow(diffract, { summary: diffractionSummary, files, figures }),
  sweepTable: diffractionSweepTable,
  loadScene: () => import("./scene.js"),
  previews: fewWavelengths,
  objective: { path: "reflectance.*", reduce: "mean" },
  docs: { name: "layers", title: "Layers and solar cells", guide: "periodic.md" },
});
