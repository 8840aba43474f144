/** Paths into problems and results, written as "layers.0.thickness" or "layers[0].thickness". */
import { didYouMean, listed, show } from "../../wording.js";

const MOST_LISTED_KEYS = 20;

export const keysOf = (path: string): string[] => path.replace(/\[([^\]]*)\]/g, ".$1").split(".");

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
    if (key !== undefined && Object.hasOwn(value, key)) return follow(Reflect.get(value, key), depth + 1);
    const known = Object.keys(value).slice(0, MOST_LISTED_KEYS);
    const fault =
      key === undefined ? "is no number." : `has no key ${show(key)}.${didYouMean(key, Object.keys(value))}`;
    throw new DeadEnd(`${here} ${fault} Its keys are ${listed(known, "and")}.`);
  }
  return follow(root, 0);
}

/** A copy of `root` with `value` at the keys, which must lead to a number. What does not change is shared. */
export function withNumber(root: unknown, [key, ...rest]: string[], value: number): unknown {
  if (key === undefined) return value;
  if (Array.isArray(root))
    return root.map((item, i) => (key === "*" || i === Number(key) ? withNumber(item, rest, value) : item));
  return { ...(root as object), [key]: withNumber(Reflect.get(root as object, key), rest, value) };
}
