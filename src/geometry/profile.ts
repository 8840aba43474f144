/** A part's shape as the kernels take it, and its sizes for drawing. */
import type { revolution } from "../backend/wire.js";
import { intoFrame } from "./frame.js";
import { bipyramid, innerVertices, regularPolyhedron } from "./polyhedron.js";
import type { Part, PlacedPart, Scatterer } from "./scatterer.js";
import { partsOf, rests } from "./scatterer.js";
import { reach, type Shape } from "./shape.js";
import { byAxis, dot, type Vector } from "./vector.js";

/** [r, z]. */
export type Corner = [number, number];

type Rounded = Extract<Part, { shape: "cylinder" | "cone" | "revolved" }>;

/** At the bottom and at the top. */
const roundingsOf = ({ rounding = 0 }: Pick<Rounded, "rounding">): [number, number] =>
  typeof rounding === "number" ? [rounding, rounding] : [rounding.bottom ?? 0, rounding.top ?? 0];

function polygonOf(part: Rounded): { corners: Corner[]; roundings: number[] } {
  const [{ rounding = 0 }, [bottom, top]] = [part, roundingsOf(part)];
  if (part.shape === "revolved") {
    const heights = part.profile.map(([, z]) => z);
    const byFace = (z: number): number => (z === Math.max(...heights) ? top : z === Math.min(...heights) ? bottom : 0);
    const roundings = part.profile.map(([r, z]) => (r === 0 ? 0 : typeof rounding === "number" ? rounding : byFace(z)));
    return { corners: part.profile, roundings };
  }
  const [half, topRadius] = [part.height / 2, part.shape === "cone" ? (part.topRadius ?? 0) : part.radius];
  const corners: Corner[] = [
    [0, -half],
    [part.radius, -half],
    [topRadius, half],
  ];
  return topRadius === 0
    ? { corners, roundings: [0, bottom, top] }
    : { corners: [...corners, [0, half]], roundings: [0, bottom, top, 0] };
}

export function profileOf(part: Part): revolution.Profile {
  const { material, center, rotation, coatings, ...shape } = part;
  switch (part.shape) {
    case "sphere": {
      const { radius, facet = 0 } = part;
      const cut = -Math.sqrt(radius ** 2 - facet ** 2 / 4);
      return facet > 0 ? { cutSphere: { radius, cut } } : { solid: { shape: "sphere", radius } };
    }
    case "hemisphere":
      return { cutSphere: { radius: part.radius, cut: 0 } };
    case "torus":
      return { torus: { radius: part.radius, tubeRadius: part.tubeRadius } };
    case "cone":
    case "revolved":
      return { polygon: polygonOf(part) };
    case "prism": {
      const { vertices, height, cornerRadius = 0 } = part;
      return { prism: { vertices, height, cornerRadius, roundings: roundingsOf(part) } };
    }
    case "bipyramid":
      return {
        polyhedron: { vertices: bipyramid(part.radius, part.length, part.sides ?? 5), rounding: part.rounding ?? 0 },
      };
    case "polyhedron":
      return { polyhedron: { vertices: regularPolyhedron(part.faces, part.edge), rounding: part.rounding ?? 0 } };
    default:
      return part.shape === "cylinder" && typeof part.rounding === "object"
        ? { polygon: polygonOf(part) }
        : { solid: shape as Shape };
  }
}

/** Points of a circular arc, between two angles in radians. */
function arcOf([r, z]: Corner, radius: number, from: number, to: number): Corner[] {
  const steps = Math.ceil(Math.abs(to - from) / 0.07) || 1;
  const angles = Array.from({ length: steps + 1 }, (_, i) => from + ((to - from) * i) / steps);
  return angles.map((angle) => [r + radius * Math.cos(angle), z + radius * Math.sin(angle)]);
}

function roundedCorner(before: Corner, corner: Corner, after: Corner, radius: number): Corner[] {
  const direction = ([a, b]: Corner, [c, d]: Corner): number => Math.atan2(d - b, c - a);
  const [into, out] = [direction(before, corner), direction(corner, after)];
  const turn = Math.atan2(Math.sin(out - into), Math.cos(out - into));
  if (radius === 0 || turn === 0) return [corner];
  const [inward, depth] = [into + turn / 2 + (Math.sign(turn) * Math.PI) / 2, radius / Math.cos(turn / 2)];
  const centre: Corner = [corner[0] + depth * Math.cos(inward), corner[1] + depth * Math.sin(inward)];
  return arcOf(centre, radius, inward + Math.PI - turn / 2, inward + Math.PI + turn / 2);
}

