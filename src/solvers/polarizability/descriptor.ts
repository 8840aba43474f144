import { byWavelength, estimateFigures } from "../../output/estimates.js";
import { csvFile } from "../../output/files.js";
import type { Figure, Solver } from "../solver.js";
import { polarizability } from "./polarizability.js";
import type { PolarizabilityProblem } from "./schema.js";
import { tensorColumns, tensorSummary } from "./tables.js";

export const polarizabilitySolver: Solver = async (problem, controls) => {
  const result = await polarizability(problem as PolarizabilityProblem, controls);
  async function figures(): Promise<Figure[]> {
    const { plotPolarizability } = await import("../../output/plot.js");
    const parts = (["imaginary", "real"] as const).map(
      (part): Figure => ({
        name: `tensor-${part}.svg`,
        caption: `The ${part} part of the tensor's diagonal`,
        draw: (page) => plotPolarizability(result, { ...page, part }),
      }),
    );
    const across = byWavelength(result.wavelengths);
    return [...parts, ...(await estimateFigures({ across, label: "Relative error", values: result.errorEstimate }))];
  }
  const files = () => [csvFile("tensor", () => tensorColumns(result))];
  return { result, estimated: "all", summary: () => tensorSummary(result), files, figures };
};
