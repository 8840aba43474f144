import { spectrumEstimateFigures } from "../../output/estimates.js";
import { csvFile, type DataFile } from "../../output/files.js";
import type { Figure } from "../../output/svg.js";
import { writeTMatrix } from "../../t-matrix/write.js";
import { fewWavelengths } from "../previews.js";
import { defineSolver, solveAndShow } from "../solver.js";
import { type TMatrixProblem, tMatrixSchema } from "./schema.js";
import { type TMatrix, tMatrix } from "./t-matrix.js";
import { diagonalColumns, matrixSummary, meanColumns } from "./tables.js";

const files = (result: TMatrix): DataFile[] => [
  { name: "particles.tmat.h5", bytes: () => writeTMatrix(result) },
  csvFile("spectrum", () => meanColumns(result)),
  csvFile("diagonal", () => diagonalColumns(result)),
];

async function figures(result: TMatrix): Promise<Figure[]> {
  const [{ plotTMatrix }, { plotPowers }] = await Promise.all([import("./plot.js"), import("../scatter/plot.js")]);
  return [
    { name: "spectrum.svg", caption: "The mean over all orientations", draw: (page) => plotPowers(result, page) },
    { name: "matrix.svg", caption: "The sizes of the entries", draw: (page) => plotTMatrix(result, page) },
    ...(await spectrumEstimateFigures(result)),
  ];
}

export const tMatrixSolver = defineSolver<TMatrixProblem, TMatrix>({
  schemas: [tMatrixSchema],
  solve: solveAndShow(tMatrix, { summary: matrixSummary, files, figures }),
  sweepTable: (result) => ({ columns: meanColumns(result), main: "extinction", reduction: "peak", isCurve: true }),
  loadScene: () => import("./scene.js"),
  previews: fewWavelengths,
  meshDimensions: [3],
  objective: { path: "extinction.*", reduce: "mean" },
  docs: { name: "scattering", title: "Particles", guide: "scattering.md" },
});
