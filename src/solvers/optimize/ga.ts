import { plus, type Vector } from "./algebra.js";
import { Model } from "./model.js";
import { byMerit, type Context, firstPoints, Patience, populationOf, type Search, type Trial } from "./search.js";
import { crossover, mutate, tournament } from "./variation.js";

/** The share of children that step along a difference, and the distribution index 3 for the others' crossover. */
const [DIFFERENCE_SHARE, TIGHTNESS] = [0.25, 2];

function child(context: Context, members: Trial[]): Vector {
  const { random } = context;
  const [mother, father] = [tournament(context, members).point, tournament(context, members).point];
  // A step along the difference of two members follows a valley that lies askew to the axes.
  if (random.uniform() < DIFFERENCE_SHARE)
    return plus(mother, 0.4 + 0.5 * random.uniform(), plus(father, -1, random.pick(members).point));
  return mutate(context, crossover(context, mother, father, TIGHTNESS));
}

/** A genetic algorithm in which parents and children compete to survive. */
export function* geneticAlgorithm(context: Context, round: number): Search {
  const { space } = context;
  const size = context.population ?? populationOf(6 + space.size, round);
  let members = (yield firstPoints(context, size, round)).toSorted(byMerit);
  const [model, patience] = [new Model(context), new Patience(members[0] as Trial, space.size)];
  while (!patience.isSpent(members[0] as Trial)) {
    const best = members[0] as Trial;
    const trials = yield* model.alongside(
      best,
      Array.from({ length: Math.ceil(size / 2) }, () => child(context, members)),
    );
    // The model's design takes the place of the best, so that its near copies do not crowd out the rest.
    members = [...new Set([trials.best, ...members.slice(1), ...trials.others])].sort(byMerit).slice(0, size);
  }
}
