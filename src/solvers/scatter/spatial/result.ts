/** Turns the kernels' final reply into cross sections, decay rates or an electron's loss, with fields at the probes and warnings. */

import type { fem } from "../../../backend/wire.js";
import { indexOfLargest } from "../../../numerics/lists.js";
import { asDecayRates, verdictOn, withEfficiency } from "../powers.js";
import type { CrossSections, Emission, EnergyLoss, Measurements, Spectrum } from "../result.js";
import { type ElectricAndMagnetic, toProbes, toSurface } from "./fields.js";
import { isUnpolarized, type PreparedProblem } from "./request.js";
import type { Experiment } from "./schema.js";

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

/** Those that the problem asks for. Both lists go by wavelength. */
export function toMeasurements(problem: Experiment, all: fem.Measurements[], scattering: number[]): Measurements {
  const shares = (kind: 0 | 1): number[][] => all.map(({ multipoles }) => multipoles.map((pair) => pair[kind]));
  return {
    ...(problem.multipoles && { multipoles: { electric: shares(0), magnetic: shares(1) } }),
    ...(problem.force && { force: all.map(({ force }) => force), torque: all.map(({ torque }) => torque) }),
    ...(problem.asymmetry && {
      asymmetry: scattering.map((whole, i) => whole && (all[i]?.forwardScattering as number) / whole),
    }),
    ...(problem.backscattering && { backscattering: all.map(({ backscattering }) => backscattering) }),
  };
}

/** Under the names that they have in a light. An electron loses what the particles absorb and scatter. */
export function namedPowers({ light }: Experiment, powers: CrossSections, shadow: number) {
  if ("energy" in light) return { loss: powers.extinction, emission: powers.scattering };
  return "position" in light ? asDecayRates(powers) : withEfficiency(powers, shadow);
}

/** The result that the user gets, apart from its `stats`. */
export function toResult(
  prepared: PreparedProblem,
  { spectrum, obstacle, shadow }: FinalReply,
): Omit<Spectrum, "stats"> | Omit<Emission, "stats"> | Omit<EnergyLoss, "stats"> {
  const [{ lines }, { wavelengths }] = [spectrum, prepared.request];
  const { probes, surface } = prepared.problem;
  const powers = {
    absorption: lines.map(({ crossSections }) => crossSections.absorption),
    scattering: lines.map(({ crossSections }) => crossSections.scattering),
    extinction: lines.map(extinctionOf),
  };
  const { errorEstimate, converged, warnings } = verdictOn(lines, prepared.problem, wavelengths, () => obstacle);
  return {
    wavelengths,
    dimension: 3,
    ...namedPowers(prepared.problem, powers, shadow),
    ...toMeasurements(
      prepared.problem,
      lines.map((line) => line.measured),
      powers.scattering,
    ),
    ...(surface && { surface: toSurface(lines.map((line) => line.enhancement as fem.Enhancement)) }),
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
}
