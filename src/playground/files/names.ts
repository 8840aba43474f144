/** The names of dropped files. */
import type { Path } from "../../errors.js";
import { type Data, type Draft, lastName } from "../draft.js";
import { partsOf } from "./placement.js";

/** An n or a k on its own, as in "GaAs_k.txt" or "n.txt", but not the kelvin of "Si 300 K.txt". */
const LONE_LETTER = /(?<![\p{L}\d]|\d )[nk](?![\p{L}\d])/iu;

export function partInName(name: string): "n" | "k" | undefined {
  const letters = name.match(new RegExp(LONE_LETTER, "giu")) ?? [];
  return letters.length === 1 ? (letters[0]?.toLowerCase() as "n" | "k") : undefined;
}

/** Whether the two names differ only in that one has n where the other has k. */
export const areNamedAsPair = (n: string, k: string): boolean =>
  partInName(n) === "n" && partInName(k) === "k" && n.replace(LONE_LETTER, "") === k.replace(LONE_LETTER, "");

const isSameContent = (a: Uint8Array, b: Uint8Array): boolean =>
  a.length === b.length && a.every((byte, i) => byte === b[i]);

/** A file never takes the name of another, since a field may hold that one. "film.csv" becomes "film (2).csv". */
export function freeName(name: string, bytes: Uint8Array, files: Draft["files"]): string {
  for (let number = 1; ; number++) {
    const candidate = number === 1 ? name : name.replace(/(\.[^.]*)?$/, ` (${number})$&`);
    if (isSameContent(files.get(candidate) ?? bytes, bytes)) return candidate;
  }
}

/** Where the problem names a file of that name: as `file`, or as `file.n` or `file.k`. */
export const usesOf = (data: Data | undefined, name: string): Path[] =>
  [...partsOf(data)]
    .filter(({ path, item }) => path.slice(-2).includes("file") && typeof item === "string" && lastName(item) === name)
    .map(({ path }) => path);
