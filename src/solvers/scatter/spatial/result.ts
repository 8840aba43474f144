import { type Miss, shortfall } from "../../../shortfall.js";
import { asDecayRates, withEfficiency } from "../powers.js";
import type { Emission, Fields, Spectrum } from "../spectrum.js";
import { shadowSum } from "./bodies.js";
import type { Setting } from "./request.js";

type Complex = [number, number];

/** `Line`, `Spectrum` and the last `Step` of crates/fem. */
export interface Line {
  crossSections: { absorption: number; scattering: number };
  absorbed: number[];
  jobs: number[];
  errorEstimate: number;
  field: Complex[];
  fieldErrorEstimate: number;
}
export interface KernelSpectrum {
  lines: Line[];
  missed: number[];
}
export interface Outcome {
  spectrum: KernelSpectrum;
  /** Why the tolerance is missed, if it is. */
  obstacle: string | null;
  shadow: number | null;
}

export const extinctionOf = ({ crossSections }: Line): number => crossSections.absorption + crossSections.scattering;

function fields({ problem, request }: Setting, lines: Line[]): Partial<Fields> {
  const sign = problem.convention === "physics" ? -1 : 1;
  const field = lines.map((line) =>
    request.probes.map((_, i) => line.field.slice(3 * i, 3 * i + 3).map(([re, im]): Complex => [re, sign * im])),
  );
  return {
    field,
    fieldMagnitude: field.map((probes) => probes.map((vector) => Math.hypot(...vector.flat()))),
    fieldErrorEstimate: lines.map((line) => line.fieldErrorEstimate),
  };
}

function shortfallOf(
  { problem, request: { wavelengths, tolerance } }: Setting,
  { lines, missed }: KernelSpectrum,
): string {
  const misses = (key: "errorEstimate" | "fieldErrorEstimate"): Miss[] =>
    missed.map((index) => [(lines[index] as Line)[key], wavelengths[index] as number]);
  const ofField = problem.probes?.length ? misses("fieldErrorEstimate") : undefined;
  return shortfall(tolerance, wavelengths.length, misses("errorEstimate"), ofField);
}

/** Completes a kernel's result. */
export function present(
  setting: Setting,
  { spectrum, obstacle, shadow }: Outcome,
): Omit<Spectrum, "stats"> | Omit<Emission, "stats"> {
  const [{ lines, missed }, { light, wavelengths }] = [spectrum, setting.request];
  const powers = {
    absorption: lines.map(({ crossSections }) => crossSections.absorption),
    scattering: lines.map(({ crossSections }) => crossSections.scattering),
    extinction: lines.map(extinctionOf),
  };
  const rest = {
    errorEstimate: lines.map((line) => line.errorEstimate),
    ...(setting.problem.probes ? fields(setting, lines) : {}),
    converged: missed.length === 0,
    warnings: [...(missed.length === 0 ? [] : [`${shortfallOf(setting, spectrum)} ${obstacle}`]), ...setting.warnings],
  };
  if ("dipole" in light) return { wavelengths, dimension: 3, ...asDecayRates(powers), ...rest };
  const area = shadow ?? shadowSum(setting.request, light.wave.direction);
  return { wavelengths, dimension: 3, ...withEfficiency(powers, area), ...rest };
}
