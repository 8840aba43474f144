import { spectrumEstimateFigures } from "../../output/estimates.js";
import { csvFile, type DataFile } from "../../output/files.js";
import type { Figure } from "../../output/svg.js";
import { fewWavelengths } from "../previews.js";
import { defineSolver, type Solver, solveAndShow } from "../solver.js";
import { mie } from "./mie.js";
import { planarSchema } from "./planar/schema.js";
import { fieldNames, type ScatterResult } from "./quantities.js";
import { scatter } from "./scatter.js";
import type { ScatterProblem } from "./schema.js";
import { spatialSchema } from "./spatial/schema.js";
import { spectrumSummary } from "./summary.js";
import {
  absorbers,
  absorptionColumns,
  efficiencyColumns,
  fieldColumns,
  patternColumns,
  spectrumColumns,
  spectrumSweepTable,
  vtkPlane,
} from "./tables.js";

/** Each plane at each of its wavelengths. */
const mapsOf = ({ planes = [] }: ScatterResult) =>
  planes.flatMap((plane, number) =>
    plane.wavelengths.map((wavelength, index) => {
      const stem = `plane-${number}-${Number(wavelength.toPrecision(10))}nm`;
      return { stem, plane, number, wavelength, index };
    }),
  );

function filesOf(result: ScatterResult): DataFile[] {
  const { fieldMagnitude, pattern } = result;
  const files = [csvFile("spectrum", () => [...spectrumColumns(result), ...efficiencyColumns(result)])];
  if (absorbers(result).length > 0) files.push(csvFile("absorption", () => absorptionColumns(result)));
  if (fieldMagnitude) files.push(csvFile("field", () => fieldColumns(result)));
  if (pattern) files.push(csvFile("pattern", () => patternColumns(result, pattern)));
  for (const { stem, plane, index } of mapsOf(result)) {
    files.push({ name: `${stem}.vtk`, text: () => vtkPlane(plane, index, fieldNames(result).whole) });
  }
  return files;
}

async function figuresOf(result: ScatterResult): Promise<Figure[]> {
  const { plotPattern, plotPlane, plotPowers } = await import("./plot.js");
  const figures: Figure[] = [
    { name: "spectrum.svg", caption: "The spectrum", draw: (page) => plotPowers(result, page) },
  ];
  for (const { stem, number, wavelength } of mapsOf(result)) {
    const draw: Figure["draw"] = (page) => plotPlane(result, { ...page, plane: number, wavelength });
    figures.push({ name: `${stem}.svg`, caption: "Field map", draw });
  }
  if (result.pattern) {
    figures.push({ name: "pattern.svg", caption: "The radiation pattern", draw: (page) => plotPattern(result, page) });
  }
  return [...figures, ...(await spectrumEstimateFigures(result))];
}

const show = { summary: spectrumSummary, files: filesOf, figures: figuresOf };

/** `scatter` and `mie` take the same problem, and give the same kind of result. */
const shared = {
  schemas: [spatialSchema, planarSchema],
  sweepTable: spectrumSweepTable,
  loadScene: () => import("./scene.js"),
  objective: { path: "extinction.*", reduce: "mean" },
  docs: { name: "scattering", title: "Particles", guide: "scattering.md" },
} satisfies Partial<Solver>;

export const scatterSolver = defineSolver<ScatterProblem, ScatterResult>({
  ...shared,
  solve: solveAndShow<ScatterProblem, ScatterResult>(scatter, show),
  previews: ({ planes: _, pattern: __, ...problem }) => fewWavelengths(problem),
  meshDimensions: [2, 3],
  reportsAfterSetUp: true,
});

/** The series takes no time, so it needs no preview. */
export const mieSolver = defineSolver<ScatterProblem, ScatterResult>({
  ...shared,
  solve: solveAndShow<ScatterProblem, ScatterResult>(mie, show),
  meshDimensions: [],
});
