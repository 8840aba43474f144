/** How the genetic algorithms make a child. */
import type { Vector } from "./algebra.js";
import type { Context } from "./search.js";

/** x to the power 1/2^times. */
function root(x: number, times: number): number {
  return times === 0 ? x : root(Math.sqrt(x), times - 1);
}

/**
 * Simulated binary crossover (Deb and Agrawal) with the distribution index 2^`tightness` − 1. Each coordinate comes
 * from either parent, and half of them are spread about it in proportion to the parents' difference.
 */
export function crossover({ random }: Context, mother: Vector, father: Vector, tightness: number): Vector {
  return mother.map((x, i) => {
    if (random.uniform() < 0.5) return x;
    const [y, u] = [father[i] as number, random.uniform()];
    const spread = root(u < 0.5 ? 2 * u : 1 / (2 - 2 * u), tightness);
    return (x + y) / 2 + ((random.uniform() < 0.5 ? spread : -spread) * (x - y)) / 2;
  });
}

/** Polynomial mutation of coordinate `i`, with a distribution index of 3, 7, 15 or 31. A whole number always moves. */
export function mutateOne({ random, space }: Context, point: Vector, i: number): Vector {
  const size = Math.max(space.grain[i] as number, 1 - root(random.uniform(), 2 + random.below(4)));
  return point.with(i, (point[i] as number) + (random.uniform() < 0.5 ? size : -size));
}

/** Mutates one coordinate on average, but no more than half of them. */
export function mutate(context: Context, point: Vector): Vector {
  const chance = Math.min(0.5, 1 / point.length);
  return point.reduce<Vector>(
    (now, _, i) => (context.random.uniform() < chance ? mutateOne(context, now, i) : now),
    point,
  );
}

/** The better of two members of a population that is sorted from the best down. */
export function tournament<Member>({ random }: Context, sorted: readonly Member[]): Member {
  return sorted[Math.min(random.below(sorted.length), random.below(sorted.length))] as Member;
}
