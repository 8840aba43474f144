import type { planar } from "../../../backend/wire.js";
import { indexOfLargest, sum } from "../../../numerics/lists.js";
import { listAngles } from "../keys.js";
import { absorptionShares, asDecayRates, verdictOn, withEfficiency } from "../powers.js";
import type { Emission, Fields, Pattern, Spectrum } from "../result.js";
import type { PreparedProblem } from "./request.js";

/** The axial field, as [re, im]. */
export type AxialField = [number, number];

const FACETS =
  "The error estimate holds for the mesh as it is. It does not cover how far its edges are from the shape that they stand for.";

export const extinctionOf = ({ absorption, scattering }: planar.PlanarResult): number => sum(absorption) + scattering;

const inConvention = ({ problem }: PreparedProblem, values: AxialField[]): AxialField[] =>
  problem.convention === "physics" ? values.map(([re, im]) => [re, -im]) : values;

function fields(prepared: PreparedProblem, lines: planar.PlanarResult[]): Partial<Fields<AxialField>> {
  return {
    field: lines.map((line) => inConvention(prepared, line.field)),
    fieldMagnitude: lines.map((line) => line.field.map((value) => Math.hypot(...value))),
    fieldErrorEstimate: lines.map((line) => line.fieldErrorEstimate),
  };
}

function pattern(prepared: PreparedProblem, lines: planar.PlanarResult[]): Pattern {
  return {
    theta: [90],
    phi: listAngles(prepared.problem.pattern?.phi ?? []),
    intensity: lines.map((line) => Float64Array.from(line.pattern, ([re, im]) => re * re + im * im)),
    amplitude: lines.map((line) => Float64Array.from(inConvention(prepared, line.pattern).flat())),
  };
}

/** The result that the user gets, apart from its `stats` and `planes`. */
export function toResult(
  prepared: PreparedProblem,
  outcomes: Pick<planar.Entry, "line" | "obstacle">[],
  { width }: planar.Extent,
): Omit<Spectrum<AxialField>, "stats"> | Omit<Emission<AxialField>, "stats"> {
  const { problem, request } = prepared;
  const lines = outcomes.map(({ line }) => line);
  const verdict = verdictOn(lines, problem, request.wavelengths, (missed) => {
    const worst = indexOfLargest(missed.map((i) => lines[i]?.errorEstimate as number));
    return outcomes[missed[worst] as number]?.obstacle;
  });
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
    errorEstimate: verdict.errorEstimate,
    ...absorptionShares(
      prepared.names,
      lines.map((line) => line.absorption),
    ),
    ...(problem.probes && fields(prepared, lines)),
    ...(problem.pattern && { pattern: pattern(prepared, lines) }),
    converged: verdict.converged,
    warnings: problem.mesh ? [...verdict.warnings, FACETS] : verdict.warnings,
  };
}
