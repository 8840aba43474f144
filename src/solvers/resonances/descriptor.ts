import { csvFile, type DataFile } from "../../output/files.js";
import type { Figure } from "../../output/svg.js";
import { vtkPlane } from "../scatter/tables.js";
import { defineSolver } from "../solver.js";
import { resonances } from "./resonances.js";
import type { Resonances } from "./result.js";
import { type ResonancesProblem, resonancesSchema } from "./schema.js";
import { modeColumns, modeSummary, probeColumns } from "./tables.js";

const isGrating = ({ period }: ResonancesProblem): boolean => typeof period === "number";

/** Each mode on each plane. */
const mapsOf = ({ planes = [], modes }: Resonances) =>
  planes.flatMap((plane, number) =>
    modes.map((mode, index) => ({ stem: `mode-${index}-plane-${number}`, plane, number, mode, index })),
  );

const filesOf = (result: Resonances, problem: ResonancesProblem): DataFile[] => [
  csvFile("modes", () => modeColumns(result, isGrating(problem))),
  ...(problem.probes ? [csvFile("field", () => probeColumns(result))] : []),
  ...mapsOf(result).map(({ stem, plane, index }) => ({ name: `${stem}.vtk`, text: () => vtkPlane(plane, index, "E") })),
];

async function figuresOf(result: Resonances): Promise<Figure[]> {
  const { plotMode, plotResonances } = await import("./plot.js");
  const maps = mapsOf(result).map(
    ({ stem, number, mode }): Figure => ({
      name: `${stem}.svg`,
      caption: `The field of a mode${mode.symmetry && `: ${mode.symmetry}`}`,
      draw: (page) => plotMode(result, { ...page, plane: number, wavelength: mode.wavelength }),
    }),
  );
  return [
    { name: "modes.svg", caption: "The modes in the band", draw: (page) => plotResonances(result, page) },
    ...maps,
  ];
}

export const resonancesSolver = defineSolver<ResonancesProblem, Resonances>({
  schemas: [resonancesSchema],
  async solve(problem, controls) {
    const result = await resonances(problem, controls);
    return {
      result,
      estimated: "all",
      summary: () => modeSummary(result, isGrating(problem)),
      files: () => filesOf(result, problem),
      figures: () => figuresOf(result),
    };
  },
  sweepTable: (result, problem) => ({
    columns: modeColumns(result, isGrating(problem)),
    main: "wavelength",
    reduction: "peak",
    isCurve: false,
    showsEveryRow: true,
  }),
  loadScene: () => import("./scene.js"),
  meshDimensions: [3],
  objective: "modes.0.q",
  docs: { name: "resonances", title: "Resonances", guide: "resonances.md" },
});
