import { spectrumEstimateFigures } from "../../output/estimates.js";
import { csvFile, type DataFile } from "../../output/files.js";
import type { Figure } from "../../output/svg.js";
import { fewWavelengths } from "../previews.js";
import { defineSolver, solveAndShow } from "../solver.js";
import { type Polarizability, polarizability } from "./polarizability.js";
import { type PolarizabilityProblem, polarizabilitySchema } from "./schema.js";
import { tensorColumns, tensorSummary } from "./tables.js";

const files = (result: Polarizability): DataFile[] => [csvFile("tensor", () => tensorColumns(result))];

async function figures(result: Polarizability): Promise<Figure[]> {
  const { plotPolarizability } = await import("./plot.js");
  const parts = (["imaginary", "real"] as const).map(
    (part): Figure => ({
      name: `tensor-${part}.svg`,
      caption: `The ${part} part of the tensor's diagonal`,
      draw: (page) => plotPolarizability(result, { ...page, part }),
    }),
  );
  return [...parts, ...(await spectrumEstimateFigures(result))];
}

export const polarizabilitySolver = defineSolver<PolarizabilityProblem, Polarizability>({
  schemas: [polarizabilitySchema],
  solve: solveAndShow(polarizability, { summary: tensorSummary, files, figures }),
  sweepTable: (result) => ({ columns: tensorColumns(result), main: "Im xx", reduction: "peak", isCurve: true }),
  loadScene: () => import("./scene.js"),
  previews: fewWavelengths,
  meshDimensions: [3],
  docs: { name: "scattering", title: "Particles", guide: "scattering.md" },
});
