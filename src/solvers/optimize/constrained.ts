import { dot, filled, plus, type Vector } from "./algebra.js";

/** Values that must all be at most 0, at a point of the unit box. */
export type Limits = (point: Vector) => Vector;

const DIFFERENCE_STEP = 1e-7;
/** Aiming this far inside a limit keeps round-off from breaking it. */
const MARGIN = 1e-11;
const MOST_LINEARISATIONS = 8;
const MOST_SWEEPS = 40;

export const intoBox = (point: Vector): number[] => point.map((x) => Math.min(1, Math.max(0, x)));

/** normal · x ≤ offset */
interface Wall {
  normal: Vector;
  offset: number;
}

function tangentWalls(limits: Limits, point: Vector): Wall[] {
  const values = limits(point);
  const slopes = point.map((x, i) => {
    const step = x > 0.5 ? -DIFFERENCE_STEP : DIFFERENCE_STEP;
    return plus(limits(point.with(i, x + step)), -1, values).map((change) => change / step);
  });
  return values.flatMap((value, k) => {
    const normal = slopes.map((slope) => slope[k] as number);
    const length = Math.sqrt(dot(normal, normal));
    return length > 0 && length < Infinity ? [{ normal, offset: dot(normal, point) - value - MARGIN * length }] : [];
  });
}

/** Hildreth's method: each wall in turn pushes just hard enough, and never pulls. */
function pushInside(free: Vector, walls: Wall[], inverse: (v: Vector) => Vector): number[] {
  const [forces, responses] = [walls.map(() => 0), [] as Vector[]];
  let point = free;
  for (let sweep = 0, moved = true; moved && sweep < MOST_SWEEPS; sweep++) {
    moved = false;
    for (const [k, { normal, offset }] of walls.entries()) {
      const [excess, force] = [dot(normal, point) - offset, forces[k] as number];
      if (excess <= 0 && force === 0) continue;
      const response = responses[k] ?? inverse(normal);
      const change = Math.max(-force, excess / dot(normal, response));
      [responses[k], forces[k], point] = [response, force + change, plus(point, -change, response)];
      moved ||= Math.abs(excess) > 1e-14;
    }
  }
  return intoBox(point);
}

/**
 * The point nearest to `free` in the unit box and within `limits`, in the metric whose inverse is `inverse`.
 * The limits are linearised, so the point may still break one that is far from linear.
 */
export function nearestAllowed(free: Vector, limits: Limits, inverse = (v: Vector): Vector => v): number[] {
  const box = free.flatMap((_, i) =>
    [1, -1].map((sign) => ({ normal: filled(free.length, (j) => (j === i ? sign : 0)), offset: Math.max(0, sign) })),
  );
  let point = pushInside(free, box, inverse);
  for (let round = 0; round < MOST_LINEARISATIONS && limits(point).some((value) => value > 0); round++) {
    // Later rounds only mend what curvature left over, which converges where starting afresh might cycle.
    point = pushInside(round < 2 ? free : point, [...box, ...tangentWalls(limits, point)], inverse);
  }
  return point;
}
