import { gradientColumns, gradientFigures } from "../../gradient/show.js";
import { greatest } from "../../numerics/lists.js";
import { spectrumEstimateFigures } from "../../output/estimates.js";
import { csvFile, type DataFile } from "../../output/files.js";
import type { Figure } from "../../output/svg.js";
import { wavelengthColumn } from "../../output/table.js";
import { fewWavelengths } from "../previews.js";
import { defineSolver, type Solver, solveAndShow } from "../solver.js";
import { shownSlopes } from "./gradient.js";
import { mie } from "./mie.js";
import { planarSchema } from "./planar/schema.js";
import { fieldNames, quantitiesOf, type ScatterResult } from "./quantities.js";
import { scatter } from "./scatter.js";
import type { ScatterProblem } from "./schema.js";
import { spatialSchema } from "./spatial/schema.js";
import { spectrumSummary } from "./summary.js";
import {
  absorbers,
  absorptionColumns,
  chargeColumns,
  efficiencyColumns,
  fieldColumns,
  measuredTables,
  patternColumns,
  scanColumns,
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
  for (const [stem, columns] of Object.entries({
    ...measuredTables(result),
    gradient: gradientColumns(shownSlopes(result)),
  })) {
    if (columns.length > 0) files.push(csvFile(stem, () => [wavelengthColumn(result.wavelengths), ...columns]));
  }
  const charge = result.surface?.charge;
  if (charge) files.push(csvFile("charge", () => chargeColumns(charge)));
  const scan = "scan" in result && result.scan;
  if (scan) files.push(csvFile("scan", () => scanColumns(result.wavelengths, scan)));
  for (const { stem, plane, index } of mapsOf(result)) {
    files.push({ name: `${stem}.vtk`, text: () => vtkPlane(plane, index, fieldNames(result).whole) });
  }
  return files;
}

const CAPTIONS = {
  absorbance: "The absorbance",
  dichroism: "The circular dichroism",
  multipoles: "The largest multipoles",
  force: "The force",
  torque: "The torque",
  asymmetry: "The asymmetry parameter",
  backscattering: "The backscattering",
  surface: "The field on the surface",
};

/** Whether a dichroism or a torque vanishes by symmetry, so that its figure would show only noise. */
function isRoundOff(result: ScatterResult, quantity: keyof typeof CAPTIONS): boolean {
  const values =
    quantity === "dichroism" ? result.dichroism?.extinction : quantity === "torque" && result.torque?.flat(2);
  const largest = greatest(quantitiesOf(result).total.values);
  return Boolean(values) && (values as number[]).every((value) => Math.abs(value) <= 1e-9 * largest);
}

async function figuresOf(result: ScatterResult): Promise<Figure[]> {
  const { plotCharge, plotMeasured, plotPattern, plotPlane, plotPowers, plotScan, plotSlopes } = await import(
    "./plot.js"
  );
  const figures: Figure[] = [
    { name: "spectrum.svg", caption: "The spectrum", draw: (page) => plotPowers(result, page) },
  ];
  for (const [quantity, caption] of Object.entries(CAPTIONS) as [keyof typeof CAPTIONS, string][]) {
    const draw: Figure["draw"] = (page) => plotMeasured(result, { ...page, quantity });
    if (result[quantity] && !isRoundOff(result, quantity)) figures.push({ name: `${quantity}.svg`, caption, draw });
  }
  figures.push(...gradientFigures(shownSlopes(result), (page) => plotSlopes(result, page)));
  if (result.surface?.charge)
    figures.push({ name: "charge.svg", caption: "The surface charge", draw: (page) => plotCharge(result, page) });
  if ("scan" in result)
    figures.push({ name: "scan.svg", caption: "Maps at the peak of the loss", draw: (page) => plotScan(result, page) });
  for (const { stem, plane, number, wavelength } of mapsOf(result)) {
    const draw: Figure["draw"] = (page) => plotPlane(result, { ...page, plane: number, wavelength });
    figures.push({ name: `${stem}.svg`, caption: "Field map", draw });
    const magnetic: Figure["draw"] = (page) => plotPlane(result, { ...page, plane: number, wavelength, field: "H" });
    if (plane.magneticMagnitude) figures.push({ name: `${stem}-H.svg`, caption: "Map of H", draw: magnetic });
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
  hasGradient: true,
  docs: { name: "scattering", title: "Particles", guide: "scattering.md" },
} satisfies Partial<Solver>;

export const scatterSolver = defineSolver<ScatterProblem, ScatterResult>({
  ...shared,
  solve: solveAndShow<ScatterProblem, ScatterResult>(scatter, show),
  previews: ({ planes: _, pattern: __, spread: ___, gradient: ____, ...problem }) => fewWavelengths(problem),
  meshDimensions: [2, 3],
  reportsAfterSetUp: true,
});

/** The series takes no time, so it needs no preview. */
export const mieSolver = defineSolver<ScatterProblem, ScatterResult>({
  ...shared,
  solve: solveAndShow<ScatterProblem, ScatterResult>(mie, show),
  meshDimensions: [],
});
