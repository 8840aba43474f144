/**
 * A quasi-Newton method within bounds: BFGS with Powell's damping, whose step is the least of its quadratic model in the box
 * (Nocedal and Wright, Numerical Optimization, sections 6.1, 16.5 and 18.3).
 */
import { definiteSolver, distance, dot, filled, plus, type Vector } from "./algebra.js";
import { nearestAllowed } from "./constrained.js";
import { type Algorithm, bestOf, type Context, firstPoints, type Search, type Trial } from "./search.js";

/** Shares of the ranges: the length of a first step, the most that any step moves a parameter, and the reach of a hop. */
const [FIRST_STEP, LONGEST_STEP, HOP] = [0.1, 0.3, 0.25];
/** Armijo's share of the gain that the slope promises. */
const SUFFICIENT = 1e-4;
const MOST_BACKTRACKS = 4;
/** A descent ends when so many steps together gain less than these shares: of its way to the record, or of all its gain. */
const [RECENT, OF_GAP, OF_GAIN] = [4, 0.05, 1e-10];

const costOf = ({ costs }: Trial): number => costs[0] as number;
const times = (matrix: Vector[], vector: Vector): number[] => matrix.map((row) => dot(row, vector));
const scaledIdentity = (size: number, factor: number): Vector[] =>
  Array.from({ length: size }, (_, i) => filled(size, (j) => (i === j ? factor : 0)));

/** Goes toward the least of the model, and holds each parameter that meets a bound on the way. */
export function leastInBox(hessian: Vector[], from: Vector, gradient: Vector): Vector {
  const isHeld = (x: number, slope: number): boolean => (x <= 0 && slope > 0) || (x >= 1 && slope < 0);
  let [point, free] = [from, [...from.keys()].filter((i) => !isHeld(from[i] as number, gradient[i] as number))];
  while (free.length > 0) {
    const slopes = plus(gradient, 1, times(hessian, plus(point, -1, from)));
    const solve = definiteSolver(free.map((i) => free.map((j) => hessian[i]?.[j] as number)));
    if (!solve) break;
    const moves = solve(free.map((i) => -(slopes[i] as number)));
    const room = moves.map((move, k) => (move ? (Number(move > 0) - (point[free[k] as number] as number)) / move : 2));
    const [share, next] = [Math.min(1, ...room), [...point]];
    for (const [k, i] of free.entries()) {
      const move = moves[k] as number;
      next[i] = room[k] === share ? Number(move > 0) : (point[i] as number) + share * move;
    }
    [point, free] = [next, share < 1 ? free.filter((_, k) => room[k] !== share) : []];
  }
  return point;
}

function proposal({ space }: Context, hessian: Vector[], { point, gradient = [] }: Trial): Vector {
  const [inBox, solve] = [leastInBox(hessian, point, gradient), definiteSolver(hessian)];
  if (space.allows(inBox) || !solve) return inBox;
  return nearestAllowed(plus(point, -1, solve(gradient)), space.limits, solve);
}

/** The first design toward `goal` that gains enough. Each shorter step is the least of a parabola. */
function* alongLine(from: Trial, goal: Vector, resolution: number): Search<Trial | undefined> {
  const move = plus(goal, -1, from.point);
  const slope = dot(from.gradient ?? [], move);
  let share = Math.min(1, LONGEST_STEP / Math.max(...move.map(Math.abs)));
  for (let tries = 0; tries <= MOST_BACKTRACKS && slope < 0; tries++) {
    if (share * distance(goal, from.point) <= resolution) break;
    const [trial] = (yield [share === 1 ? goal : plus(from.point, share, move)]) as [Trial];
    const rise = trial.gradient ? costOf(trial) - costOf(from) : undefined;
    if (rise !== undefined && rise <= SUFFICIENT * share * slope) return trial;
    share *= rise === undefined ? 0.3 : Math.max(0.1, Math.min(0.5, (-slope * share) / (2 * (rise - slope * share))));
  }
  return undefined;
}

/** The damping keeps the matrix definite where the objective is not convex. */
function updated(hessian: Vector[], step: Vector, change: Vector): Vector[] {
  const image = times(hessian, step);
  const [expected, found] = [dot(step, image), dot(step, change)];
  if (!(expected > 0)) return hessian;
  const share = found >= 0.2 * expected ? 1 : (0.8 * expected) / (expected - found);
  const damped = plus(image, share, plus(change, -1, image));
  const curvature = dot(step, damped);
  return hessian.map((row, i) =>
    plus(plus(row, -(image[i] as number) / expected, image), (damped[i] as number) / curvature, damped),
  );
}

function* descend(context: Context, start: Trial): Search {
  const [record, costs] = [costOf(bestOf(context.seen)), [costOf(start)]];
  let [here, hessian] = [start, undefined as Vector[] | undefined];
  for (let gradient = start.gradient; gradient && dot(gradient, gradient) > 0; gradient = here.gradient) {
    const model = hessian ?? scaledIdentity(gradient.length, Math.sqrt(dot(gradient, gradient)) / FIRST_STEP);
    const next = yield* alongLine(here, proposal(context, model, here), context.resolution);
    if (!next && !hessian) return;
    if (!next) {
      hessian = undefined;
      continue;
    }
    const [step, change] = [plus(next.point, -1, here.point), plus(next.gradient as Vector, -1, gradient)];
    const curvature = dot(step, change) / dot(step, step);
    hessian = updated(!hessian && curvature > 0 ? scaledIdentity(step.length, curvature) : model, step, change);
    here = next;
    const gain = (costs.at(-RECENT) ?? Infinity) - costOf(here);
    if (gain <= Math.max(OF_GAP * (costOf(here) - record), OF_GAIN * (costOf(start) - costOf(here)))) return;
    costs.push(costOf(here));
  }
}

/** From the user's design, or else from the best of a small sample. Restarts begin near the best design and anywhere, in turn. */
export function* quasiNewton(context: Context, round: number): Search {
  const { space, random, seen, population } = context;
  const count = round === 0 && space.start ? 1 : (population ?? 4);
  const centre = round % 2 === 1 && seen.length > 0 ? bestOf(seen).point : undefined;
  const hop = (): Vector[] => [(centre as Vector).map((x) => x + HOP * (2 * random.uniform() - 1))];
  const start = bestOf(yield centre ? hop() : firstPoints(context, count, round));
  if (start.gradient) yield* descend(context, start);
}

/** Whether the quasi-Newton method can go on from these evaluations. */
export const suitsGradients = ({ seen, space }: Pick<Context, "seen" | "space">): boolean =>
  seen[0]?.gradient !== undefined && seen[0].limits.length === 0 && space.grain.every((grain) => grain === 0);

/** `algorithm`, unless the objective turns out to give gradients: then its first batch is where a descent begins. */
export const orQuasiNewton = (algorithm: Algorithm): Algorithm =>
  function* (context, round) {
    if (suitsGradients(context)) return yield* quasiNewton(context, round);
    const search = algorithm(context, round);
    for (let step = search.next([]); !step.done; ) {
      const trials = yield step.value;
      if (suitsGradients(context)) return yield* descend(context, bestOf(context.seen));
      step = search.next(trials);
    }
  };
