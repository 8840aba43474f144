import { byWavelength, estimateFigures } from "../../output/estimates.js";
import { csvFile } from "../../output/files.js";
import { vtkPlane } from "../../output/vtk.js";
import type { Controls } from "../../results.js";
import type { DataFile, Figure, Solver } from "../solver.js";
import { fieldNames, type ScatterResult } from "./quantities.js";
import { spectrumSummary } from "./summary.js";
import {
  absorbers,
  absorptionColumns,
  efficiencyColumns,
  fieldColumns,
  patternColumns,
  spectrumColumns,
} from "./tables.js";

/** Presents a solver whose result is a spectrum of cross sections or decay rates. It checks the problem itself. */
export function spectrumSolver<Problem>(
  solve: (problem: Problem, controls: Controls) => Promise<ScatterResult>,
): Solver {
  return async (problem, controls) => {
    const result = await solve(problem as Problem, controls);
    return {
      result,
      estimated: "all",
      summary: () => spectrumSummary(result),
      files: () => filesOf(result),
      figures: () => figuresOf(result),
    };
  };
}

/** Each plane at each of its wavelengths. */
const mapsOf = ({ planes = [] }: ScatterResult) =>
  planes.flatMap((plane, number) =>
    plane.wavelengths.map((wavelength, index) => {
      const stem = `plane-${number}-${Number(wavelength.toPrecision(10))}nm`;
      return { stem, plane, number, wavelength, index };
    }),
  );

function filesOf(result: ScatterResult): DataFile[] {
  const { field, pattern } = result;
  const files = [csvFile("spectrum", () => [...spectrumColumns(result), ...efficiencyColumns(result)])];
  if (absorbers(result).length > 0) files.push(csvFile("absorption", () => absorptionColumns(result)));
  if (field) files.push(csvFile("field", () => fieldColumns(result)));
  if (pattern) files.push(csvFile("pattern", () => patternColumns(result, pattern)));
  for (const { stem, plane, index } of mapsOf(result)) {
    files.push({ name: `${stem}.vtk`, text: () => vtkPlane(plane, index, fieldNames(result).whole) });
  }
  return files;
}

async function figuresOf(result: ScatterResult): Promise<Figure[]> {
  const { plotPattern, plotPlane, plotSpectrum } = await import("../../output/plot.js");
  const figures: Figure[] = [
    { name: "spectrum.svg", caption: "The spectrum", draw: (page) => plotSpectrum(result, page) },
  ];
  for (const { stem, number, wavelength } of mapsOf(result)) {
    const draw: Figure["draw"] = (page) => plotPlane(result, { ...page, plane: number, wavelength });
    figures.push({ name: `${stem}.svg`, caption: "Field map", draw });
  }
  if (result.pattern) {
    figures.push({ name: "pattern.svg", caption: "The radiation pattern", draw: (page) => plotPattern(result, page) });
  }
  const across = byWavelength(result.wavelengths);
  return [...figures, ...(await estimateFigures({ across, label: "Relative error", values: result.errorEstimate }))];
}
