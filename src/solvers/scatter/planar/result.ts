import { sum } from "../../../numerics/lists.js";
import { type Miss, shortfall } from "../../../shortfall.js";
import { listAngles } from "../keys.js";
import { absorptionShares, asDecayRates, withEfficiency } from "../powers.js";
import type { Emission, Fields, Pattern, Spectrum } from "../result.js";
import type { PreparedProblem } from "./request.js";
import type { Point } from "./schema.js";

/** The axial field, as [re, im]. */
export type AxialField = [number, number];

/** What crates/planar gives for one wavelength. */
export interface WavelengthResult {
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
export interface ResultAndObstacle {
  line: WavelengthResult;
  obstacle: string | null;
}

const FACETS =
  "The error estimate holds for the mesh as it is. It does not cover how far its edges are from the shape that they stand for.";

export const extinctionOf = ({ absorption, scattering }: WavelengthResult): number => sum(absorption) + scattering;

const inConvention = ({ problem }: PreparedProblem, values: AxialField[]): AxialField[] =>
  problem.convention === "physics" ? values.map(([re, im]) => [re, -im]) : values;

function fields(prepared: PreparedProblem, lines: WavelengthResult[]): Partial<Fields<AxialField>> {
  return {
    field: lines.map((line) => inConvention(prepared, line.field)),
    fieldMagnitude: lines.map((line) => line.field.map((value) => Math.hypot(...value))),
    fieldErrorEstimate: lines.map((line) => line.fieldErrorEstimate),
  };
}

function pattern(prepared: PreparedProblem, lines: WavelengthResult[]): Pattern {
  return {
    theta: [90],
    phi: listAngles(prepared.problem.pattern?.phi ?? []),
    intensity: lines.map((line) => Float64Array.from(line.pattern, ([re, im]) => re * re + im * im)),
    amplitude: lines.map((line) => Float64Array.from(inConvention(prepared, line.pattern).flat())),
  };
}

/** A warning about the wavelengths that miss the tolerance, with the obstacle at the worst. */
function shortfallOf(
  { request: { wavelengths, tolerance, probes } }: PreparedProblem,
  outcomes: ResultAndObstacle[],
): string[] {
  const missed = outcomes.flatMap((entry, i) => (entry.obstacle ? [{ ...entry, at: wavelengths[i] as number }] : []));
  if (missed.length === 0) return [];
  const misses = (key: "errorEstimate" | "fieldErrorEstimate"): Miss[] => missed.map(({ line, at }) => [line[key], at]);
  const ofField = probes.length > 0 ? misses("fieldErrorEstimate") : undefined;
  const { obstacle } = missed.reduce((a, b) => (b.line.errorEstimate > a.line.errorEstimate ? b : a));
  return [`${shortfall(tolerance, wavelengths.length, misses("errorEstimate"), ofField)} ${obstacle}`];
}

/** The result that the user gets, apart from its `stats` and `planes`. */
export function toResult(
  prepared: PreparedProblem,
  outcomes: ResultAndObstacle[],
  { width }: Extent,
): Omit<Spectrum<AxialField>, "stats"> | Omit<Emission<AxialField>, "stats"> {
  const [{ problem, request }, lines, warnings] = [
    prepared,
    outcomes.map(({ line }) => line),
    shortfallOf(prepared, outcomes),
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
      prepared.names,
      lines.map((line) => line.absorption),
    ),
    ...(problem.probes && fields(prepared, lines)),
    ...(problem.pattern && { pattern: pattern(prepared, lines) }),
    converged: warnings.length === 0,
    warnings: problem.mesh ? [...warnings, FACETS] : warnings,
  };
}
