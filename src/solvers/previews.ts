/** What the solvers' previews share. A preview is a cheaper form of a problem, which the playground shows first. */

import { check } from "../check.js";
import { listWavelengths, wavelengthsSchema } from "../materials/wavelengths.js";
import { thinRows } from "../output/table.js";

export const PREVIEW_WAVELENGTHS = 9;
export const PREVIEW_TOLERANCE = 0.1;

/** The problem at a few of its wavelengths, and to a loose tolerance. */
export function fewWavelengths(problem: { wavelengths: unknown; tolerance?: number | undefined }): object[] {
  const all = listWavelengths(check(wavelengthsSchema, problem.wavelengths));
  const wavelengths = thinRows(all.length, PREVIEW_WAVELENGTHS, []).map((i) => all[i]);
  return [{ ...problem, wavelengths, tolerance: Math.max(PREVIEW_TOLERANCE, problem.tolerance ?? 0) }];
}
