import { tensorColumns, tensorSummary } from "../output/tensor-table.js";
import { polarizability } from "../statics/polarizability.js";
import type { PolarizabilityProblem } from "../statics/schema.js";
import { byWavelength, estimateFigures } from "./estimates.js";
import { csvFile } from "./files.js";
import type { Figure, Solver } from "./solver.js";

export const polarizabilitySolver: Solver = async (problem, controls) => {
  const result = await polarizability(problem as PolarizabilityProblem, controls);
  async function figures(): Promise<Figure[]> {
    const { plotPolarizability } = await import("../output/plot.js");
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
