/** The reach of a thunderstorm problem in space and time. */
import type { CheckedStorm, Coordinates } from "./keys.js";

export type Interval = [low: number, high: number];

export function wallsOf({ halfWidth: [x, y], height }: CheckedStorm): [Interval, Interval, Interval] {
  return [
    [-x, x],
    [-y, y],
    [0, height],
  ];
}

export const lastTime = ({ times }: CheckedStorm): number => Math.max(...times);

export function coordinateList(coordinates: Coordinates): number[] {
  if (typeof coordinates === "number") return [coordinates];
  if (!("count" in coordinates)) return [...coordinates];
  const { from, to, count } = coordinates;
  return Array.from({ length: count }, (_, i) => (i === count - 1 ? to : from + ((to - from) * i) / (count - 1)));
}
