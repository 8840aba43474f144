/** A stack from the side, and its lattice from above. */

import { radians } from "../../geometry/vector.js";
import { greatest, least } from "../../numerics/lists.js";
import { MOST_STEPS, shiftsInto, shortestBasis, stepsAround } from "../../output/scene/copies.js";
import { materialNamer, type Patch, rectangle, type Scene, signedArea, type View } from "../../output/scene/scene.js";
import type { Point } from "../../output/svg.js";
import { rounded } from "../../wording.js";
import { anglesOf } from "./light.js";
import { levelsOf, outlinesAt, roomOf } from "./outline.js";
import { facesOf, latticeOf, type Placed, placeInclusions } from "./pattern.js";
import { type DiffractProblem, stackSchema } from "./schema.js";

/** Cells across a view. */
const CELLS = 2.4;
/** The least height of a view that stands beside another, and the most of any, over its width. */
const [LOWEST, TALLEST] = [0.8, 1.5];
/** A flat layer is drawn at most this share of the view's width thick, and a stack of them at least that. */
const [THICKEST, THINNEST_STACK] = [0.4, 0.15];

function fromSide(body: Placed, shift: number, top: number, thickness: number): Point[] {
  const levels = levelsOf(body, thickness).map((depth) => {
    const xs = outlinesAt(body, depth, thickness, 0).flatMap((outline) => outline.map(([x]) => x + shift));
    return [least(xs), greatest(xs)].map((x): Point => [x, top + depth]) as [Point, Point];
  });
  return [...levels.map(([, right]) => right), ...levels.map(([left]) => left).toReversed()];
}

/** Its widest outline. A ring's hole is joined to that by a cut. */
function fromAbove(body: Placed, [x, y]: Point, thickness: number, width: number): Point[] {
  const areaOf = ([outline = []]: Point[][]): number => Math.abs(signedArea(outline));
  const [outer = [], hole] = levelsOf(body, thickness)
    .map((depth) => outlinesAt(body, depth, thickness, width))
    .reduce((widest, own) => (areaOf(own) > areaOf(widest) ? own : widest));
  const outline = hole ? [...outer, ...outer.slice(0, 1), ...hole.slice(0, 1), ...hole.toReversed()] : outer;
  return outline.map(([u, v]) => [u + x, body.solid.kind === "ridge" ? v : v + y]);
}

export function sceneOf({ period, layers, above, below, light }: Omit<DiffractProblem, "wavelengths">): Scene {
  const nameOf = materialNamer();
  const bodies = placeInclusions({ period, layers: stackSchema.shape.layers.parse(layers) });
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
  const [tops, depths] = [facesOf(drawn.map((thickness) => ({ thickness }))), facesOf(layers)];
  const bottom = tops.at(-1) as number;
  // A deep stack shows more cells, but no more than are drawn.
  const width = Math.min(Math.max(usualWidth, bottom / TALLEST), 1.2 * MOST_STEPS * Math.min(...lengths));
  const [left, right, sky] = [-width / 2, width / 2, -0.25 * width];
  const roomFor = (body: Placed, layer: number, half: number): number =>
    body.solid.kind === "ridge" ? width : half + roomOf(body, drawn[layer] as number);
  const inclusions = (outlines: (body: Placed, layer: number) => Point[][]): Patch[][] =>
    bodies.map((list, i) =>
      list.map((body, j) => ({ name: nameOf(layers[i]?.inclusions?.[j]?.material), polygons: outlines(body, i) })),
    );

  const [theta, phi] = [light?.theta, light?.phi].map((angles) => radians(anglesOf(angles ?? 0)[0] as number)) as Point;
  const step = Math.abs(a?.[0] ?? width);
  const row = (body: Placed, layer: number): number[] =>
    stepsAround(-body.centre[0] / step, roomFor(body, layer, right) / step).map((m) => m * step);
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
        row(body, i).map((shift) => fromSide(body, shift, tops[i] as number, drawn[i] as number)),
      ).flat(),
    ],
  };
  if (!a || !b) return { views: [side], ground: nameOf(above) };
  const half = Math.min(usualWidth, width) / 2;
  const shifts = (body: Placed, layer: number): Point[] =>
    shiftsInto([a, b], [body.centre[0], body.centre[1]], roomFor(body, layer, half));
  const plan: View = {
    labels: ["x (nm)", "y (nm)"],
    window: [
      [-half, half],
      [-half, half],
    ],
    // The deepest first, so that those nearer the light cover them.
    patches: inclusions((body, i) => shifts(body, i).map((shift) => fromAbove(body, shift, drawn[i] as number, width)))
      .toReversed()
      .flat(),
  };
  return { views: [side, plan], ground: nameOf(above) };
}
