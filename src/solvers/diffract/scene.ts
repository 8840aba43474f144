/** A stack from the side, and its lattice from above. */

import { reach as ownReach } from "../../geometry/shape.js";
import { radians, type Vector } from "../../geometry/vector.js";
import { MOST_STEPS, shiftsInto, shortestBasis, stepsAround } from "../../output/scene/copies.js";
import { materialNamer, outlineOf, type Patch, type Scene, type View } from "../../output/scene/scene.js";
import type { Point } from "../../output/svg.js";
import { rounded } from "../../wording.js";
import { isRound, latticeOf, type Placed, placeInclusions } from "./pattern.js";
import { type DiffractProblem, diffractSchema } from "./schema.js";

/** Cells across a view. */
const CELLS = 2.4;
/** The least height of a view that stands beside another, and the most of any, over its width. */
const [LOWEST, TALLEST] = [0.8, 1.5];
/** A flat layer is drawn at most this share of the view's width thick, and a stack of them at least that. */
const [THICKEST, THINNEST_STACK] = [0.4, 0.15];

const rectangle = (x1: number, x2: number, y1: number, y2: number): Point[] => [
  [x1, y1],
  [x2, y1],
  [x2, y2],
  [x1, y2],
];

function reach({ shape, rotation }: Placed, [x, y, z]: Vector): number {
  const [cosine, sine] = [Math.cos(rotation), Math.sin(rotation)];
  return ownReach(shape, [x * cosine + y * sine, y * cosine - x * sine, z]);
}

function fromSide(body: Placed, shift: number, top: number, thickness: number): Point[] {
  const x = body.centre[0] + shift;
  if (isRound(body.shape)) {
    const poles: Point[] = [-1, 1].map((z) => [0, z]);
    return outlineOf([x, top + body.centre[2]], ([c, s]) => reach(body, [c, 0, s]), poles);
  }
  const half = reach(body, [1, 0, 0]);
  return rectangle(x - half, x + half, top, top + thickness);
}

function fromAbove(body: Placed, [x, y]: Point, width: number): Point[] {
  const centre: Point = [body.centre[0] + x, body.centre[1] + y];
  if (body.shape.shape === "ridge")
    return rectangle(centre[0] - body.shape.width / 2, centre[0] + body.shape.width / 2, -width, width);
  const sides = [0, 1, 2, 3]
    .map((i) => body.rotation + (i * Math.PI) / 2)
    .map((a): Point => [Math.cos(a), Math.sin(a)]);
  return outlineOf(centre, ([c, s]) => reach(body, [c, s, 0]), sides);
}

export function sceneOf({ period, layers, above, below, light }: Omit<DiffractProblem, "wavelengths">): Scene {
  const nameOf = materialNamer();
  const bodies = placeInclusions({ period, layers: diffractSchema.shape.layers.parse(layers) });
  const given = latticeOf(period);
  const [a, b] = given[0] && given[1] ? shortestBasis(given[0], given[1]) : given;
  const thicknesses = layers.map(({ thickness }) => thickness).filter(Boolean);
  const typical = thicknesses.toSorted((p, q) => p - q)[(thicknesses.length - 1) >> 1] ?? 1;
  const lengths = [a, b].flatMap((vector) => (vector ? [Math.hypot(...vector)] : []));
  const usualWidth = a ? CELLS * Math.max(...lengths) : typical * (thicknesses.length + 4);
  const drawn = layers.map(({ thickness, inclusions }) =>
    inclusions?.length || thickness === 0
      ? thickness
      : Math.min(THICKEST * usualWidth, Math.max(thickness, (THINNEST_STACK * usualWidth) / (layers.length + 8))),
  );
  const sums = (parts: number[]): number[] => {
    const totals = [0];
    for (const part of parts) totals.push((totals.at(-1) as number) + part);
    return totals;
  };
  const [tops, depths] = [sums(drawn), sums(layers.map(({ thickness }) => thickness))];
  const bottom = tops.at(-1) as number;
  // A deep stack shows more cells, but no more than are drawn.
  const width = Math.min(Math.max(usualWidth, bottom / TALLEST), 1.2 * MOST_STEPS * Math.min(...lengths));
  const [left, right, sky] = [-width / 2, width / 2, -0.25 * width];
  const roomFor = (body: Placed, half: number): number =>
    body.shape.shape === "ridge" ? width : half + Math.max(reach(body, [1, 0, 0]), reach(body, [0, 1, 0]));
  const inclusions = (outlines: (body: Placed, layer: number) => Point[][]): Patch[] =>
    bodies.flatMap((list, i) =>
      list.map((body, j) => ({ name: nameOf(layers[i]?.inclusions?.[j]?.material), polygons: outlines(body, i) })),
    );

  const [theta, phi] = [radians(light?.theta ?? 0), radians(light?.phi ?? 0)];
  const step = Math.abs(a?.[0] ?? width);
  const row = (body: Placed): number[] =>
    stepsAround(-body.centre[0] / step, roomFor(body, right) / step).map((m) => m * step);
  const side: View = {
    labels: [a ? "x (nm)" : "", "Depth (nm)"],
    window: [
      [left, right],
      [Math.max(bottom + 0.15 * width, b ? sky + LOWEST * width : 0), sky],
    ],
    ticks: tops.map((top, i) => [top, rounded(depths[i] as number, (depths[i] as number) < 1000 ? 3 : 6)]),
    light: [Math.sin(theta) * Math.cos(phi), Math.cos(theta)],
    patches: [
      ...layers.map(({ material }, i) => ({
        name: nameOf(material),
        polygons: [rectangle(-width, width, tops[i] as number, tops[i + 1] as number)],
      })),
      { name: nameOf(below), polygons: [rectangle(-width, width, bottom, bottom + width)] },
      ...inclusions((body, i) =>
        row(body).map((shift) => fromSide(body, shift, tops[i] as number, drawn[i] as number)),
      ),
    ],
  };
  if (!a || !b) return { views: [side], ground: nameOf(above) };
  const half = Math.min(usualWidth, width) / 2;
  const shifts = (body: Placed): Point[] => shiftsInto([a, b], [body.centre[0], body.centre[1]], roomFor(body, half));
  const plan: View = {
    labels: ["x (nm)", "y (nm)"],
    window: [
      [-half, half],
      [-half, half],
    ],
    // The deepest first, so that those nearer the light cover them.
    patches: inclusions((body) => shifts(body).map((shift) => fromAbove(body, shift, width))).toReversed(),
  };
  return { views: [side, plan], ground: nameOf(above) };
}
