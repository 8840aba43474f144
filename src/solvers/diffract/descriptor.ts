import { gradientColumns, gradientFigures } from "../../gradient/show.js";
import { estimateFigures } from "../../output/estimates.js";
import { csvFile, type DataFile } from "../../output/files.js";
import type { Figure } from "../../output/svg.js";
import { fewWavelengths, PREVIEW_WAVELENGTHS } from "../previews.js";
import { vtkPlane } from "../scatter/tables.js";
import { defineSolver, solveAndShow } from "../solver.js";
import { diffract } from "./diffract.js";
import { shownSlopes } from "./gradient.js";
import type { Diffraction } from "./result.js";
import { type DiffractProblem, diffractSchema } from "./schema.js";
import {
  diffractionSummary,
  diffractionSweepTable,
  fractionFiles,
  hasInclusions,
  powerSeries,
  probeColumns,
  sampleColumns,
} from "./tables.js";

/** Each plane at each of its wavelengths. */
const mapsOf = ({ planes = [] }: Diffraction) =>
  planes.flatMap((plane, number) =>
    plane.wavelengths.map((wavelength, index) => ({
      stem: `plane-${number}-${Number(wavelength.toPrecision(10))}nm`,
      plane,
      number,
      wavelength,
      index,
    })),
  );

const files = (result: Diffraction): DataFile[] => [
  ...fractionFiles(result, powerSeries(result)),
  ...(result.fieldMagnitude ? [csvFile("field", () => probeColumns(result))] : []),
  ...(result.gradient
    ? [csvFile("gradient", () => [...sampleColumns(result), ...gradientColumns(shownSlopes(result))])]
    : []),
  ...mapsOf(result).map(({ stem, plane, index }) => ({ name: `${stem}.vtk`, text: () => vtkPlane(plane, index, "E") })),
];

async function figures(result: Diffraction): Promise<Figure[]> {
  const { plotDiffraction, plotEllipsometry, plotLayerPlane, plotPhase, plotSlopes, variablesOf } = await import(
    "./plot.js"
  );
  const all: Figure[] = [
    { name: "spectrum.svg", caption: "Where the light goes", draw: (page) => plotDiffraction(result, page) },
  ];
  const isCurve = result.wavelengths.length > 1;
  if (isCurve && hasInclusions(result) && result.orders[0]?.[0]?.reflected)
    all.push({ name: "phase.svg", caption: "The phase of order 0", draw: (page) => plotPhase(result, page) });
  if (isCurve && result.psi?.some((psi) => Math.abs(psi - 45) > 1e-9))
    all.push({ name: "ellipsometry.svg", caption: "ψ and Δ", draw: (page) => plotEllipsometry(result, page) });
  all.push(...gradientFigures(shownSlopes(result), (page) => plotSlopes(result, page)));
  for (const { stem, number, wavelength } of mapsOf(result))
    all.push({
      name: `${stem}.svg`,
      caption: "Field map",
      draw: (page) => plotLayerPlane(result, { ...page, plane: number, wavelength }),
    });
  const [across] = variablesOf(result);
  return [...all, ...(await estimateFigures({ across, label: "Absolute error", values: result.errorEstimate }))];
}

/** Without maps, and at a few of a range of angles. */
function previews({ planes: _, gradient: __, light = {}, ...problem }: DiffractProblem): object[] {
  const few = (angles: (typeof light)["theta"]): typeof angles =>
    typeof angles === "object" && "count" in angles
      ? { ...angles, count: Math.min(angles.count, PREVIEW_WAVELENGTHS) }
      : angles;
  const thinned = { ...problem, light: { ...light, theta: few(light.theta), phi: few(light.phi) } };
  return fewWavelengths(thinned);
}

export const diffractSolver = defineSolver<DiffractProblem, Diffraction>({
  schemas: [diffractSchema],
  solve: solveAndShow(diffract, { summary: diffractionSummary, files, figures }),
  sweepTable: diffractionSweepTable,
  loadScene: () => import("./scene.js"),
  previews,
  objective: { path: "reflectance.*", reduce: "mean" },
  hasGradient: true,
  docs: { name: "layers", title: "Layers and solar cells", guide: "periodic.md" },
});
