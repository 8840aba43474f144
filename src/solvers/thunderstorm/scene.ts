import { ellipse, type Scene, type View } from "../../output/scene/scene.js";
import type { Point } from "../../output/svg.js";
import type { ThunderstormProblem } from "./schema.js";

type Current = ThunderstormProblem["generators"][number]["current"];

function kindOf(current: Current): string {
  const values = typeof current === "number" ? [current] : current.values;
  if (values.every((value) => value >= 0)) return "positive generator";
  return values.every((value) => value <= 0) ? "negative generator" : "alternating generator";
}

/** Clouds, generators and probes, from the side and from above, in km. With none of the first two, the box. */
export function sceneOf({ halfWidth, height, clouds = [], generators, probes = [] }: ThunderstormProblem): Scene {
  const view = (upward: 1 | 2): View => {
    const flat = (point: readonly [number, number, number]): Point => [point[0] / 1e3, point[upward] / 1e3];
    const [[x, top], low] = [flat([halfWidth[0], halfWidth[1], height]), upward === 1 ? -1 : 0];
    const box: Point[] = [
      [-x, low * top],
      [x, low * top],
      [x, top],
      [-x, top],
    ];
    return {
      labels: ["x (km)", upward === 1 ? "y (km)" : "Height (km)"],
      patches: [
        ...(clouds.length + generators.length === 0 ? [{ name: "air", polygons: [box] }] : []),
        ...clouds.map(({ center, semiAxes }) => ({ name: "cloud", polygons: [ellipse(flat(center), flat(semiAxes))] })),
        ...generators
          .toSorted((a, b) => a.position[2] - b.position[2])
          .map(({ position, radius, current }) => ({
            name: kindOf(current),
            polygons: [ellipse(flat(position), flat([radius, radius, radius]))],
          })),
      ],
      probes: probes.map(flat),
    };
  };
  return { views: [view(2), view(1)] };
}
