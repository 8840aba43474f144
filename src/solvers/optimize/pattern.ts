import { distance, plus, type Vector } from "./algebra.js";
import { Model } from "./model.js";
import { bestOf, byMerit, type Context, firstPoints, isFeasible, type Search, type Trial } from "./search.js";

/** Shares of each parameter's range: the first step of a search and of a polish, and the last of a rough descent. */
const [FIRST_STEP, POLISH_STEP, ROUGH_STEP] = [0.25, 0.05, 2e-3];
const MOST_MISSES = 2;

/** Along coordinate `i`, the vertex of the parabola through `base` and two worse designs; else that of `base`. */
function vertex(base: Trial, sides: Trial[], i: number): number {
  const [x, least] = [base.point[i] as number, base.costs[0] as number];
  if (![base, ...sides].every(isFeasible)) return x;
  const [a, b] = sides.map(({ point }) => (point[i] as number) - x) as [number, number];
  const [p, q] = sides.map(({ costs }) => (costs[0] as number) - least) as [number, number];
  const offset = (p * b * b - q * a * a) / (2 * (p * b - q * a));
  return a * b < 0 && Number.isFinite(offset) ? x + offset : x;
}

/**
 * Probes one stride from `base` along each parameter. The direction that helped last is tried first, and the other only
 * if that fails; `signs` remembers it. Gives the best design along each, and a point that joins what all have shown.
 */
function* poll(base: Trial, strides: Vector, signs: number[]): Search<{ winners: Trial[]; together: Vector }> {
  const probe = (i: number): Vector =>
    base.point.with(i, (base.point[i] as number) + (signs[i] as number) * (strides[i] as number));
  const sides = (yield strides.map((_, i) => probe(i))).map((trial) => [trial]);
  const failed = [...sides.keys()].filter((i) => bestOf([base, ...(sides[i] as Trial[])]) === base);
  for (const i of failed) signs[i] = -(signs[i] as number);
  for (const [k, trial] of (yield failed.map(probe)).entries()) sides[failed[k] as number]?.push(trial);
  const winners = sides.map((trials) => bestOf([base, ...trials]));
  const together = winners.map((winner, i) =>
    winner === base ? vertex(base, sides[i] as Trial[], i) : (winner.point[i] as number),
  );
  return { winners, together };
}

/** Hooke and Jeeves's search from `start`, with a step for each parameter and the probes of a poll in batches. */
function* descend(context: Context, start: Trial, firstStep: number, resolution = context.resolution): Search<Trial> {
  const { space } = context;
  const model = new Model(context);
  let [centre, steps] = [start, space.grain.map(() => firstStep)];
  const signs = start.point.map((x): number => (x > 0.5 ? -1 : 1));
  for (;;) {
    const base = centre;
    const strides = steps.map((step, i) => Math.max(step, space.grain[i] as number));
    const { winners, together } = yield* poll(base, strides, signs);
    const first = yield* model.alongside(bestOf(winners), [together]);
    centre = bestOf([first.best, ...first.others]);
    // The pattern move repeats all that this poll has gained. It and the model each go on for as long as they pay.
    for (let [misses, isMoving] = [centre === base ? MOST_MISSES : 0, true]; misses < MOST_MISSES; ) {
      const move: Vector[] = isMoving ? [plus(centre.point, 1, plus(centre.point, -1, base.point))] : [];
      const { best, others } = yield* model.alongside(centre, move);
      const next = bestOf([best, ...others]);
      [misses, isMoving, centre] = [next === centre ? misses + 1 : 0, next !== best, next];
    }
    if (
      distance(centre.point, base.point) <= resolution &&
      strides.every((stride, i) => stride <= Math.max(resolution, space.grain[i] as number))
    )
      return centre;
    const moved = distance(centre.point, base.point);
    // A short step that finds next to nothing means that the optimum is much nearer still.
    const shrunk = (step: number): number => step / (step < 2 * ROUGH_STEP && moved < step * step ? 10 : 2);
    steps = steps.map((step, i) => (winners[i] === base ? shrunk(step) : step));
  }
}

/** Pattern search from the user's design, or else from the best of a small sample. */
export function* patternSearch(context: Context, round: number): Search {
  const count = round === 0 && context.space.start ? 1 : (context.population ?? 4 + Math.floor(context.space.size / 2));
  const first = yield firstPoints(context, count, round);
  const rough = Math.max(ROUGH_STEP, context.resolution);
  let best = yield* descend(context, bestOf(first), FIRST_STEP, rough);
  // Long steps of other lengths may leave a side valley, so they come before the last digits.
  for (let last: Trial | undefined; !last || distance(last.point, best.point) > 2 * rough; ) {
    last = best;
    best = yield* descend(context, best, FIRST_STEP * (0.25 + context.random.uniform() / 2), rough);
  }
  yield* descend(context, best, rough / 2);
}

/**
 * Interrupts `search` after every `interval` of its evaluations, and at its end, to polish its best design by pattern
 * search. A design is passed over if it lies near one already polished and is no better.
 */
export function* withPolish(context: Context, search: Search, interval: number): Search {
  const polished: Trial[] = [];
  let [best, due] = [undefined as Trial | undefined, interval];
  for (let step = search.next([]); !step.done; ) {
    const trials = yield step.value;
    const leader = bestOf([...(best ? [best] : []), ...trials]);
    [best, step] = [leader, search.next(trials)];
    if (context.seen.length < due && !step.done) continue;
    if (!polished.some((done) => distance(done.point, leader.point) < 2 * POLISH_STEP && byMerit(done, leader) <= 0)) {
      polished.push(yield* descend(context, leader, POLISH_STEP));
    }
    due = context.seen.length + interval;
  }
}
