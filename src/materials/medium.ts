/** The surroundings, from which the light comes. Cross sections and reflectances have a meaning only without loss there. */
import { invalid, type OseenError } from "../errors.js";
import { rounded } from "../wording.js";
import { complexIndex, type OpticalResponse, opticalResponse } from "./response.js";
import type { Material } from "./schema.js";

/** The largest k that is left out and not refused. Water stays below it up to 2.4 µm. */
export const TRACE_OF_LOSS = 2e-3;

/** A k that needs no note, such as that of water in the visible. It takes 1e-5 of the light in 1 µm. */
export const UNREMARKABLE_LOSS = 1e-6;

/** The note that a trace of loss was left out. */
export const traceOfLoss = (path: string, largest: number): string =>
  `${path} has a trace of loss, with k up to ${rounded(largest, 2)}. It is taken as transparent, ` +
  "and the error estimate does not cover that.";

/** A medium at a problem's wavelengths, without its trace of loss. */
export interface Surroundings {
  /** The real index at each wavelength. */
  index: number[];
  /** Like `opticalResponse`, but what is made of the medium's own material loses its trace of loss too. */
  responseOf(material: Material, path: string): OpticalResponse | "pec";
}

/**
 * Evaluates the surrounding medium. `path` names it in messages.
 *
 * @throws {OseenError} `INVALID_INPUT` if it is magnetic, or has more than a trace of loss.
 */
export function surroundingsOf(medium: Material, wavelengths: number[], path = "medium"): Surroundings {
  const refuse = (fault: string, index = 1.33): OseenError =>
    invalid(
      `${path} ${fault}, but the surroundings must be transparent and not magnetic. ` +
        `Give a real index instead, such as ${path}: ${rounded(index, 5)}.`,
    );
  if (medium === "pec") throw refuse('is "pec"');
  const mu = typeof medium === "object" && "eps" in medium ? [medium.mu ?? 1, 0].flat().slice(0, 2) : [1, 0];
  if (mu[0] !== 1 || mu[1] !== 0) throw refuse(`has mu = [${mu.join(", ")}]`);
  const constants = complexIndex(medium, wavelengths, path);
  const index = constants.map(([n, k], i) => {
    const where = `at ${rounded(wavelengths[i] as number)} nm`;
    if (n <= k) throw refuse(`has eps = ${rounded(n * n - k * k, 4)} ${where}, which is not positive`);
    if (k > TRACE_OF_LOSS * Math.min(1, n)) throw refuse(`absorbs (k = ${rounded(k, 4)} ${where})`, n);
    return n;
  });
  const written = constants.some(([, k]) => k > 0) ? JSON.stringify(medium) : undefined;
  return {
    index,
    responseOf: (material, place) =>
      written !== undefined && JSON.stringify(material) === written
        ? { eps: index.map((n) => [n * n, 0]), mu: index.map(() => [1, 0]) }
        : opticalResponse(material, wavelengths, place),
  };
}
