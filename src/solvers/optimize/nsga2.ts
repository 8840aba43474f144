import { fronts, spreadOut } from "./pareto.js";
import { type Context, firstPoints, type Search, type Trial } from "./search.js";
import { crossover, mutate, tournament } from "./variation.js";

const [FIRST_SIZE, LAST_SIZE, EVALUATIONS_PER_NEW_MEMBER] = [16, 100, 50];
/** The distribution index of the crossover is 15. */
const TIGHTNESS = 4;

/** The best `count`, sorted by front and within it by crowding distance. */
function survivors(trials: readonly Trial[], count: number): Trial[] {
  const kept: Trial[] = [];
  for (const front of fronts([...new Set(trials)])) {
    kept.push(...spreadOut(front, count - kept.length));
    if (kept.length === count) break;
  }
  return kept;
}

/** NSGA-II (Deb and others). The population starts small, to reach the front soon, and grows in order to cover it. */
export function* nsga2(context: Context, round: number): Search {
  const size = (): number =>
    context.population ??
    Math.min(LAST_SIZE, FIRST_SIZE + Math.floor(context.seen.length / EVALUATIONS_PER_NEW_MEMBER));
  for (let trials = yield firstPoints(context, size(), round); ; ) {
    const members = survivors(trials, size());
    const parent = (): Trial["point"] => tournament(context, members).point;
    const children = Array.from({ length: Math.ceil(size() / 2) }, () =>
      mutate(context, crossover(context, parent(), parent(), TIGHTNESS)),
    );
    trials = [...members, ...(yield children)];
  }
}
