import { ellipse, rectangle, type Scene, type View } from "../../output/scene/scene.js";
import type { Point } from "../../output/svg.js";
import { radiiOf } from "./extent.js";
import type { ThunderstormProblem } from "./schema.js";

type Current = NonNullable<ThunderstormProblem["generators"]>[number]["current"];

function kindOf(current: Current): string {
  const values = typeof current === "number" ? [current] : current.values;
  if (values.every((value) => value >= 0)) return "positive generator";
  return values.every((value) => value <= 0) ? "negative generator" : "alternating generator";
}

const boxAround = ([x, y]: Point, [a, b]: Point): Point[] => rectangle(x - a, x + a, y - b, y + b);

/** Clouds, sources and probes, from the side and from above, in km. With none of the first two, the box. */
export function sceneOf({
  halfWidth,
  height,
  clouds = [],
  generators = [],
  charges = [],
  probes = [],
}: ThunderstormProblem): Scene {
  const sources = [
    ...generators.map((generator) => ({ ...generator, name: kindOf(generator.current) })),
    ...charges.map((charge) => ({ ...charge, name: charge.charge < 0 ? "negative charge" : "positive charge" })),
  ].toSorted((a, b) => a.position[2] - b.position[2]);
  const view = (upward: 1 | 2): View => {
    const flat = (point: readonly [number, number, number]): Point => [point[0] / 1e3, point[upward] / 1e3];
    const box = boxAround(flat([0, 0, height / 2]), flat([...halfWidth, height / 2]));
    return {
      labels: ["x (km)", upward === 1 ? "y (km)" : "Height (km)"],
      patches: [
        ...(clouds.length + sources.length === 0 ? [{ name: "air", polygons: [box] }] : []),
        ...clouds.map(({ center, semiAxes, edge }) => ({
          name: "cloud",
          polygons: [(edge ? boxAround : ellipse)(flat(center), flat(semiAxes))],
        })),
        ...sources.map(({ name, position, radius }) => ({
          name,
          polygons: [ellipse(flat(position), flat(radiiOf(radius)))],
        })),
      ],
      probes: probes.map(flat),
    };
  };
  return { views: [view(2), view(1)] };
}
