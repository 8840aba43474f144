import { cross, dot, unit, type Vector } from "../../geometry/vector.js";

/** `Shape` of crates/stack. `dome` is -1 if it points up, and 1 if down. */
export type Shape =
  | { shape: "ridge"; width: number }
  | { shape: "box"; size: [number, number] }
  | { shape: "cylinder"; radius: number }
  | { shape: "ellipsoid"; semiAxes: Vector }
  | { shape: "hemisphere"; radius: number; dome: number };

/** The centre's z is its depth in the layer, and the rotation is in radians about z. */
export interface Placed {
  shape: Shape;
  centre: Vector;
  rotation: number;
}

/** How far a body reaches from its centre along a unit vector. One that fills its layer has no height here. */
export function reach({ shape, rotation }: Placed, [x, y, z]: Vector): number {
  const [u, v] = [x * Math.cos(rotation) + y * Math.sin(rotation), y * Math.cos(rotation) - x * Math.sin(rotation)];
  switch (shape.shape) {
    case "ridge":
      return v === 0 ? Math.abs(u * shape.width) / 2 : Number.POSITIVE_INFINITY;
    case "box":
      return (Math.abs(u * shape.size[0]) + Math.abs(v * shape.size[1])) / 2;
    case "cylinder":
      return shape.radius * Math.hypot(u, v);
    case "ellipsoid":
      return Math.hypot(u * shape.semiAxes[0], v * shape.semiAxes[1], z * shape.semiAxes[2]);
    case "hemisphere":
      return shape.radius * Math.hypot(u, v, Math.max(0, z * shape.dome));
  }
}

/** Eighths of a turn. */
const AROUND = Array.from({ length: 8 }, (_, i) => (i * Math.PI) / 4);

/**
 * The distance between two bodies of one layer whose centres differ by `offset`; negative if they overlap.
 *
 * Both are convex, so it is the widest gap between two parallel planes that touch them. `separation` in
 * crates/grating answers another question: how far apart two outlines are, seen from above.
 */
export function gap(first: Placed, second: Placed, offset: Vector): number {
  const isSpatial = [first, second].every(({ shape }) => shape.shape === "ellipsoid" || shape.shape === "hemisphere");
  const allowed = ([x, y, z]: Vector): Vector => unit([x, y, isSpatial ? z : 0]);
  const along = (n: Vector): number => dot(n, offset) - reach(first, n) - reach(second, [-n[0], -n[1], -n[2]]);
  const widest = (normals: Vector[]): Vector => normals.reduce((a, b) => (along(b) > along(a) ? b : a));
  const sides = [first, second].flatMap(({ rotation }) =>
    AROUND.map((angle): Vector => [Math.cos(rotation + angle), Math.sin(rotation + angle), 0]),
  );
  const poles = isSpatial ? [-1, 1].map((z): Vector => [0, 0, z]) : [];
  const between = Math.hypot(offset[0], offset[1]) > 0 ? [allowed(offset)] : [];
  let normal = widest([...sides, ...poles, ...between]);
  for (let step = 0.5; step > 1e-10; ) {
    const east = unit(cross(normal, Math.abs(normal[2]) < 0.9 ? [0, 0, 1] : [1, 0, 0]));
    const north = cross(normal, east);
    const moved = (angle: number): Vector => {
      const [a, b] = [step * Math.cos(angle), step * Math.sin(angle)];
      return allowed(
        [0, 1, 2].map((i) => (normal[i] as number) + a * (east[i] as number) + b * (north[i] as number)) as Vector,
      );
    };
    const best = widest(AROUND.map(moved));
    if (along(best) > along(normal) + 1e-14 * Math.abs(along(normal))) normal = best;
    else step /= 2;
  }
  return along(normal);
}
