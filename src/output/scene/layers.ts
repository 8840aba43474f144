/** A stack from the side, and its lattice from above. */
import { type Placed, reach } from "../../diffraction/bodies.js";
import { latticeOf, placeInclusions } from "../../diffraction/pattern.js";
import { type DiffractProblem, diffractSchema } from "../../diffraction/schema.js";
import { radians } from "../../geometry/vector.js";
import { rounded } from "../../wording.js";
import type { Point } from "../chart.js";
import { materialNamer, outlineOf, type Patch, type Scene, type View } from "./scene.js";

/** Cells across a view. */
const CELLS = 2.4;
const SHIFTS = [-3, -2, -1, 0, 1, 2, 3];
/** A flat layer is drawn at most this share of the view's width thick, and a stack of them at least that. */
const [THICKEST, THINNEST_STACK] = [0.4, 0.15];

const rectangle = (x1: number, x2: number, y1: number, y2: number): Point[] => [
  [x1, y1],
  [x2, y1],
  [x2, y2],
  [x1, y2],
];

function fromSide(body: Placed, shift: number, top: number, thickness: number): Point[] {
  const x = body.centre[0] + shift;
  if (body.shape.shape === "ellipsoid" || body.shape.shape === "hemisphere") {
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

export function layerScene({ period, layers, above, below, light }: Omit<DiffractProblem, "wavelengths">): Scene {
  const nameOf = materialNamer();
  const bodies = placeInclusions({ period, layers: diffractSchema.shape.layers.parse(layers) });
  const [a, b] = latticeOf(period);
  const thicknesses = layers.map(({ thickness }) => thickness).filter(Boolean);
  const typical = thicknesses.toSorted((p, q) => p - q)[(thicknesses.length - 1) >> 1] ?? 1;
  const width = a
    ? CELLS * Math.max(...[a, b ?? a].map((vector) => Math.hypot(...vector)))
    : typical * (thicknesses.length + 4);
  const [left, right] = [-width / 2, width / 2];
  const drawn = layers.map(({ thickness, inclusions }) =>
    inclusions?.length || thickness === 0
      ? thickness
      : Math.min(THICKEST * width, Math.max(thickness, (THINNEST_STACK * width) / (layers.length + 8))),
  );
  const sums = (parts: number[]): number[] => {
    const totals = [0];
    for (const part of parts) totals.push((totals.at(-1) as number) + part);
    return totals;
  };
  const [tops, depths] = [sums(drawn), sums(layers.map(({ thickness }) => thickness))];
  const bottom = tops.at(-1) as number;
  const inclusions = (outlines: (body: Placed, layer: number) => Point[][]): Patch[] =>
    bodies.flatMap((list, i) =>
      list.map((body, j) => ({ name: nameOf(layers[i]?.inclusions?.[j]?.material), polygons: outlines(body, i) })),
    );

  const [theta, phi] = [radians(light?.theta ?? 0), radians(light?.phi ?? 0)];
  const step = a?.[0] || b?.[0] || width;
  const side: View = {
    labels: [a ? "x (nm)" : "", "Depth (nm)"],
    window: [
      [left, right],
      [bottom + 0.15 * width, -0.25 * width],
    ],
    ticks: tops.map((top, i) => [top, rounded(depths[i] as number, (depths[i] as number) < 1000 ? 3 : 6)]),
    light: [Math.sin(theta) * Math.cos(phi), Math.cos(theta)],
    patches: [
      ...layers.map(({ material }, i) => ({
        name: nameOf(material),
        polygons: [rectangle(-width, width, tops[i] as number, tops[i + 1] as number)],
      })),
      { name: nameOf(below), polygons: [rectangle(-width, width, bottom, bottom + width)] },
      ...inclusions((body, i) => SHIFTS.map((m) => fromSide(body, m * step, tops[i] as number, drawn[i] as number))),
    ],
  };
  if (!a || !b) return { views: [side], ground: nameOf(above) };
  const shifts = SHIFTS.flatMap((m) => SHIFTS.map((n): Point => [m * a[0] + n * b[0], m * a[1] + n * b[1]]));
  const plan: View = {
    labels: ["x (nm)", "y (nm)"],
    window: [
      [left, right],
      [left, right],
    ],
    // The deepest first, so that those nearer the light cover them.
    patches: inclusions((body) => shifts.map((shift) => fromAbove(body, shift, width))).toReversed(),
  };
  return { views: [side, plan], ground: nameOf(above) };
}
