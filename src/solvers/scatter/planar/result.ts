import { sum } from "../../../numerics/lists.js";
import { type Miss, shortfall } from "../../../shortfall.js";
import { listAngles } from "../options.js";
import { absorptionShares, asDecayRates, withEfficiency } from "../powers.js";
import type { Emission, Fields, Pattern, Spectrum } from "../spectrum.js";
import type { Setting } from "./request.js";
import type { Point } from "./schema.js";

/** The axial field, as [re, im]. */
export type AxialField = [number, number];

/** `Line` and `Extent` of crates/planar. */
export interface Line {
  absorption: number[];
  scattering: number;
  field: AxialField[];
  pattern: AxialField[];
  errorEstimate: number;
  fieldErrorEstimate: number;
}
export interface Extent {
  bounds: [Point, Point];
  width: number;
}

/** One wavelength's result, and why it misses the tolerance if it does. */
export interface Judged {
  line: Line;
  obstacle: string | null;
}

const FACETS =
  "The error estimate holds for the mesh as it is. It does not cover how far its edges are from the shape that they stand for.";

export const extinctionOf = ({ absorption, scattering }: Line): number => sum(absorption) + scattering;

const inConvention = ({ problem }: Setting, values: AxialField[]): AxialField[] =>
  problem.convention === "physics" ? values.map(([re, im]) => [re, -im]) : values;

function fields(setting: Setting, lines: Line[]): Partial<Fields<AxialField>> {
  return {
    field: lines.map((line) => inConvention(setting, line.field)),
    fieldMagnitude: lines.map((line) => line.field.map((value) => Math.hypot(...value))),
    fieldErrorEstimate: lines.map((line) => line.fieldErrorEstimate),
  };
}

function pattern(setting: Setting, lines: Line[]): Pattern {
  return {
    theta: [90],
    phi: listAngles(setting.problem.pattern?.phi ?? []),
    intensity: lines.map((line) => Float64Array.from(line.pattern, ([re, im]) => re * re + im * im)),
    amplitude: lines.map((line) => Float64Array.from(inConvention(setting, line.pattern).flat())),
  };
}

/** A warning about the wavelengths that miss the tolerance, with the obstacle at the worst. */
function shortfallOf({ request: { wavelengths, tolerance, probes } }: Setting, judged: Judged[]): string[] {
  const missed = judged.flatMap((entry, i) => (entry.obstacle ? [{ ...entry, at: wavelengths[i] as number }] : []));
  if (missed.length === 0) return [];
  const misses = (key: "errorEstimate" | "fieldErrorEstimate"): Miss[] => missed.map(({ line, at }) => [line[key], at]);
  const ofField = probes.length > 0 ? misses("fieldErrorEstimate") : undefined;
  const { obstacle } = missed.reduce((a, b) => (b.line.errorEstimate > a.line.errorEstimate ? b : a));
  return [`${shortfall(tolerance, wavelengths.length, misses("errorEstimate"), ofField)} ${obstacle}`];
}

/** Completes the kernels' result. */
export function present(
  setting: Setting,
  judged: Judged[],
  { width }: Extent,
): Omit<Spectrum<AxialField>, "stats"> | Omit<Emission<AxialField>, "stats"> {
  const [{ problem, request }, lines, warnings] = [
    setting,
    judged.map(({ line }) => line),
    shortfallOf(setting, judged),
  ];
  const powers = {
    absorption: lines.map((line) => sum(line.absorption)),
    scattering: lines.map((line) => line.scattering),
    extinction: lines.map(extinctionOf),
  };
  return {
    wavelengths: request.wavelengths,
    dimension: 2,
    polarization: request.polarization,
    ...(request.source.kind === "line" ? asDecayRates(powers) : withEfficiency(powers, width)),
    errorEstimate: lines.map((line) => line.errorEstimate),
    ...absorptionShares(
      setting.names,
      lines.map((line) => line.absorption),
    ),
    ...(problem.probes && fields(setting, lines)),
    ...(problem.pattern && { pattern: pattern(setting, lines) }),
    converged: warnings.length === 0,
    warnings: problem.mesh ? [...warnings, FACETS] : warnings,
  };
}
