import { byAxis, dot, radians, type Vector } from "./vector.js";

/** The x, y and z axes of a body, as unit vectors in space. */
export type Frame = [Vector, Vector, Vector];

/** The frame after turning about the fixed x, y and z axes, in that order, by right-handed angles in degrees. */
export function turnedFrame(degrees: Vector): Frame {
  const turn = (vector: Vector): Vector => {
    for (const [axis, from, to] of [
      [0, 1, 2],
      [1, 2, 0],
      [2, 0, 1],
    ] as const) {
      const angle = radians(degrees[axis]);
      const [cosine, sine] = [Math.cos(angle), Math.sin(angle)];
      [vector[from], vector[to]] = [
        cosine * vector[from] - sine * vector[to],
        sine * vector[from] + cosine * vector[to],
      ];
    }
    return vector;
  };
  return [turn([1, 0, 0]), turn([0, 1, 0]), turn([0, 0, 1])];
}

export const intoFrame = (frame: Frame, vector: Vector): Vector => byAxis((axis) => dot(frame[axis], vector));

export const outOfFrame = (frame: Frame, own: Vector): Vector =>
  byAxis((axis) => frame[0][axis] * own[0] + frame[1][axis] * own[1] + frame[2][axis] * own[2]);
