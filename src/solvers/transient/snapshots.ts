import { invalid, OseenError } from "../../errors.js";
import { cornersOf, viewAround } from "../../geometry/bounds.js";
import { AXES, byAxis, dot, type Vector } from "../../geometry/vector.js";
import { evenlySpaced } from "../../numerics/lists.js";
import type { Setting } from "./materials.js";
import { mainPart } from "./source.js";

const MOST_POINTS = 250_000;
/** Points times snapshots. */
const MOST_VALUES = 20_000_000;

/** The plane of the snapshots, and their times in the kernel's unit. */
export interface View {
  normal: "x" | "y" | "z";
  offset: number;
  axes: [number[], number[]];
  times: number[];
}

/** Times at which the pulse is among the particles. */
function passage({ problem, light: { source }, scales }: Setting, count: number): number[] {
  const { emitter } = source;
  const lags = problem.particles.map(({ center = [0, 0, 0] }) =>
    "wave" in emitter
      ? emitter.wave.delay + dot(emitter.wave.direction, center)
      : Math.hypot(...byAxis((axis) => center[axis] - emitter.dipole.position[axis])),
  );
  const [early, late] = mainPart(source);
  const last = Math.min(late + Math.max(...lags), (problem.duration ?? Number.POSITIVE_INFINITY) * scales.speed);
  const first = Math.max(0, Math.min(early + Math.min(...lags), (last * count) / (count + 1)));
  return count === 1 ? [(first + last) / 2] : evenlySpaced(first, last, count);
}

/** @throws {OseenError} `TOO_LARGE`; `INVALID_INPUT` for a time after the end. */
export function viewOf(setting: Setting): View | undefined {
  const { snapshots, particles, source, duration = Number.POSITIVE_INFINITY } = setting.problem;
  if (!snapshots) return undefined;
  const { normal, range, count, times: given } = snapshots;
  const late = Array.isArray(given) ? given.findIndex((time) => time > duration) : -1;
  if (late >= 0) {
    const fault = `snapshots.times[${late}] is after the duration of ${duration}${setting.scales.timeName}.`;
    throw invalid(`${fault} Leave it out, or run for longer.`);
  }
  const times = Array.isArray(given)
    ? given.toSorted((a, b) => a - b).map((time) => time * setting.scales.speed)
    : passage(setting, given);
  const points = count[0] * count[1];
  if (points > MOST_POINTS || points * times.length > MOST_VALUES) {
    const fault = `snapshots have ${points} points at ${times.length} times, but the limits are ${MOST_POINTS} points`;
    throw new OseenError("TOO_LARGE", `${fault} and ${MOST_VALUES} in all. Lower their count, or ask for fewer times.`);
  }
  const across = AXES.indexOf(normal);
  const around =
    range ?? viewAround([...particles.flatMap(cornersOf), ...("position" in source ? [source.position] : [])], across);
  const along = (i: 0 | 1): number[] => evenlySpaced(...(around[i] as [number, number]), count[i]);
  return { normal, offset: snapshots.offset ?? particles[0]?.center?.[across] ?? 0, axes: [along(0), along(1)], times };
}

/** The second axis runs fastest. */
export const pointsOf = ({ normal, offset, axes }: View): Vector[] =>
  axes[0].flatMap((u) => axes[1].map((v) => [u, v].toSpliced(AXES.indexOf(normal), 0, offset) as Vector));
