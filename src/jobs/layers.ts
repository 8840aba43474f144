import { diffract } from "../diffraction/diffract.js";
import type { Diffraction } from "../diffraction/result.js";
import type { DiffractProblem } from "../diffraction/schema.js";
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
} from "../output/layers-table.js";
import type { Series } from "../output/quantities.js";
import type { SolarCellProblem } from "../solar/schema.js";
import { solarCell } from "../solar/solar-cell.js";
import { byWavelength, estimateFigures } from "./estimates.js";
import { csvFile } from "./files.js";
import type { DataFile, Figure, Solver } from "./solver.js";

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
    const { plotDiffraction } = await import("../output/plot.js");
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
    const { plotDiodeCurve, plotSolarCell } = await import("../output/plot.js");
    return [
      { name: "spectrum.svg", caption: "What the absorber takes", draw: (page) => plotSolarCell(cell, page) },
      { name: "curve.svg", caption: "Current against voltage", draw: (page) => plotDiodeCurve(cell, page) },
      ...(await errorsOf(cell)),
    ];
  }
  return { result: cell, estimated: "all", summary: () => cellSummary(cell), files, figures };
};
