/** Paths into problems and results, written as "layers.0.thickness" or "layers[0].thickness". */
import { isRecord } from "../check.js";
import { didYouMean, listed, show } from "../wording.js";
import { bare } from "./decode.js";

const MOST_LISTED_KEYS = 20;

export const keysOf = (path: string): string[] => path.replace(/\[([^\]]*)\]/g, ".$1").split(".");

/** The one of `names` that `word` is but for letter case and what `bare` drops, or else `word` itself. */
export function spelledAs(word: string, names: string[]): string {
  if (names.includes(word)) return word;
  const wanted = bare(word).toLowerCase();
  const [match = word, rival] = new Set(names.filter((name) => name.toLowerCase() === wanted));
  return rival === undefined ? match : word;
}

const isList = (value: unknown): value is ArrayLike<unknown> => Array.isArray(value) || value instanceof Float64Array;

/** Why a path leads to no number. It `mayDiffer` for another design if the path met a null or an empty list. */
export class DeadEnd extends Error {
  readonly mayDiffer: boolean;

  constructor(message: string, mayDiffer = false) {
    super(message);
    this.mayDiffer = mayDiffer;
  }
}

/**
 * The numbers at a path, where "*" stands for every item of a list. `subject` names `root`.
 *
 * @throws {DeadEnd}
 */
export function numbersAt(root: unknown, path: string, subject: string): number[] {
  const keys = keysOf(path);
  function follow(value: unknown, depth: number): number[] {
    const [key, here] = [keys[depth], depth > 0 ? `${keys.slice(0, depth).join(".")} of ${subject}` : subject];
    if (key === undefined && typeof value === "number") return [value];
    if (value === null) throw new DeadEnd(`${here} is null.`, true);
    if (typeof value !== "object") {
      throw new DeadEnd(`${here} is ${show(value)}, which ${key === undefined ? "is no number" : "has no parts"}.`);
    }
    if (isList(value)) {
      if (value.length === 0) throw new DeadEnd(`${here} is an empty list.`, true);
      if (key === "*") return Array.from(value).flatMap((item) => follow(item, depth + 1));
      if (key !== undefined && /^\d+$/.test(key) && Number(key) < value.length)
        return follow(value[Number(key)], depth + 1);
      throw new DeadEnd(`${here} is a list. Go on with an index from 0 to ${value.length - 1}.`);
    }
    const name = key && spelledAs(key, Object.keys(value));
    if (name !== undefined && Object.hasOwn(value, name)) return follow(Reflect.get(value, name), depth + 1);
    const known = Object.keys(value).slice(0, MOST_LISTED_KEYS);
    const fault =
      key === undefined ? "is no number." : `has no key ${show(key)}.${didYouMean(key, Object.keys(value))}`;
    throw new DeadEnd(`${here} ${fault} Its keys are ${listed(known, "and")}.`);
  }
  return follow(root, 0);
}

/**
 * A copy of `root` with `value` at the keys. What does not change is shared. An object gains a key that it lacks, but
 * a list gains no item.
 *
 * @throws {DeadEnd}
 */
export function withValue(root: unknown, keys: string[], value: unknown): unknown {
  function put(owner: unknown, depth: number): unknown {
    const key = keys[depth];
    if (key === undefined) return value;
    const deadEnd = (fault: string) => new DeadEnd(`${keys.slice(0, depth).join(".") || "the problem"} ${fault}`);
    const isIndex = /^(\d+|\*)$/.test(key);
    if (Array.isArray(owner)) {
      if (owner.length === 0) throw deadEnd("is an empty list.");
      if (!isIndex || Number(key) >= owner.length)
        throw deadEnd(`is a list. Go on with an index from 0 to ${owner.length - 1}, or with * for every item.`);
      return owner.map((item, i) => (key === "*" || i === Number(key) ? put(item, depth + 1) : item));
    }
    if (owner === undefined && isIndex) throw deadEnd("is not written in the problem. Check its spelling, or add it.");
    if (owner !== undefined && !isRecord(owner)) throw deadEnd(`is ${show(owner)}, which has no parts.`);
    const name = spelledAs(key, Object.keys(owner ?? {}));
    return { ...owner, [name]: put(owner && Object.hasOwn(owner, name) ? owner[name] : undefined, depth + 1) };
  }
  return put(root, 0);
}
