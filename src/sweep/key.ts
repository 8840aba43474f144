import { createHash } from "node:crypto";
import { solverNamed } from "../solvers/list.js";
import type { Job } from "./grid.js";

/** In hexadecimal digits: 128 bits. */
const KEY_LENGTH = 32;

export const hash = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, KEY_LENGTH);

/** A dataset's notes say how its file was read. They change no result, and so must change no key. */
const isNotes = (owner: object, key: string): boolean =>
  key === "notes" && "model" in owner && owner.model === "dataset";

/**
 * Gives the name under which a problem's result is stored. It covers every value, the data of materials and meshes too,
 * and not the order of keys. Stored files depend on it: a change here makes every sweep start afresh, and
 * `run --checkpoint` refuse its files.
 *
 * Each list and object has its own digest, which is remembered, so a mesh that all points share is read once.
 */
export function keyMaker(): (job: Job) => string {
  const digests = new WeakMap<object, string>();

  function textOf(value: unknown): string {
    if (typeof value === "string") return JSON.stringify(value);
    if (typeof value !== "object" || value === null) return String(value);
    const digest = digests.get(value) ?? hash(contentOf(value));
    digests.set(value, digest);
    return `#${digest}`;
  }

  function contentOf(value: object): string {
    if (Array.isArray(value) || value instanceof Float64Array) return `[${Array.from(value, textOf).join()}]`;
    const entries = Object.entries(value).filter(([key, item]) => item !== undefined && !isNotes(value, key));
    const pairs = entries.map(([key, item]) => `${JSON.stringify(key)}:${textOf(item)}`);
    return `{${pairs.sort().join()}}`;
  }

  // The one order that matters: a search takes another course if its parameters change places.
  return (job) =>
    hash(contentOf(job) + (solverNamed(job.solver)?.hasBase ? Object.keys(job.parameters ?? {}).join() : ""));
}
