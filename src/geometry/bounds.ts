import { type Frame, turnedFrame } from "./frame.js";
import type { Particle } from "./particle.js";
import { halfSizes } from "./shape.js";
import { byAxis, dot, type Vector } from "./vector.js";

/** Of a view around the particles, over their largest width. */
const MARGIN = 0.35;

/** The box around a particle and its coatings, along the particle's own axes. */
export interface OwnBox {
  centre: Vector;
  axes: Frame;
  halves: Vector;
}

export function ownBox(particle: Particle): OwnBox {
  const { center = [0, 0, 0], rotation = [0, 0, 0], coatings = [] } = particle;
  const [half, coating] = [halfSizes(particle), coatings.reduce((sum, { thickness }) => sum + thickness, 0)];
  const axes = turnedFrame(particle.shape === "sphere" ? [0, 0, 0] : rotation);
  return { centre: center, axes, halves: byAxis((axis) => half[axis] + coating) };
}

/** How far the box reaches from its centre along a unit vector. */
export const reachAlong = ({ axes, halves }: OwnBox, direction: Vector): number =>
  axes.reduce((sum, own, i) => sum + Math.abs(dot(own, direction)) * (halves[i] as number), 0);

/** The lowest and the highest corner of a box around some points. */
export function boxAround(points: Vector[]): [Vector, Vector] {
  const extreme = (pick: (a: number, b: number) => number): Vector =>
    points.reduce((a, b) => byAxis((axis) => pick(a[axis], b[axis])));
  return [extreme(Math.min), extreme(Math.max)];
}

/** Two opposite corners of a box around a particle, along the fixed axes. */
export function cornersOf(particle: Particle): Vector[] {
  const box = ownBox(particle);
  const reach = byAxis((axis) =>
    reachAlong(
      box,
      byAxis((other) => Number(other === axis)),
    ),
  );
  return [-1, 1].map((sign) => byAxis((axis) => box.centre[axis] + sign * reach[axis]));
}

/** The intervals that show some points and a margin, along the two axes other than `normal`. */
export function viewAround(points: Vector[], normal: number): [number, number][] {
  const [low, high] = boxAround(points);
  const margin = MARGIN * Math.max(...byAxis((axis) => high[axis] - low[axis]));
  return ([0, 1, 2] as const)
    .filter((axis) => axis !== normal)
    .map((axis) => [low[axis] - margin, high[axis] + margin]);
}
