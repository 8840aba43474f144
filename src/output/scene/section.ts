/** Where a plane cuts the surfaces of particles, meshes and layers, as straight segments to draw over a map. */

import type { revolution } from "../../backend/wire.js";
import { intoFrame } from "../../geometry/frame.js";
import { facesOf, innerVertices } from "../../geometry/polyhedron.js";
import {
  boxOf,
  type Corner,
  outlineOfPrism,
  type Prism,
  profileOf,
  sectionOf,
  standingParts,
} from "../../geometry/profile.js";
import type { PlacedPart } from "../../geometry/scatterer.js";
import { halfSizes, type Shape } from "../../geometry/shape.js";
import { strataOf } from "../../geometry/substrate.js";
import { byAxis, dot, unit, type Vector } from "../../geometry/vector.js";
import type { Mesh } from "../../mesh/schema.js";
import type { Point } from "../svg.js";
import { surfaceOf } from "./mesh.js";
import { type ParticleGeometry, shellsOf } from "./particles.js";

export type Segment = [Point, Point];

export interface Cut {
  normal: number;
  offset: number;
  /** What is in view along the other two axes. */
  window: [Point, Point];
}

/** Cells along each side of a part, on whose edges its surfaces are found. Many parts get fewer. */
const CELLS = { most: 96, least: 16, inAll: 1000 };
/** Pieces of a layer's face, of which those within a particle are left out. */
const PIECES = 400;

/** How far a point is outside a shape, or less than 0 within it. For an ellipsoid it holds only near the surface. */
function solidDistance(shape: Shape, point: Vector): number {
  const halves = halfSizes(shape);
  if (shape.shape === "ellipsoid") {
    const [level, slope] = [1, 2].map((power) => Math.hypot(...byAxis((i) => point[i] / halves[i] ** power))) as Point;
    return slope === 0 ? -Math.min(...halves) : (level * (level - 1)) / slope;
  }
  const rounding = shape.shape === "box" || shape.shape === "cylinder" ? (shape.rounding ?? 0) : halves[0];
  const beyond =
    shape.shape === "box"
      ? byAxis((i) => Math.abs(point[i]) - halves[i] + rounding)
      : [Math.hypot(point[0], point[1]) - halves[0] + rounding, Math.abs(point[2]) - halves[2] + rounding];
  return Math.hypot(...beyond.map((part) => Math.max(part, 0))) + Math.min(Math.max(...beyond), 0) - rounding;
}

/** The same for a polygon in its plane. If it is turned about an axis, its sides on that are no surface. */
function polygonDistance(section: Corner[], [r, z]: Point, hasAxis: boolean): number {
  let [nearest, isInside] = [Number.POSITIVE_INFINITY, false];
  for (const [i, [a, b]] of section.entries()) {
    const [c, d] = section.at(i - 1) as Corner;
    if (b > z !== d > z && r < a + ((z - b) * (c - a)) / (d - b)) isInside = !isInside;
    const along = Math.min(
      1,
      Math.max(0, ((r - a) * (c - a) + (z - b) * (d - b)) / ((c - a) ** 2 + (d - b) ** 2) || 0),
    );
    if (!hasAxis || Math.max(a, c) > 1e-9)
      nearest = Math.min(nearest, Math.hypot(r - a - along * (c - a), z - b - along * (d - b)));
  }
  return isInside ? -nearest : nearest;
}

function prismDistance({ height, roundings }: Prism, outline: Corner[], [x, y, z]: Vector): number {
  const rounding = roundings[z > 0 ? 1 : 0];
  const beyond = [polygonDistance(outline, [x, y], false) + rounding, Math.abs(z) - height / 2 + rounding];
  return Math.hypot(...beyond.map((part) => Math.max(part, 0))) + Math.min(Math.max(...beyond), 0) - rounding;
}

/** Gives the distance from a core, in its own frame. */
function distanceFrom(profile: revolution.Profile): (point: Vector) => number {
  if ("solid" in profile) return (point) => solidDistance(profile.solid as Shape, point);
  if ("prism" in profile) {
    const outline = outlineOfPrism(profile.prism);
    return (point) => prismDistance(profile.prism, outline, point);
  }
  if ("polyhedron" in profile) {
    // It is the largest distance beyond a plane that touches the body: along a face's normal, or away from a vertex or an edge.
    const [{ normals }, vertices] = [facesOf(profile.polyhedron.vertices), innerVertices(profile.polyhedron)];
    const between = normals.flatMap((a, i) =>
      normals
        .slice(0, i)
        .flatMap((b) => [0.2, 0.4, 0.6, 0.8].map((t) => unit(byAxis((axis) => t * a[axis] + (1 - t) * b[axis])))),
    );
    const planeOf = (normal: Vector) => [normal, Math.max(...vertices.map((vertex) => dot(vertex, normal)))] as const;
    const planes = [...normals, ...between].map(planeOf);
    return (point) => {
      const away = vertices.map((vertex) => planeOf(unit(byAxis((axis) => point[axis] - vertex[axis] || 1e-9))));
      return (
        [...planes, ...away].reduce(
          (most, [normal, offset]) => Math.max(most, dot(normal, point) - offset),
          -Infinity,
        ) - profile.polyhedron.rounding
      );
    };
  }
  const section = sectionOf(profile);
  return ([x, y, z]) => polygonDistance(section, [Math.hypot(x, y), z], true);
}

/** The segments across a polygon on which a value, given at its corners, is 0. */
function crossings(corners: Point[], values: number[]): Segment[] {
  const points = corners.flatMap(([x, y], i): Point[] => {
    const [[u, v], own, other] = [corners.at(i - 1) as Point, values[i] as number, values.at(i - 1) as number];
    const share = own / (own - other);
    return own > 0 === other > 0 ? [] : [[x + share * (u - x), y + share * (v - y)]];
  });
  return points.flatMap((point, i): Segment[] => (i % 2 === 1 ? [[points[i - 1] as Point, point]] : []));
}

