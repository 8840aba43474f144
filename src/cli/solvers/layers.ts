import { diffract } from "../../diffraction/diffract.js";
import type { Diffraction } from "../../diffraction/result.js";
import type { DiffractProblem } from "../../diffraction/schema.js";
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
} from "../../output/layers-table.js";
import type { Series } from "../../output/quantities.js";
import { csvTable } from "../../output/table.js";
import type { SolarCellProblem } from "../../solar/schema.js";
import { solarCell } from "../../solar/solar-cell.js";
import { type Solver, svgText } from "./solver.js";

function tablesOf(result: Diffraction, series: Series[]): [string, string][] {
  const files: [string, string][] = [["spectrum.csv", csvTable(fractionColumns(result, series))]];
  if (result.absorptance[0]?.length) files.push(["absorption.csv", csvTable(layerColumns(result))]);
  if (hasInclusions(result)) files.push(["orders.csv", csvTable(orderColumns(result))]);
  return files;
}

export const diffractionSolver: Solver = async (problem, controls) => {
  const result = await diffract(problem as DiffractProblem, controls);
  async function files(title: string): Promise<[string, string][]> {
    const { plotDiffraction } = await import("../../output/plot-node.js");
    return [...tablesOf(result, powerSeries(result)), ["spectrum.svg", svgText(plotDiffraction(result, { title }))]];
  }
  return { result, summary: () => diffractionSummary(result), files };
};

export const solarCellSolver: Solver = async (problem, controls) => {
  const cell = await solarCell(problem as SolarCellProblem, controls);
  async function files(title: string): Promise<[string, string][]> {
    const { plotDiodeCurve, plotSolarCell } = await import("../../output/plot-node.js");
    return [
      ...tablesOf(cell, [...cellSeries(cell), { name: "transmittance", values: cell.transmittance }]),
      ["curve.csv", csvTable(curveColumns(cell))],
      ["curve.svg", svgText(plotDiodeCurve(cell, { title }))],
      ["spectrum.svg", svgText(plotSolarCell(cell, { title }))],
    ];
  }
  return { result: cell, summary: () => cellSummary(cell), files };
};
