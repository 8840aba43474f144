import { getHeapStatistics } from "node:v8";
import { OseenError } from "../errors.js";
import { toJson } from "../output/files.js";
import { rounded } from "../wording.js";
import type { Outcome, SweepPoint } from "./point.js";

/** What is kept of a point. `oseen` is the version that solved it. */
export type Stored = SweepPoint & { oseen: string; seconds: number };

/** Where a sweep keeps its points, by their keys. What is missing or damaged reads as `undefined`. */
export interface Store {
  read(key: string): Promise<Stored | undefined>;
  write(key: string, point: Stored): Promise<void>;
  readCheckpoint(key: string): Promise<object | undefined>;
  writeCheckpoint(key: string, checkpoint: object): Promise<void>;
  dropCheckpoint(key: string): Promise<void>;
}

/**
 * Weighs the results that are held at once, one after another, by the length of their JSON. It refuses as soon as
 * `count` of them will not fit, even if the rest are as small as the smallest so far.
 */
export function weigher(count: number, memoryLimit: number, remedy: string): (outcome: Outcome) => void {
  const limit = Math.min(memoryLimit, getHeapStatistics().heap_size_limit / 2);
  let [held, smallest, left] = [0, Infinity, count];
  return (outcome) => {
    const bytes = toJson(outcome).length;
    [held, smallest, left] = [held + bytes, Math.min(smallest, bytes), left - 1];
    const expected = held + left * smallest;
    if (expected <= limit) return;
    const fault = `The results of ${count} points need ${rounded(expected / 1e9, 3)} GB of memory`;
    throw new OseenError("TOO_LARGE", `${fault}, but the limit is ${rounded(limit / 1e9, 3)} GB. ${remedy}`);
  };
}

/** The store of a sweep that has no folder. */
export function memoryStore(count: number, memoryLimit: number): Store {
  const [points, checkpoints] = [new Map<string, Stored>(), new Map<string, object>()];
  const weigh = weigher(count, memoryLimit, "Give controls.out, a folder, and collect: false.");
  return {
    read: async (key) => points.get(key),
    async write(key, point) {
      weigh(point);
      points.set(key, point);
    },
    readCheckpoint: async (key) => checkpoints.get(key),
    writeCheckpoint: async (key, checkpoint) => void checkpoints.set(key, checkpoint),
    dropCheckpoint: async (key) => void checkpoints.delete(key),
  };
}
