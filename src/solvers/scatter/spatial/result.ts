/** Turns the kernels' final reply into cross sections or decay rates, with fields at the probes and warnings. */

import type { fem } from "../../../backend/wire.js";
import { indexOfLargest } from "../../../numerics/lists.js";
import { asDecayRates, verdictOn, withEfficiency } from "../powers.js";
import type { Emission, Spectrum } from "../result.js";
import { type ElectricAndMagnetic, toProbes } from "./fields.js";
import { isUnpolarized, type PreparedProblem } from "./request.js";

type FinalReply = Extract<fem.Step, { done: unknown }>["done"];

const extinctionOf = ({ crossSections }: fem.SpectralResult): number =>
  crossSections.absorption + crossSections.scattering;

/** The index of the first wavelength of the largest extinction. */
export const peakOf = (lines: fem.SpectralResult[]): number => indexOfLargest(lines.map(extinctionOf));

/** A list from the finite elements has E and then any H, for each incoherent part of the light in turn. */
export function splitFields({ problem }: PreparedProblem, values: Float64Array): ElectricAndMagnetic {
  if (!problem.magnetic) return [values];
  const size = values.length / (isUnpolarized(problem) ? 4 : 2);
  const [electric, magnetic] = [0, 1].map((kind) => values.filter((_, i) => Math.floor(i / size) % 2 === kind));
  return [electric as Float64Array, magnetic];
}

/** The result that the user gets, apart from its `stats`. */
export function toResult(
  prepared: PreparedProblem,
  { spectrum, obstacle, shadow }: FinalReply,
): Omit<Spectrum, "stats"> | Omit<Emission, "stats"> {
  const [{ lines }, { light, wavelengths }] = [spectrum, prepared.request];
  const { probes, surface } = prepared.problem;
  const powers = {
    absorption: lines.map(({ crossSections }) => crossSections.absorption),
    scattering: lines.map(({ crossSections }) => crossSections.scattering),
    extinction: lines.map(extinctionOf),
  };
  const { errorEstimate, converged, warnings } = verdictOn(lines, prepared.problem, wavelengths, () => obstacle);
  const rest = {
    errorEstimate,
    ...(probes &&
      toProbes(
        prepared,
        lines.map(({ field }) => splitFields(prepared, Float64Array.from(field.flat()))),
      )),
    ...((probes || surface) && { fieldErrorEstimate: lines.map((line) => line.fieldErrorEstimate) }),
    converged,
    warnings: [...warnings, ...prepared.warnings],
  };
  if ("dipole" in light) return { wavelengths, dimension: 3, ...asDecayRates(powers), ...rest };
  return { wavelengths, dimension: 3, ...withEfficiency(powers, shadow), ...rest };
}
