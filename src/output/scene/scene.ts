/** What a problem describes, as flat views that are ready to be drawn. */
import { contentKeys } from "../../materials/content-key.js";
import { type LayerMaterial, principalParts } from "../../materials/schema.js";
import { fileNames } from "../../materials/source.js";
import { rounded } from "../../wording.js";
import type { Point } from "../svg.js";

/** Polygons of one fill. Later patches cover earlier ones. */
export interface Patch {
  name: string;
  polygons: Point[][];
  /** The polygons are the cells of one body, and have no outlines of their own. */
  isTiled?: boolean;
}

export interface View {
  labels: [across: string, upward: string];
  patches: Patch[];
  probes?: Point[];
  sources?: Point[];
  /** The part of the light's unit direction that lies in the view. */
  light?: Point | undefined;
  /** By default all that is drawn, and a margin. An axis may be reversed. */
  window?: [Point, Point];
  /** Replace those of the upward axis, where that is not to scale. */
  ticks?: [position: number, text: string][];
}

export interface Scene {
  views: View[];
  /** The name of what surrounds the patches. It is left white. */
  ground?: string;
}

const OUTLINE_POINTS = 96;

/** Unit vectors all around. None lies along an axis, where a flat side would have no single farthest point. */
const AROUND = Array.from({ length: OUTLINE_POINTS }, (_, i): Point => {
  const angle = (2 * Math.PI * (i + 0.5)) / OUTLINE_POINTS;
  return [Math.cos(angle), Math.sin(angle)];
});

export const rectangle = (x1: number, x2: number, y1: number, y2: number): Point[] => [
  [x1, y1],
  [x2, y1],
  [x2, y2],
  [x1, y2],
];

export const ellipse = ([x, y]: Point, [a, b]: Point): Point[] => AROUND.map(([c, s]) => [x + a * c, y + b * s]);

/** The outline of a convex body, from how far it reaches along each direction: neighbouring tangents meet in its points. */
export function outlineOf([x, y]: Point, reach: (direction: Point) => number, sides: Point[] = []): Point[] {
  const angleOf = ([c, s]: Point): number => Math.round(1e6 * Math.atan2(s, c));
  const distinct = new Map([...AROUND, ...sides].map((direction) => [angleOf(direction), direction]));
  const directions = [...distinct].sort(([a], [b]) => a - b).map(([, direction]) => direction);
  return directions.flatMap((first, i): Point[] => {
    const second = directions[(i + 1) % directions.length] as Point;
    const [p, q, sine] = [reach(first), reach(second), first[0] * second[1] - first[1] * second[0]];
    return sine > 1e-4 ? [[x + (p * second[1] - q * first[1]) / sine, y + (q * first[0] - p * second[0]) / sine]] : [];
  });
}

/** Twice the area, which is positive for a counterclockwise polygon. */
export const signedArea = (polygon: Point[]): number =>
  polygon.reduce((sum, [x, y], i) => {
    const [u, v] = polygon[(i + 1) % polygon.length] as Point;
    return sum + x * v - y * u;
  }, 0);

/** Gives each material a short name, and different materials different ones. */
export function materialNamer(): (material?: LayerMaterial) => string {
  const [numbers, keyOf] = [new Map<string, number>(), contentKeys()];
  return function nameOf(given = 1): string {
    const parts = principalParts(given).map(([, part]) => part);
    const [material = 1] = parts;
    if (parts.length > 1) return parts.map(nameOf).join(" / ");
    if (typeof material === "string") return material;
    if (typeof material === "number") return `n = ${rounded(material)}`;
    const file = fileNames.get(material);
    if (file !== undefined) return file;
    if (!("model" in material)) {
      const keys = Object.entries(material).map(([key, value]) => `${key} = ${JSON.stringify(value)}`);
      return keys.join(", ");
    }
    const key = keyOf(material);
    if (!numbers.has(key)) numbers.set(key, numbers.size + 1);
    return `${material.model} ${numbers.get(key)}`;
  };
}
