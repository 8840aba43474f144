import { definiteSolver, distance, dot, plus, type Vector } from "./algebra.js";
import { nearestAllowed } from "./constrained.js";
import { type Quadratic, quadraticFitter, termCount } from "./quadratic.js";
import { bestOf, byMerit, type Context, type Search, Standing, type Trial } from "./search.js";

/** Neighbours are sought among this many recent trials per term of the model, which bounds the cost of a step. */
const MEMORY = 12;
const POINTS_PER_TERM = 1.5;
/** Beyond this a fit costs more than it is likely to save. */
const MOST_PARAMETERS = 40;

/** The least step −(H + μ I)⁻¹ g within `radius` has the least such μ. Returns that inverse. */
function dampedInverse({ gradient, hessian }: Quadratic, radius: number): ((v: Vector) => Vector) | undefined {
  const slope = Math.sqrt(dot(gradient, gradient)) / radius;
  const fitting = (shift: number): ((v: Vector) => Vector) | undefined => {
    const solve = definiteSolver(hessian, shift);
    const step = solve?.(gradient);
    return step && dot(step, step) <= radius * radius ? solve : undefined;
  };
  let [low, high] = [1e-9 * slope, slope + hessian.flat().reduce((sum, entry) => sum + 2 * Math.abs(entry), 0)];
  const newton = fitting(low);
  if (newton || !(slope > 0)) return newton;
  for (let halving = 0; halving < 9; halving++) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (fitting(middle)) high = middle;
    else low = middle;
  }
  return definiteSolver(hessian, high);
}

/** The least of a quadratic through `trials`, within `reach` of the centre and within all the constraints. */
function leastOfFit({ space }: Context, centre: Trial, trials: Trial[], weights: Vector, reach: number): Vector[] {
  const unit = trials.reduce((most, { point }) => Math.max(most, distance(point, centre.point)), 0);
  const local = (point: Vector): Vector => plus(point, -1, centre.point).map((x) => x / unit);
  const rises = trials.map(({ costs }) => (costs[0] as number) - (centre.costs[0] as number));
  // A design weighs less the worse it is, so that a few very bad ones do not bend the fit.
  const usual = rises.map(Math.abs).sort((a, b) => a - b)[rises.length >> 2] as number;
  const fitTo = quadraticFitter(
    trials.map(({ point }) => local(point)),
    rises.map((rise, k) => (weights[k] as number) * (usual > 0 && rise > usual ? Math.sqrt(usual / rise) : 1)),
  );
  if (!fitTo) return [];
  const cost = fitTo(rises);
  const inverse = dampedInverse(cost, reach / unit);
  if (!inverse) return [];
  const fitted = centre.limits.map((_, k) => fitTo(trials.map(({ limits }) => limits[k] as number)));
  const limits = (point: Vector): Vector => [...space.limits(point), ...fitted.map(({ at }) => at(local(point)))];
  const point = nearestAllowed(plus(centre.point, -unit, inverse(cost.gradient)), limits, inverse);
  return point.every(Number.isFinite) ? [point] : [];
}

/** Proposes designs from quadratic fits to the trials so far. It trusts them further after each success. */
export class Model {
  #reach = 0.25;
  #stride = 0;
  #batches = 0;
  readonly #context: Context;

  constructor(context: Context) {
    this.#context = context;
  }

  /** Tries the model's designs in one batch with `points`. Returns the best of them and `centre`, and the other trials. */
  *alongside(centre: Trial, points: Vector[]): Search<{ best: Trial; others: Trial[] }> {
    const near = this.#near(centre);
    const own = [...near, ...(this.#batches++ % 2 === 0 ? this.#wide(centre) : [])];
    const trials = yield [...own, ...points];
    if (near.length > 0) this.#judge(centre, trials[0] as Trial);
    return { best: bestOf([centre, ...trials.slice(0, own.length)]), others: trials.slice(own.length) };
  }

  /** None or one design, from the trials nearest to `centre`. */
  #near(centre: Trial): Vector[] {
    const recent = this.#recent(centre);
    if (recent.length === 0) return [];
    const { space, resolution } = this.#context;
    const nearest = recent
      .map((trial) => ({ trial, gap: distance(trial.point, centre.point) }))
      .sort((a, b) => a.gap - b.gap)
      .slice(0, Math.ceil(POINTS_PER_TERM * termCount(space.size)));
    const typical = nearest[space.size]?.gap as number;
    const weights = nearest.map(({ gap }) => Math.min(1, typical / gap)).map((ratio) => ratio * ratio * ratio);
    const trials = nearest.map(({ trial }) => trial);
    const points = leastOfFit(this.#context, centre, trials, weights, Math.max(this.#reach, typical / 4));
    this.#stride = points[0] ? distance(points[0], centre.point) : 0;
    return this.#stride > resolution ? points : [];
  }

  /** Learns how the design from `near` fared. */
  #judge(centre: Trial, trial: Trial): void {
    this.#reach = byMerit(trial, centre) < 0 ? Math.max(this.#reach / 2, 2 * this.#stride) : this.#stride / 2;
  }

  /** None or one design, from a fit to all recent trials. That sees the trend beneath a rugged objective. */
  #wide(centre: Trial): Vector[] {
    const trials = this.#recent(centre);
    const weights = trials.map(() => 1);
    return trials.length > 0 ? leastOfFit(this.#context, centre, trials, weights, 0.5) : [];
  }

  /** With the centre first; empty if no model can be had. */
  #recent(centre: Trial): Trial[] {
    const { seen, space, model } = this.#context;
    if (!model || space.size > MOST_PARAMETERS) return [];
    if (centre.standing !== Standing.evaluated || seen.length < space.size + 2) return [];
    return [centre, ...seen.slice(-MEMORY * termCount(space.size)).filter((trial) => trial !== centre)];
  }
}
