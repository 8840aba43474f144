import { fieldNames, type ScatterResult } from "../../output/quantities.js";
import { spectrumSummary } from "../../output/spectrum-summary.js";
import {
  absorbers,
  absorptionColumns,
  efficiencyColumns,
  fieldColumns,
  patternColumns,
  spectrumColumns,
} from "../../output/spectrum-table.js";
import { csvTable } from "../../output/table.js";
import { vtkPlane } from "../../output/vtk.js";
import type { Controls } from "../../results.js";
import { type Solver, svgText } from "./solver.js";

/** Presents a solver whose result is a spectrum of cross sections or decay rates. It checks the problem itself. */
export function spectrumSolver<Problem>(
  solve: (problem: Problem, controls: Controls) => Promise<ScatterResult>,
): Solver {
  return async (problem, controls) => {
    const result = await solve(problem as Problem, controls);
    return { result, summary: () => spectrumSummary(result), files: (title) => filesOf(result, title) };
  };
}

async function filesOf(result: ScatterResult, title: string): Promise<[string, string][]> {
  // Plotting takes longer to load than a small problem takes to solve, so only --out pays for it.
  const { plotPattern, plotPlane, plotSpectrum } = await import("../../output/plot-node.js");
  const files: [string, string][] = [
    ["spectrum.csv", csvTable([...spectrumColumns(result), ...efficiencyColumns(result)])],
  ];
  if (absorbers(result).length > 0) files.push(["absorption.csv", csvTable(absorptionColumns(result))]);
  if (result.field) files.push(["field.csv", csvTable(fieldColumns(result))]);
  if (result.pattern) {
    files.push(["pattern.csv", csvTable(patternColumns(result, result.pattern))]);
    files.push(["pattern.svg", svgText(plotPattern(result, { title }))]);
  }
  for (const [number, plane] of (result.planes ?? []).entries()) {
    for (const [index, wavelength] of plane.wavelengths.entries()) {
      const name = `plane-${number}-${Number(wavelength.toPrecision(10))}nm`;
      files.push([`${name}.vtk`, vtkPlane(plane, index, fieldNames(result).whole)]);
      files.push([`${name}.svg`, svgText(plotPlane(result, { title, plane: number, wavelength }))]);
    }
  }
  return [...files, ["spectrum.svg", svgText(plotSpectrum(result, { title }))]];
}
