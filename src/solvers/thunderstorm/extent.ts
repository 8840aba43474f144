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

type Triple = readonly [number, number, number];
type Radius = number | readonly [number, number];

/** Along x, y and z. */
export const radiiOf = (radius: Radius): [number, number, number] =>
  typeof radius === "number" ? [radius, radius, radius] : [radius[0], radius[0], radius[1]];

/** The generators and the charges, each with its path. */
export const sourcesOf = (problem: CheckedStorm): { path: [string, number]; position: Triple; radii: Triple }[] =>
  (["generators", "charges"] as const).flatMap((key) =>
    problem[key].map(({ position, radius }, i) => ({
      path: [key, i] as [string, number],
      position,
      radii: radiiOf(radius),
    })),
  );

export const lastTime = ({ times }: CheckedStorm): number => Math.max(...times);

export function coordinateList(coordinates: Coordinates): number[] {
  if (typeof coordinates === "number") return [coordinates];
  if (!("count" in coordinates)) return [...coordinates];
  const { from, to, count } = coordinates;
  return Array.from({ length: count }, (_, i) => (i === count - 1 ? to : from + ((to - from) * i) / (count - 1)));
}
