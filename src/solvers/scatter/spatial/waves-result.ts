/** Turns the reply of the kernel "experiment.solve" into a result. */

import { unpackDoubles } from "../../../backend/packed.js";
import type { experiment } from "../../../backend/wire.js";
import { indexOfLargest, sum } from "../../../numerics/lists.js";
import { absorptionShares, verdictOn, withEfficiency } from "../powers.js";
import type { CrossSections, EnergyLoss, Fields, Measurements, Spectrum, SurfaceField } from "../result.js";
import { anglesOf, type ElectricAndMagnetic, gridsOf, toPattern, toPlanes, toProbes, toSurface } from "./fields.js";
import type { PreparedProblem } from "./request.js";
import type { Experiment } from "./schema.js";

export interface SolvedWaves {
  problem: Experiment;
  prepared: PreparedProblem;
  request: Omit<experiment.Problem, "memoryLimit">;
  reply: experiment.Reply;
}

const withSum = (absorption: number[], scattering: number[]): CrossSections => ({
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

function measurements({ problem, reply }: SolvedWaves): Measurements {
  const all = reply.lines.map((line) => line.powers);
  const shares = (kind: 0 | 1): number[][] => all.map(({ multipoles }) => multipoles.map((pair) => pair[kind]));
  return {
    ...(problem.orientation && { dichroism: dichroismOf(reply) }),
    ...(problem.multipoles && { multipoles: { electric: shares(0), magnetic: shares(1) } }),
    ...(problem.force && { force: all.map(({ force }) => force), torque: all.map(({ torque }) => torque) }),
    ...(problem.asymmetry && { asymmetry: all.map((one) => one.scattering && one.forwardScattering / one.scattering) }),
    ...(problem.backscattering && { backscattering: all.map(({ backscattering }) => backscattering) }),
  };
}

/** Conjugates pairs of [re, im] if the problem's convention asks for it. */
const inConvention = ({ convention }: Experiment, bytes: Uint8Array): Float64Array =>
  unpackDoubles(bytes).map((value, i) => (convention === "physics" && i % 2 === 1 ? -value : value));

function surfaceOf({ problem, request, reply: { lines, charge } }: SolvedWaves): SurfaceField {
  const surface = toSurface(lines.map((line) => line.enhancement));
  if (!charge) return surface;
  const [{ theta, phi }, wavelength] = [charge, request.wavelengths[charge.sample] as number];
  return { ...surface, charge: { wavelength, theta, phi, density: inConvention(problem, charge.values) } };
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
    if (problem.pattern.mueller) {
      result.pattern.amplitudeMatrix = lines.map((line) => inConvention(problem, line.amplitudeMatrices));
      result.pattern.mueller = lines.map((line) => unpackDoubles(line.muellerMatrices));
    }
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
    ...("energy" in problem.light
      ? { loss: powers.extinction, emission: powers.scattering }
      : withEfficiency(powers, reply.shadow)),
    ...measurements(solved),
    ...accuracyOf(solved),
    ...(isApart && (isBare ? absorptionShares(prepared.names, absorbed) : { absorptionByParticle: absorbed })),
    ...fieldsOf(solved, indexOfLargest(powers.extinction)),
  };
}