/** The section of a body's core in the half plane r ≥ 0, as a polygon. Only bodies with a profile have one here. */
export function sectionOf(profile: revolution.Profile): Corner[] {
  if ("solid" in profile || "prism" in profile || "polyhedron" in profile) return [];
  if ("torus" in profile) return arcOf([profile.torus.radius, 0], profile.torus.tubeRadius, 0, 2 * Math.PI);
  if ("cutSphere" in profile) {
    const { radius, cut } = profile.cutSphere;
    return [[0, cut], ...arcOf([0, 0], radius, Math.asin(cut / radius), Math.PI / 2)];
  }
  const { corners, roundings } = profile.polygon;
  return corners
    .flatMap((corner, i) => {
      const [before, after] = [corners.at(i - 1), corners[(i + 1) % corners.length]] as [Corner, Corner];
      // Beyond a tip on the axis the outline goes on as its own mirror image.
      const beyond = corner[0] === 0 && after[0] === 0 ? ([-before[0], before[1]] as Corner) : after;
      return roundedCorner(before, corner, beyond, roundings[i] as number);
    })
    .map(([r, z]) => [Math.max(r, 0), z]);
}

export type Prism = Extract<revolution.Profile, { prism: unknown }>["prism"];

/** A prism's outline with its rounded corners, as a polygon of [x, y]. */
export const outlineOfPrism = ({ vertices, cornerRadius }: Prism): Corner[] =>
  vertices.flatMap((corner, i) =>
    roundedCorner(vertices.at(i - 1) as Corner, corner, vertices[(i + 1) % vertices.length] as Corner, cornerRadius),
  );

/** How far a core reaches along a unit vector of its own frame. */
function ownSupport(profile: revolution.Profile): (direction: Vector) => number {
  if ("solid" in profile) return (direction) => reach(profile.solid as Shape, direction);
  if ("polyhedron" in profile) {
    const vertices = innerVertices(profile.polyhedron);
    return (direction) => profile.polyhedron.rounding + Math.max(...vertices.map((vertex) => dot(vertex, direction)));
  }
  if ("prism" in profile) {
    const [outline, { height, roundings }] = [outlineOfPrism(profile.prism), profile.prism];
    return ([x, y, z]) =>
      Math.max(...outline.map(([u, v]) => u * x + v * y)) +
      (Math.abs(z) * height) / 2 +
      roundings[z > 0 ? 1 : 0] * (1 - Math.abs(z) - Math.hypot(x, y));
  }
  const section = sectionOf(profile);
  return ([x, y, z]) => Math.max(...section.map(([r, height]) => r * Math.hypot(x, y) + height * z));
}

/** Gives how far a part's core reaches from its centre along a unit vector in space. */
export function supportOf({ part, axes }: PlacedPart): (direction: Vector) => number {
  const support = ownSupport(profileOf(part));
  return (direction) => support(intoFrame(axes, direction));
}

/** Two opposite corners of a box around a part and its coatings. */
export function boxOf(placed: PlacedPart): Vector[] {
  const [support, coating] = [
    supportOf(placed),
    (placed.part.coatings ?? []).reduce((sum, it) => sum + it.thickness, 0),
  ];
  const along = (axis: number, sign: number): Vector => byAxis((other) => (other === axis ? sign : 0));
  return [-1, 1].map((sign) => byAxis((axis) => placed.centre[axis] + sign * (support(along(axis, sign)) + coating)));
}

/** The parts of all particles, with those that rest on a substrate lifted onto it as closely as a picture needs. */
export const standingParts = (particles: Scatterer[], hasSubstrate: boolean): PlacedPart[] =>
  particles.flatMap((particle, index) => {
    const parts = partsOf(particle, index);
    const lowest = hasSubstrate && rests(particle) ? Math.min(...parts.flatMap(boxOf).map(([, , z]) => z)) : 0;
    return parts.map((part) => ({ ...part, centre: part.centre.with(2, part.centre[2] - lowest) as Vector }));
  });
