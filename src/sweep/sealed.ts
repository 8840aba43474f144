/**
 * JSON that shows damage: `{"sha256":"…",` and then the rest of the object, which is what the checksum covers.
 * Every version of the format must begin so, or an older oseen would take its files for damaged ones and replace them.
 */

import { createHash } from "node:crypto";
import type { Path } from "../errors.js";
import { toJson } from "../output/files.js";

const headOf = (body: string | Uint8Array): string => `{"sha256":"${createHash("sha256").update(body).digest("hex")}",`;

const HEAD_LENGTH = headOf("").length;

/** Where the `Float64Array`s are, which JSON holds as lists. */
function gridsIn(value: unknown, path: Path): Path[] {
  if (value instanceof Float64Array) return [path];
  if (typeof value !== "object" || value === null) return [];
  const entries = Array.isArray(value) ? value.entries() : Object.entries(value);
  const found: Path[] = [];
  for (const [key, item] of entries) if (typeof item === "object") found.push(...gridsIn(item, [...path, key]));
  return found;
}

export function seal(content: { version: number }): string {
  const body = `${toJson({ ...content, grids: gridsIn(content, []) }).slice(1)}\n`;
  return headOf(body) + body;
}

/** The content with its lists as they are, or `undefined` if any byte has changed. */
export function unseal(bytes: Buffer): { version: number; grids: Path[] } | undefined {
  const isWhole = bytes.toString("latin1", 0, HEAD_LENGTH) === headOf(bytes.subarray(HEAD_LENGTH));
  return isWhole ? JSON.parse(`{${bytes.toString("utf8", HEAD_LENGTH)}`) : undefined;
}

/** Turns the lists that were `Float64Array`s back. */
export function withGrids<Content extends { grids: Path[] }>({ grids, ...content }: Content): Omit<Content, "grids"> {
  for (const path of grids) {
    const owner = path.slice(0, -1).reduce<object>((value, key) => Reflect.get(value, key), content);
    const key = path.at(-1) as string;
    Reflect.set(owner, key, Float64Array.from(Reflect.get(owner, key)));
  }
  return content;
}
