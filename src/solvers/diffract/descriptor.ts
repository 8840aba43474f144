import { byWavelength, estimateFigures } from "../../output/estimates.js";
import { csvFile } from "../../output/files.js";
import type { Series } from "../scatter/quantities.js";
import type { SolarCellProblem } from "../solar-cell/schema.js";
import { solarCell } from "../solar-cell/solar-cell.js";
import type { DataFile, Figure, Solver } from "../solver.js";
import { diffract } from "./diffract.js";
import type { Diffraction } from "./result.js";
import type { DiffractProblem } from "./schema.js";
import {
  cellSeries,
  cellSummary,
  curveColumns,
  diffractionSummary,
  fractionColumns,
  hasInclusions,
  layerColumns,
  orderColumns,
  powerSeries,
} from "./tables.js";

function tablesOf(result: Diffraction, series: Series[]): DataFile[] {
  const files = [csvFile("spectrum", () => fractionColumns(result, series))];
  if (result.absorptance[0]?.length) files.push(csvFile("absorption", () => layerColumns(result)));
  if (hasInclusions(result)) files.push(csvFile("orders", () => orderColumns(result)));
  return files;
}

const errorsOf = ({ wavelengths, errorEstimate }: Diffraction): Promise<Figure[]> =>
  estimateFigures({ across: byWavelength(wavelengths), label: "Absolute error", values: errorEstimate });

export const diffractionSolver: Solver = async (problem, controls) => {
  const result = await diffract(problem as DiffractProblem, controls);
  async function figures(): Promise<Figure[]> {
    const { plotDiffraction } = await import("../../output/plot.js");
    return [
      { name: "spectrum.svg", caption: "Where the light goes", draw: (page) => plotDiffraction(result, page) },
      ...(await errorsOf(result)),
    ];
  }
  const files = (): DataFile[] => tablesOf(result, powerSeries(result));
  return { result, estimated: "all", summary: () => diffractionSummary(result), files, figures };
};

export const solarCellSolver: Solver = async (problem, controls) => {
  const cell = await solarCell(problem as SolarCellProblem, controls);
  const files = (): DataFile[] => [
    ...tablesOf(cell, [...cellSeries(cell), { name: "transmittance", values: cell.transmittance }]),
    csvFile("curve", () => curveColumns(cell)),
  ];
  async function figures(): Promise<Figure[]> {
    const { plotDiodeCurve, plotSolarCell } = await import("../../output/plot.js");
    return [
      { name: "spectrum.svg", caption: "What the absorber takes", draw: (page) => plotSolarCell(cell, page) },
      { name: "curve.svg", caption: "Current against voltage", draw: (page) => plotDiodeCurve(cell, page) },
      ...(await errorsOf(cell)),
    ];
  }
  return { result: cell, estimated: "all", summary: () => cellSummary(cell), files, figures };
};
