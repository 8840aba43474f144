import { plus, type Vector } from "./algebra.js";
import { Model } from "./model.js";
import {
  bestOf,
  byMerit,
  type Context,
  firstPoints,
  Patience,
  populationOf,
  type Search,
  type Trial,
} from "./search.js";
import { mutateOne } from "./variation.js";

/** These keep a particle's variance bounded (Poli's condition) and suit a small swarm. */
const [INERTIA, PULL] = [0.5, 1.8];

interface Particle {
  position: Vector;
  velocity: Vector;
  /** The best place that it has been. */
  memory: Trial;
}

function flight({ random }: Context, { position, velocity, memory }: Particle, guide: Trial): Vector {
  return position.map((x, i) => {
    const pull = ({ point }: Trial): number => PULL * random.uniform() * ((point[i] as number) - x);
    const next = x + INERTIA * (velocity[i] as number) + pull(memory) + pull(guide);
    // Landing between here and the wall keeps the swarm from sticking to it.
    return next < 0 ? x * random.uniform() : next > 1 ? 1 - (1 - x) * random.uniform() : next;
  });
}

/**
 * A particle swarm. The first follows its one best member, which is quick. After a restart a
 * particle sees only its neighbours in a ring, which suits rugged objectives.
 */
export function* particleSwarm(context: Context, round: number): Search {
  const { space, random } = context;
  const size = context.population ?? populationOf(5 + Math.round(space.size / 4), round);
  const first = yield firstPoints(context, size, round);
  const swarm = first.map(
    (memory): Particle => ({ position: memory.point, velocity: memory.point.map(() => 0), memory }),
  );
  const leader = (): Particle => swarm.reduce((a, b) => (byMerit(b.memory, a.memory) < 0 ? b : a));
  const [model, patience] = [new Model(context), new Patience(leader().memory, space.size)];
  for (let head = leader(); !patience.isSpent(head.memory); head = leader()) {
    const guide = (k: number): Trial =>
      round === 0 ? head.memory : bestOf([-1, 0, 1].map((j) => (swarm[(k + j + size) % size] as Particle).memory));
    const flights = swarm.map((particle, k) => flight(context, particle, guide(k)));
    // Changing one parameter of the best design frees a swarm that has gathered in a side valley.
    const scouts = Array.from({ length: Math.ceil(size / 4) }, () =>
      mutateOne(context, head.memory.point, random.below(space.size)),
    );
    const { best, others } = yield* model.alongside(head.memory, [...flights, ...scouts]);
    head.memory = bestOf([best, ...others.slice(size)]);
    for (const [k, particle] of swarm.entries()) {
      const trial = others[k] as Trial;
      particle.velocity = plus(trial.point, -1, particle.position);
      particle.position = trial.point;
      particle.memory = bestOf([trial, particle.memory]);
    }
  }
}
