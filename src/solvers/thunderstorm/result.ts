import { unpackDoubles } from "../../backend/packed.js";
import type { api, atmosphere } from "../../backend/wire.js";
import type { Result } from "../../results.js";
import { rounded } from "../../wording.js";
import type { StormRequest } from "./request.js";

export type Vector = [x: number, y: number, z: number];

/** When and where the field first reaches `breakdownField`. */
export interface StormBreakdown {
  time: number;
  position: Vector;
  /** Of the time, relative. It is null for the published scheme. */
  errorEstimate: number | null;
}

/** One discharge of lightning. */
export interface Flash {
  time: number;
  /** The two ends of each arc, in the order in which the arcs broke down. */
  channel: [Vector, Vector][];
  /** All positive charge that changed its place, in C. */
  charge: number;
  /** The net charge that entered the ground, in C. It is 0 for a flash that stays in the air. */
  groundCharge: number;
  /** The fall in stored energy, in J. */
  energy: number;
  /** The step in the field at each probe, in V/m. */
  fieldChange: Vector[];
}

/** Readings of the probes. */
export interface StormHistory {
  times: number[];
  /** In V, by time and probe. */
  potential: number[][];
  /** E = −∇V in V/m, by time and probe. */
  field: Vector[][];
}

/** Potential and field on one of the problem's `grids`. */
export interface StormGrid {
  time: number;
  x: number[];
  y: number[];
  z: number[];
  /** One value a point, with z fastest and x slowest. */
  potential: Float64Array;
  /** Ex, Ey and Ez of each point. */
  field: Float64Array;
  /** In C/m³, one value a point. */
  chargeDensity: Float64Array;
}

/** The result of `thunderstorm`. All values are in SI units. */
export interface Storm extends Result, StormHistory {
  /** In C/m³, by time and probe. `tolerance` does not govern it. */
  chargeDensity: number[][];
  /** The conduction current into the ground in A, by time. That of the fair weather is counted within the box. */
  groundCurrent: number[];
  /** The same into the ionosphere. It is null for the published scheme, whose ringing there would swamp it. */
  ionosphereCurrent: (number | null)[];
  /** Of both currents, relative to the generators' and the fair weather's together. `tolerance` does not govern it. */
  currentErrorEstimate: (number | null)[];
  /** It is null if the field never reaches `breakdownField`, or none is given. */
  breakdown: StormBreakdown | null;
  flashes: Flash[];
  /** The length of the arcs around the generators, if lightning was asked for. */
  lightningSpacing?: number;
  /** Present if the problem asks for it. A flash appears twice, as the state before it and the state after. */
  history?: StormHistory;
  grids: StormGrid[];
  /**
   * By time, the largest relative error of the potentials and fields. It is null where no accuracy is
   * claimed: for the published scheme, and from the first flash on.
   */
  errorEstimate: (number | null)[];
  /** False if a claimed accuracy misses the tolerance. */
  converged: boolean;
}

function readings(times: readonly number[], samples: atmosphere.Report["probes"]): StormHistory {
  return {
    times: [...times],
    potential: samples.map((probes) => probes.map(([potential]) => potential)),
    field: samples.map((probes) => probes.map(([, ...field]) => field)),
  };
}

function wallWarnings(
  tolerance: number,
  { wallEffect, errorEstimate, currentErrorEstimate }: atmosphere.Report,
): string[] {
  if (!wallEffect) return [];
  const matters = (change: number, estimates: (number | null)[]): boolean =>
    change > tolerance && estimates.every((estimate) => change > (estimate ?? 0));
  const sizes = [
    matters(wallEffect.probes, errorEstimate) &&
      `a probe's potential or field by ${rounded(100 * wallEffect.probes, 2)} %`,
    matters(wallEffect.currents, currentErrorEstimate) && `the currents by ${rounded(wallEffect.amperes, 2)} A`,
  ]
    .filter(Boolean)
    .join(", and ");
  if (!sizes) return [];
  return [`The side walls change ${sizes}. Set sides to "open" for open air, or to "fixed" if the walls are meant.`];
}

function warningsOf({ lightning, tolerance }: StormRequest, report: atmosphere.Report): string[] {
  const { obstacle, breakdown, errorEstimate } = report;
  const warnings: string[] = [];
  if (obstacle) {
    const worst = Math.max(...[...errorEstimate, breakdown?.errorEstimate].map((estimate) => estimate ?? 0));
    warnings.push(
      `The tolerance ${tolerance} is missed: ${obstacle}. The largest error estimate is ${worst.toExponential(1)}.`,
    );
  }
  warnings.push(...wallWarnings(tolerance, report));
  if (!breakdown) return warnings;
  const when = `${rounded(breakdown.time, 4)} s`;
  warnings.push(
    lightning
      ? `From the first flash at ${when} on, results depend on the ${rounded(lightning.spacing)} m arcs and have no error estimate.`
      : `The field reaches breakdownField at ${when}. Without lightning, later results ignore that.`,
  );
  return warnings;
}

export function toStorm(request: StormRequest, { report, grids }: api.StormReply): Omit<Storm, "stats"> {
  const { breakdown, flashes, errorEstimate, currents, history } = report;
  return {
    ...readings(request.times, report.probes),
    chargeDensity: report.chargeDensity,
    groundCurrent: currents.map(([ground]) => ground),
    ionosphereCurrent: currents.map(([, ionosphere]) => (request.published ? null : ionosphere)),
    currentErrorEstimate: report.currentErrorEstimate,
    breakdown,
    flashes,
    ...(request.lightning && { lightningSpacing: request.lightning.spacing }),
    ...(history.length > 0 && {
      history: readings(
        history.map(([time]) => time),
        history.map(([, probes]) => probes),
      ),
    }),
    grids: request.grids.map(({ time, coordinates: [x, y, z] }, i) => {
      const { potential, field, chargeDensity } = grids[i] as api.StormReply["grids"][number];
      return {
        time,
        x,
        y,
        z,
        potential: unpackDoubles(potential),
        field: unpackDoubles(field),
        chargeDensity: unpackDoubles(chargeDensity),
      };
    }),
    errorEstimate,
    converged: report.obstacle === null,
    warnings: warningsOf(request, report),
  };
}
