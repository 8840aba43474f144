/** What was assumed about a problem's materials. */
import { traceOfLoss, UNREMARKABLE_LOSS } from "../materials/medium.js";
import { complexIndex } from "../materials/response.js";
import { greatest } from "../numerics/lists.js";
import { materialsOf, type OpticalProblem, wavelengthsOf } from "./problem.js";

/** The notes that the readers of material files have left, each once, with the first place that it holds for. */
export function materialNotes(problem: OpticalProblem): string[] {
  const places = new Map<string, string>();
  for (const [path, material] of materialsOf(problem)) {
    const notes = typeof material === "object" && "notes" in material ? material.notes : undefined;
    for (const note of notes ?? []) if (!places.has(note)) places.set(note, path);
  }
  return [...places].map(([note, path]) => `${path}: ${note}`);
}

/** Says that the surroundings' trace of loss was left out. The problem must have been solved, so that they are valid. */
export function mediumNotes(problem: OpticalProblem): string[] {
  const path = problem.above === undefined ? "medium" : "above";
  const [medium = "pec", [, given]] = [problem[path], wavelengthsOf(problem)];
  if (medium === "pec") return [];
  // A pulse that names no wavelength has a medium of one index, which any wavelength gives.
  const losses = complexIndex(medium, given.length > 0 ? given : [1], path).map(([, k]) => k);
  const largest = greatest(losses);
  if (largest <= (typeof medium === "string" ? UNREMARKABLE_LOSS : 0)) return [];
  return [traceOfLoss(path, largest)];
}
