import { unpackDoubles } from "../../backend/packed.js";
import type { api } from "../../backend/wire.js";
import type { Vector } from "../../geometry/vector.js";
import type { MaterialFit } from "../../materials/poles.js";
import { sum } from "../../numerics/lists.js";
import type { Result, Stats } from "../../results.js";
import { rounded } from "../../wording.js";
import type { CrossSections } from "../scatter/result.js";
import type { Prepared } from "./request.js";

/** Energies per unit of angular frequency, over ε₀, at each wavelength. They hold for a nonlinear current too. */
export interface PulseSpectra {
  /** What a plane wave carries through unit area, or what the dipole would radiate with no particles. */
  incident: number[];
  /** The scattered field's for a plane wave, and the whole field's for a dipole. */
  radiated: number[];
  /** As [probe][wavelength]: the magnitude of ∫ E e^{−jωt} dt. */
  field: number[][];
}

/** The total field on a rectangular grid, at some times. */
export interface Snapshots {
  /** The plane's axes are the other two, in the order x, y, z. */
  normal: "x" | "y" | "z";
  offset: number;
  axes: [number[], number[]];
  times: number[];
  /** Per time: Ex, Ey, Ez at each point, the second axis fastest. */
  field: Float64Array[];
}

/** `iterations` are the time steps, and `unknowns` the field values on all grids. */
export interface TransientStats extends Stats {
  cellSize: number;
  timeStep: number;
}

/**
 * Lengths are in nm and times in fs, unless `units` is "natural".
 * A plane wave has cross sections and a dipole has `decayRate`, if the pulse covers all the wavelengths.
 */
export interface Transient extends Result, Partial<CrossSections> {
  scheme: "stable" | "published";
  units: "optical" | "natural";
  /** Every step, from 0. */
  times: Float64Array;
  /** The time by which a plane wave's pulse lags at the origin. It is 0 for a dipole. */
  delay: number;
  probes: Vector[];
  /** Per probe: the total Ex, Ey, Ez at each time. */
  field: Float64Array[];
  /** Inside the particles at each time, over ε₀. It includes that of their currents. */
  energy: Float64Array;
  /** Whether the pulse had passed and the field had died away, at least at the wavelengths. Spectra need that. */
  diedAway: boolean;
  /** Empty if none were asked for. */
  wavelengths: number[];
  /** The absorption, or the nonradiative decay rate, as [wavelength][particle]. */
  absorptionByParticle?: number[][];
  /** Per wavelength, over the rate of the same dipole in the medium alone. */
  decayRate?: { total: number[]; radiative: number[]; nonradiative: number[] };
  /** With `tolerance`: per wavelength, the relative error of the cross sections or decay rates, as in `scatter`. */
  errorEstimate?: number[];
  /** With `tolerance`: whether every estimate meets it. */
  converged?: boolean;
  spectra?: PulseSpectra;
  snapshots?: Snapshots;
  fits: MaterialFit[];
  stats: TransientStats;
}

function spectraOf({ problem, scales, light }: Prepared, { report }: api.TransientReply): Partial<Transient> {
  const perFrequency = (value: number): number => (value * scales.index ** 2) / (Math.PI * scales.speed);
  const spectra = {
    incident: light.spectrum.map(perFrequency),
    radiated: report.radiated.map(perFrequency),
    field: report.probeSpectra.map((values) => values.map((value) => value / scales.speed)),
  };
  if (!light.coversAll) return { spectra };
  const absorptionByParticle = light.spectrum.map((incident, i) =>
    report.absorbed.map((own) => (own[i] ?? 0) / incident),
  );
  const absorbed = absorptionByParticle.map(sum);
  const radiated = light.spectrum.map((incident, i) => (report.radiated[i] ?? 0) / incident);
  const both = absorbed.map((value, i) => value + (radiated[i] ?? 0));
  return problem.source.kind === "dipole"
    ? { spectra, absorptionByParticle, decayRate: { total: both, radiative: radiated, nonradiative: absorbed } }
    : { spectra, absorptionByParticle, absorption: absorbed, scattering: radiated, extinction: both };
}

function lingering({ problem, wavelengths }: Prepared, remainder: number): string[] {
  const isOpenEnded = problem.steps === undefined && problem.duration === undefined;
  if (remainder <= problem.decay || (wavelengths.length === 0 && !isOpenEnded)) return [];
  const state = remainder >= 1 ? "the pulse had not passed" : `its energy was ${rounded(remainder, 2)} of the peak`;
  const remedy = isOpenEnded
    ? "A resonance without loss or a static field outlasts the run: add some loss, or give a longer duration."
    : "Run for longer, or leave duration and steps out.";
  return [
    `The field had not died away at the end: ${state}.${wavelengths.length > 0 ? " So the spectra are cut short." : ""} ${remedy}`,
  ];
}

export const missedSnapshots = (count: number): string =>
  `The run ended before ${count} of the snapshots. Give more steps, or earlier times.`;

export function toTransient(
  prepared: Prepared,
  solved: api.TransientReply,
  stats: Pick<Stats, "backend" | "seconds">,
): Transient {
  const { problem, scales, light, view, wavelengths, fits, cellSize } = prepared;
  const { report } = solved;
  const timeStep = report.timeStep / scales.speed;
  const energy = unpackDoubles(solved.energy).map((value) => value * scales.index ** 2);
  const missed = (view?.times.length ?? 0) - report.snapshotSteps.length;
  const { emitter } = light.source;
  return {
    scheme: problem.scheme,
    units: problem.units,
    times: energy.map((_, step) => step * timeStep),
    delay: "wave" in emitter ? emitter.wave.delay / scales.speed : 0,
    probes: problem.probes,
    field: solved.probes.map(unpackDoubles),
    energy,
    diedAway: report.remainder <= problem.decay,
    wavelengths,
    ...(wavelengths.length > 0 && spectraOf(prepared, solved)),
    ...(view && {
      snapshots: {
        ...view,
        times: report.snapshotSteps.map((step) => step * timeStep),
        field: solved.snapshots.map(unpackDoubles),
      },
    }),
    fits,
    warnings: [
      ...prepared.warnings,
      ...report.warnings,
      ...lingering(prepared, report.remainder),
      ...(missed > 0 ? [missedSnapshots(missed)] : []),
    ],
    stats: { ...stats, unknowns: report.unknowns, iterations: energy.length - 1, cellSize, timeStep },
  };
}
