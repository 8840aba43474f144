/** The outlines of inclusions, for drawing. */

import { halfSizes, reach } from "../../geometry/shape.js";
import { evenlySpaced } from "../../numerics/lists.js";
import { shiftsInto, shortestBasis, stepsAround } from "../../output/scene/copies.js";
import { ellipse, rectangle } from "../../output/scene/scene.js";
import type { Cut, Segment } from "../../output/scene/section.js";
import type { Point } from "../../output/svg.js";
import { facesOf, latticeOf, type Placed, placeInclusions, turned } from "./pattern.js";
import type { CheckedProblem } from "./schema.js";

/** The depths at which a body with curved sides is drawn. */
const LEVELS = 33;

/** The depths below its layer's top that show its shape, from its top to its bottom. They crowd toward the poles. */
export function levelsOf({ solid, centre }: Placed, thickness: number): number[] {
  const [top, bottom] =
    solid.kind === "round"
      ? [centre[2] - reach(solid.shape, [0, 0, -1]), centre[2] + reach(solid.shape, [0, 0, 1])]
      : [0, thickness];
  return evenlySpaced(0, Math.PI, LEVELS).map((angle) => top + ((bottom - top) * (1 - Math.cos(angle))) / 2);
}

/** Its outline at such a depth, and that of a ring's hole. A ridge reaches so far along y. */
export function outlinesAt(
  { solid, centre, rotation }: Placed,
  depth: number,
  thickness: number,
  length: number,
): Point[][] {
  const between = (top: number, bottom: number): number => top + ((bottom - top) * depth) / thickness;
  const placed = (outline: Point[]): Point[] =>
    outline.map((point) => turned(point, rotation)).map(([x, y]) => [centre[0] + x, centre[1] + y]);
  if (solid.kind === "ridge") {
    const [[a, b], [c, d]] = solid.sides;
    return [placed(rectangle(between(a, c), between(b, d), -length, length))];
  }
  if (solid.kind === "polygon") {
    const [top, bottom] = solid.vertices;
    return [
      placed(top.map((vertex, i) => vertex.map((part, axis) => between(part, bottom[i]?.[axis] as number)) as Point)),
    ];
  }
  const [a, b, c = 1] =
    solid.kind === "round" ? halfSizes({ ...solid.shape, ...("dome" in solid.shape && { dome: 1 }) }) : solid.semiAxes;
  const scales =
    solid.kind === "round"
      ? [Math.sqrt(Math.max(0, 1 - ((depth - centre[2]) / c) ** 2))]
      : [1, solid.hole].filter(Boolean).map((share) => share * between(...solid.scales));
  return scales.map((scale) => placed(ellipse([0, 0], [a * scale, b * scale])));
}

/** How far its outline reaches from its centre along x or y. */
export function roomOf(body: Placed, thickness: number): number {
  const points = levelsOf(body, thickness).flatMap((depth) => outlinesAt(body, depth, thickness, 0).flat());
  return points.reduce((most, [x, y]) => Math.max(most, Math.abs(x - body.centre[0]), Math.abs(y - body.centre[1])), 0);
}

const sidesOf = (outline: Point[]): Segment[] => outline.map((point, i) => [outline.at(i - 1) as Point, point]);

/** Where an upright plane cuts a body, from where it cuts the outlines at each level. */
function upright(levels: number[], outlines: Point[][][], { normal, offset }: Cut): Segment[] {
  const crossings = outlines.map((level) =>
    level
      .flatMap(sidesOf)
      .flatMap(([from, to]) => {
        const [u, v] = [from, to].map((point) => (point[normal] as number) - offset) as Point;
        return u > 0 === v > 0
          ? []
          : (from[1 - normal] as number) + (((to[1 - normal] as number) - (from[1 - normal] as number)) * u) / (u - v);
      })
      .sort((a, b) => a - b),
  );
  return crossings.flatMap((own, i) => {
    const [above, below, depth] = [crossings[i - 1], crossings[i + 1], levels[i] as number];
    const walls =
      above?.length === own.length
        ? own.map(
            (x, j): Segment => [
              [above[j] as number, levels[i - 1] as number],
              [x, depth],
            ],
          )
        : [];
    const isEnd = above?.length !== own.length || below?.length !== own.length;
    const faces = own.flatMap((x, j): Segment[] =>
      isEnd && j % 2 === 1
        ? [
            [
              [own[j - 1] as number, depth],
              [x, depth],
            ],
          ]
        : [],
    );
    return [...walls, ...faces];
  });
}

/** Where a plane cuts the inclusions and the faces of the layers. */
export function stackSection({ period, layers }: CheckedProblem, cut: Cut): Segment[] {
  const [{ normal, offset, window }, faces, [a, b]] = [cut, facesOf(layers), latticeOf(period)];
  const [xs, ys] = [...window].toSpliced(normal, 0, [offset, offset]) as [Point, Point];
  const [[x, y], half] = [
    [xs, ys].map(([from, to]) => (from + to) / 2) as Point,
    Math.max(xs[1] - xs[0], ys[1] - ys[0]) / 2,
  ];
  const inclusions = placeInclusions({ period, layers }).flatMap((bodies, layer) =>
    bodies.flatMap((body) => {
      const [top, thickness, first] = [faces[layer] as number, layers[layer]?.thickness as number, a as Point];
      const [room, levels] = [half + roomOf(body, thickness), levelsOf(body, thickness)];
      const step = Math.max(Math.abs(first[0]), Math.abs(b?.[0] ?? 0));
      const shifts =
        b && body.solid.kind !== "ridge"
          ? shiftsInto(shortestBasis(first, b), [body.centre[0] - x, body.centre[1] - y], room)
          : stepsAround((x - body.centre[0]) / step, room / step).map((m): Point => [m * step, y]);
      return shifts.flatMap(([u, v]) => {
        const copy: Placed = { ...body, centre: [body.centre[0] + u, body.centre[1] + v, body.centre[2]] };
        const at = (depth: number): Point[][] => outlinesAt(copy, depth, thickness, 2 * room);
        if (normal < 2)
          return upright(
            levels.map((depth) => top + depth),
            levels.map(at),
            cut,
          );
        const isLevel = offset - top >= (levels[0] as number) && offset - top <= (levels.at(-1) as number);
        return isLevel ? at(offset - top).flatMap(sidesOf) : [];
      });
    }),
  );
  const level = normal < 2 ? faces.filter((depth) => depth > window[1][0] && depth < window[1][1]) : [];
  return [
    ...level.map(
      (depth): Segment => [
        [window[0][0], depth],
        [window[0][1], depth],
      ],
    ),
    ...inclusions,
  ];
}
