import { z } from "zod";

export const vectorSchema = z.tuple([z.number(), z.number(), z.number()]);
export type Vector = z.output<typeof vectorSchema>;

export const directionSchema = vectorSchema.refine((vector) => Math.hypot(...vector) > 0, {
  error: "is [0, 0, 0], which has no direction. Give a vector of any length, such as [0, 0, 1].",
});

export const AXES = ["x", "y", "z"] as const;

export const byAxis = (component: (axis: 0 | 1 | 2) => number): Vector => [component(0), component(1), component(2)];

export const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

export function unit(vector: Vector): Vector {
  const length = Math.hypot(...vector);
  return byAxis((axis) => vector[axis] / length);
}

export const radians = (degrees: number): number => ((degrees % 360) * Math.PI) / 180;
