/** The sizes of a shape, for the checks of its keys and for drawing it. All that a solver needs is in crates/geometry. */
import { byAxis, type Vector } from "./vector.js";

export type Shape =
  | { shape: "sphere"; radius: number }
  | { shape: "ellipsoid"; semiAxes: Vector }
  | { shape: "rod"; radius: number; length: number }
  | { shape: "box"; size: Vector; rounding?: number | undefined }
  | { shape: "cylinder"; radius: number; height: number; rounding?: number | undefined }
  | { shape: "hemisphere"; radius: number; dome: number };

/** How far a shape reaches from its centre along a unit vector of its own frame. */
export function reach(shape: Shape, [x, y, z]: Vector): number {
  const round = ("rounding" in shape && shape.rounding) || 0;
  const flat = (size: number, part: number): number => (size / 2 - round) * Math.abs(part);
  switch (shape.shape) {
    case "sphere":
      return shape.radius;
    case "ellipsoid":
      return Math.hypot(x * shape.semiAxes[0], y * shape.semiAxes[1], z * shape.semiAxes[2]);
    case "rod":
      return shape.radius * (1 - Math.abs(z)) + flat(shape.length, z);
    case "box":
      return round + flat(shape.size[0], x) + flat(shape.size[1], y) + flat(shape.size[2], z);
    case "cylinder":
      return round + flat(2 * shape.radius, Math.hypot(x, y)) + flat(shape.height, z);
    case "hemisphere":
      return shape.radius * Math.hypot(x, y, Math.max(0, z * shape.dome));
  }
}

/** How far the core of a particle reaches along each of its own axes. */
export function halfSizes(shape: Shape): Vector {
  // Taking a rounding off and adding it again would cost the last digit.
  const sharp = "rounding" in shape ? { ...shape, rounding: 0 } : shape;
  return byAxis((axis) =>
    reach(
      sharp,
      byAxis((other) => Number(other === axis)),
    ),
  );
}

/** The radius of the largest sphere in the core of a particle. Coatings add their thickness to it. */
export const innerRadius = (shape: Shape): number => Math.min(...halfSizes(shape));
