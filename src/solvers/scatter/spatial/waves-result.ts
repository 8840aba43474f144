/** Turns the reply of the kernel "experiment.solve" into a result. */

import { unpackDoubles } from "../../../backend/packed.js";
import type { experiment } from "../../../backend/wire.js";
import { indexOfLargest, sum } from "../../../numerics/lists.js";
import { absorptionShares, verdictOn } from "../powers.js";
import type { CrossSections, EnergyLoss, Fields, Spectrum, SurfaceField } from "../result.js";
import {
  anglesOf,
  type ElectricAndMagnetic,
  gridsOf,
  inConvention,
  toMatrices,
  toPattern,
  toPlanes,
  toProbes,
  toSurface,
} from "./fields.js";
import type { PreparedProblem } from "./request.js";
import { namedPowers, toMeasurements } from "./result.js";
import type { Experiment } from "./schema.js";

export interface SolvedWaves {
  problem: Experiment;
  prepared: PreparedProblem;
  request: Omit<experiment.Problem, "memoryLimit">;
  reply: experiment.Reply;
}

export const withSum = (absorption: number[], scattering: number[]): CrossSections => ({
  absorption,
  scattering,
  extinction: absorption.map((value, i) => value + (scattering[i] as number)),
});

export const crossSectionsOf = ({ lines }: experiment.Reply): CrossSections =>
  withSum(
    lines.map(({ powers }) => sum(powers.absorbed)),
    lines.map(({ powers }) => powers.scattering),
  );

export const dichroismOf = ({ lines }: experiment.Reply): CrossSections =>
  withSum(
    lines.map(({ powers }) => powers.dichroism[0]),
    lines.map(({ powers }) => powers.dichroism[1]),
  );

/** The estimates, and the warning if one misses the tolerance. */
export const accuracyOf = ({ problem, request, reply }: SolvedWaves): ReturnType<typeof verdictOn> =>
  verdictOn(reply.lines, problem, request.wavelengths, () => reply.obstacle);

function surfaceOf({ problem, request, reply: { lines, charge } }: SolvedWaves): SurfaceField {
  const surface = toSurface(lines.map((line) => line.enhancement));
  if (!charge) return surface;
  const [{ theta, phi }, wavelength] = [charge, request.wavelengths[charge.sample] as number];
  return {
    ...surface,
    charge: { wavelength, theta, phi, density: inConvention(problem.convention, unpackDoubles(charge.values)) },
  };
}

function fieldsOf(solved: SolvedWaves, peak: number): Partial<Fields> {
  const [{ problem, prepared, reply }, result] = [solved, {} as Partial<Fields>];
  const { lines } = reply;
  const unpacked = (both: Uint8Array[]) => both.map(unpackDoubles) as ElectricAndMagnetic;
  if (problem.probes) {
    Object.assign(
      result,
      toProbes(
        prepared,
        lines.map((line) => unpacked(line.fields)),
      ),
    );
    result.fieldErrorEstimate = lines.map((line) => line.fieldErrorEstimate);
  }
  if (problem.planes)
    result.planes = toPlanes(
      prepared,
      gridsOf(prepared, peak),
      reply.planes.map((plane) => plane.map(unpacked)),
    );
  if (problem.pattern) {
    const amplitudes = lines.map(({ pattern }) => unpackDoubles(pattern));
    result.pattern = toPattern(prepared, anglesOf(prepared), amplitudes);
    if (problem.pattern.mueller)
      Object.assign(
        result.pattern,
        toMatrices(
          problem,
          lines.map((line) => line.matrices),
        ),
      );
  }
  return problem.surface ? { ...result, surface: surfaceOf(solved) } : result;
}

/** The result that the user gets, apart from its `stats`. */
export function wavesResult(solved: SolvedWaves): Omit<Spectrum, "stats"> | Omit<EnergyLoss, "stats"> {
  const [{ problem, prepared, request, reply }, powers] = [solved, crossSectionsOf(solved.reply)];
  const absorbed = reply.lines.map((line) => line.powers.absorbed);
  // A T-matrix does not tell a core from its coatings, nor apart the particles that it holds together.
  const isApart = absorbed[0]?.length === prepared.names.length;
  const isBare = prepared.names.every((own) => own.length === 1);
  return {
    wavelengths: request.wavelengths,
    dimension: 3,
    ...(namedPowers(problem, powers, reply.shadow) as Pick<EnergyLoss, "loss" | "emission">),
    ...(problem.orientation && { dichroism: dichroismOf(reply) }),
    ...toMeasurements(
      problem,
      reply.lines.map((line) => line.powers.measured),
      powers.scattering,
    ),
    ...accuracyOf(solved),
    ...(isApart && (isBare ? absorptionShares(prepared.names, absorbed) : { absorptionByParticle: absorbed })),
    ...fieldsOf(solved, indexOfLargest(powers.extinction)),
  };
}
