/** Turns the kernels' final reply into cross sections or decay rates, with fields at the probes and warnings. */

import type { fem } from "../../../backend/wire.js";
import { indexOfLargest } from "../../../numerics/lists.js";
import { asDecayRates, spectrumShortfall, withEfficiency } from "../powers.js";
import type { Emission, Fields, Spectrum } from "../result.js";
import { squares } from "./fields.js";
import { isUnpolarized, type PreparedProblem } from "./request.js";

type Complex = [number, number];

type FinalReply = Extract<fem.Step, { done: unknown }>["done"];

const extinctionOf = ({ crossSections }: fem.SpectralResult): number =>
  crossSections.absorption + crossSections.scattering;

/** The index of the first wavelength of the largest extinction. */
export const peakOf = (lines: fem.SpectralResult[]): number => indexOfLargest(lines.map(extinctionOf));

function fields(prepared: PreparedProblem, lines: fem.SpectralResult[]): Partial<Fields> {
  const { problem, request } = prepared;
  const sign = problem.convention === "physics" ? -1 : 1;
  const vectors = (line: fem.SpectralResult): Complex[][] =>
    request.probes.map((_, i) => line.field.slice(3 * i, 3 * i + 3).map(([re, im]): Complex => [re, sign * im]));
  return {
    ...(!isUnpolarized(problem) && { field: lines.map(vectors) }),
    fieldMagnitude: lines.map((line) => Array.from(squares(prepared, line.field.flat(), 6), Math.sqrt)),
    fieldErrorEstimate: lines.map((line) => line.fieldErrorEstimate),
  };
}

/** The result that the user gets, apart from its `stats`. */
export function toResult(
  prepared: PreparedProblem,
  { spectrum, obstacle, shadow }: FinalReply,
): Omit<Spectrum, "stats"> | Omit<Emission, "stats"> {
  const [{ lines, missed }, { light, wavelengths }] = [spectrum, prepared.request];
  const powers = {
    absorption: lines.map(({ crossSections }) => crossSections.absorption),
    scattering: lines.map(({ crossSections }) => crossSections.scattering),
    extinction: lines.map(extinctionOf),
  };
  const rest = {
    errorEstimate: lines.map((line) => line.errorEstimate),
    ...(prepared.problem.probes ? fields(prepared, lines) : {}),
    converged: missed.length === 0,
    warnings: [
      ...(missed.length === 0 ? [] : [`${spectrumShortfall(prepared.request, lines, missed)} ${obstacle}`]),
      ...prepared.warnings,
    ],
  };
  if ("dipole" in light) return { wavelengths, dimension: 3, ...asDecayRates(powers), ...rest };
  return { wavelengths, dimension: 3, ...withEfficiency(powers, shadow), ...rest };
}
