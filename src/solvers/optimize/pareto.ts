import { byFeasibility, type Trial } from "./search.js";

function covers({ costs: a }: Trial, { costs: b }: Trial): boolean {
  for (let k = 0; k < a.length; k++) if ((a[k] as number) > (b[k] as number)) return false;
  return true;
}

function inOrder(a: Trial, b: Trial): number {
  const k = a.costs.findIndex((cost, i) => cost !== b.costs[i]);
  return byFeasibility(a, b) || (k < 0 ? 0 : (a.costs[k] as number) - (b.costs[k] as number));
}

/** The fronts of non-dominated sorting, the best first. Of trials with equal costs, one is in each front. */
export function* fronts(trials: readonly Trial[]): Generator<Trial[]> {
  // In this order, a trial can be dominated only by one before it.
  for (let rest = trials.toSorted(inOrder); rest.length > 0; ) {
    const [front, behind]: [Trial[], Trial[]] = [[], []];
    for (const trial of rest) {
      const isBeaten = front.findLast((other) => byFeasibility(other, trial) < 0 || covers(other, trial));
      (isBeaten ? behind : front).push(trial);
    }
    yield front;
    rest = behind;
  }
}

interface Link {
  value: number;
  member: Member;
  before?: Link | undefined;
  after?: Link | undefined;
}

interface Member {
  trial: Trial;
  /** Its place along each objective. */
  links: Link[];
  room: number;
}

const roomOf = ({ links }: Member): number =>
  links.reduce((sum, { before, after }) => sum + (before && after ? after.value - before.value : Infinity), 0);

/**
 * At most `count` of a front, those with the largest crowding distance first. The most crowded leave one by one, and
 * their neighbours' distances are renewed (Kukkonen and Deb), which spreads the rest more evenly than one cut does.
 */
export function spreadOut(front: readonly Trial[], count: number): Trial[] {
  const members = front.map((trial): Member => ({ trial, links: [], room: 0 }));
  for (const k of front[0]?.costs.keys() ?? []) {
    const chain = members.map((member): Link => ({ member, value: member.trial.costs[k] as number }));
    chain.sort((a, b) => a.value - b.value);
    const range = (chain.at(-1) as Link).value - (chain[0] as Link).value;
    for (const [i, link] of range > 0 ? chain.entries() : []) {
      link.member.links.push(
        Object.assign(link, { value: link.value / range, before: chain[i - 1], after: chain[i + 1] }),
      );
    }
  }
  for (const member of members) member.room = roomOf(member);
  while (members.length > count) {
    const crowded = members.reduce((a, b) => (b.room < a.room ? b : a));
    members.splice(members.indexOf(crowded), 1);
    for (const { before, after } of crowded.links) {
      if (before) before.after = after;
      if (after) after.before = before;
      for (const link of [before, after]) if (link) link.member.room = roomOf(link.member);
    }
  }
  return members.sort((a, b) => b.room - a.room || 0).map(({ trial }) => trial);
}
