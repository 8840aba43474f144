/** Levenberg and Marquardt's method in the unit box, with a Jacobian by differences. */

import { dot, plus, type Vector } from "../optimize/algebra.js";
import { leastInBox } from "../optimize/bfgs.js";

const MOST_ITERATIONS = 60;
const MOST_REFUSALS = 6;
/** A step that promises less than this share of the variance of one row moves the answer by a tenth of its uncertainty. */
const NEGLIGIBLE = 0.01;

export interface LeastSquares {
  /** Nothing where the model cannot be solved. */
  residual(point: Vector): Promise<Vector | undefined>;
  /** A point a little to either side along one coordinate, as far as those lie in the box. */
  neighbours(point: Vector, axis: number): Vector[];
}

export interface Minimum {
  point: Vector;
  /** The sum of the squares. */
  cost: number;
  isSettled: boolean;
}

async function jacobian({ residual, neighbours }: LeastSquares, point: Vector, here: Vector): Promise<Vector[]> {
  const column = async (x: number, axis: number): Promise<Vector> => {
    for (const other of neighbours(point, axis)) {
      const there = await residual(other);
      if (there) return plus(there, -1, here).map((change) => change / ((other[axis] as number) - x));
    }
    return here.map(() => 0);
  };
  return Promise.all(point.map(column));
}

/** The model must have a solution at `start`. */
export async function descend(problem: LeastSquares, start: Vector): Promise<Minimum> {
  let [point, here, damping] = [start, (await problem.residual(start)) as Vector, 1e-3];
  for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    const [columns, cost] = [await jacobian(problem, point, here), dot(here, here)];
    const [gram, gradient] = [
      columns.map((a) => columns.map((b) => dot(a, b))),
      columns.map((column) => dot(column, here)),
    ];
    // A parameter with next to no effect gets the damping of the others, which keeps its step short.
    const floor = 1e-8 * Math.max(...gram.map((row, i) => row[i] as number), Number.MIN_VALUE);
    const goalAt = (factor: number): Vector =>
      leastInBox(
        gram.map((row, i) => row.with(i, (row[i] as number) * (1 + factor) + factor * floor)),
        point,
        gradient,
      );
    const promise = (goal: Vector): number => {
      const linear = columns.reduce(
        (all, column, i) => plus(all, (goal[i] as number) - (point[i] as number), column),
        here,
      );
      return cost - dot(linear, linear);
    };
    if (promise(goalAt(1e-7)) <= (NEGLIGIBLE * cost) / here.length) return { point, cost, isSettled: true };
    for (let refusals = 0; ; refusals++, damping *= 10) {
      // What is left to gain is lost in the errors of the solves.
      if (refusals === MOST_REFUSALS) return { point, cost, isSettled: true };
      const goal = goalAt(damping);
      const there = await problem.residual(goal);
      if (!there || !(dot(there, there) < cost)) continue;
      [point, here, damping] = [goal, there, Math.max(1e-9, damping / 10)];
      break;
    }
  }
  return { point, cost: dot(here, here), isSettled: false };
}