const flatten = ({ normal }: Cut, point: ArrayLike<number>): Point =>
  [0, 1, 2].filter((axis) => axis !== normal).map((axis) => point[axis]) as Point;

/** A part that the plane cuts: the box around it in the plane, its core's distance there, and its surfaces' offsets. */
interface CutPart {
  box: [Point, Point];
  distance(point: Point): number;
  offsets: number[];
}

function cutPart(placed: PlacedPart, cut: Cut): CutPart[] {
  const [[low, high], profile] = [boxOf(placed) as [Vector, Vector], profileOf(placed.part)];
  if (cut.offset <= (low[cut.normal] as number) || cut.offset >= (high[cut.normal] as number)) return [];
  const fromCore = distanceFrom(profile);
  const distance = (point: Point): number => {
    const inSpace = point.toSpliced(cut.normal, 0, cut.offset) as Vector;
    const own = intoFrame(
      placed.axes,
      byAxis((axis) => inSpace[axis] - placed.centre[axis]),
    );
    return fromCore(own);
  };
  return [
    {
      box: [flatten(cut, low), flatten(cut, high)],
      distance,
      offsets: shellsOf(placed.part).map(([, offset]) => offset),
    },
  ];
}

/** Marching squares, over the part's box and a rim of one cell. */
function surfacesOf({ box: [low, high], distance, offsets }: CutPart, cells: number): Segment[] {
  const lines = ([0, 1] as const).map((axis) =>
    Array.from({ length: cells + 2 }, (_, i) => low[axis] + ((i - 0.5) * (high[axis] - low[axis])) / cells),
  ) as [number[], number[]];
  const [values, segments] = [lines[0].map((x) => lines[1].map((y) => distance([x, y]))), [] as Segment[]];
  for (let i = 0; i <= cells; i++) {
    for (let j = 0; j <= cells; j++) {
      const nodes = [
        [i, j],
        [i + 1, j],
        [i + 1, j + 1],
        [i, j + 1],
      ] as Point[];
      const own = nodes.map(([a, b]) => values[a]?.[b] as number);
      for (const offset of offsets.filter((level) => Math.min(...own) <= level && level < Math.max(...own))) {
        const corners = nodes.map(([a, b]) => [lines[0][a], lines[1][b]] as Point);
        segments.push(
          ...crossings(
            corners,
            own.map((value) => value - offset),
          ),
        );
      }
    }
  }
  return segments;
}

const isHidden = ([[x, y], [u, v]]: Segment, parts: CutPart[]): boolean =>
  parts.some(({ box: [low, high], distance, offsets }) => {
    const middle: Point = [(x + u) / 2, (y + v) / 2];
    const isNear = ([0, 1] as const).every((axis) => low[axis] < middle[axis] && middle[axis] < high[axis]);
    return isNear && distance(middle) < (offsets[0] as number) - 1e-3 * (high[0] - low[0]);
  });

export function layerFaces(
  { substrate }: ParticleGeometry,
  { normal, window: [[from, to], [low, high]] }: Cut,
  parts: CutPart[] = [],
): Segment[] {
  const strata = normal === 2 ? [] : strataOf(substrate);
  const heights = strata.map((_, i) => 0 - strata.slice(0, i).reduce((sum, { thickness }) => sum + thickness, 0));
  return heights
    .filter((z) => low <= z && z <= high)
    .flatMap((z) => {
      const count = parts.some(({ box }) => box[0][1] < z && z < box[1][1]) ? PIECES : 1;
      const at = (i: number): Point => [from + (i * (to - from)) / count, z];
      return Array.from({ length: count }, (_, i): Segment => [at(i), at(i + 1)]).filter(
        (one) => !isHidden(one, parts),
      );
    });
}

/** The borders of each region of a mesh, with straight edges. */
export function meshSection(mesh: Mesh, cut: Cut): Segment[] {
  const at = (node: number): ArrayLike<number> => mesh.nodes.slice(3 * node, 3 * node + 3);
  const regions = [...new Set(mesh.cells.map(({ region }) => region))];
  return regions.flatMap((region) => {
    const faces = surfaceOf(mesh.cells.filter((cell) => cell.region === region));
    if (mesh.dimension === 3) {
      const heights = (face: number[]): number[] => face.map((node) => (at(node)[cut.normal] as number) - cut.offset);
      return faces.flatMap((face) =>
        crossings(
          face.map((node) => flatten(cut, at(node))),
          heights(face),
        ),
      );
    }
    const edges = new Map<string, number[]>();
    for (const edge of faces.flatMap((face) =>
      face.map((node, i) => [node, face.at(i - 1) as number].sort((a, b) => a - b)),
    ))
      if (!edges.delete(String(edge))) edges.set(String(edge), edge);
    return [...edges.values()].map((edge) => edge.map((node) => flatten(cut, at(node))) as Segment);
  });
}

/** Where parts overlap, the later one hides the earlier. */
export function particleSection(geometry: ParticleGeometry, cut: Cut): Segment[] {
  const parts = standingParts(geometry.particles ?? [], geometry.substrate !== undefined).flatMap((part) =>
    cutPart(part, cut),
  );
  const cells = Math.round(Math.max(CELLS.least, Math.min(CELLS.most, CELLS.inAll / Math.sqrt(10 * parts.length))));
  const visible = (part: CutPart, i: number): Segment[] => {
    const later = parts.slice(i + 1);
    return surfacesOf(part, cells).filter((segment) => !isHidden(segment, later));
  };
  return [...parts.flatMap(visible), ...layerFaces(geometry, cut, parts)];
}
