import { setImmediate as giveWay } from "node:timers/promises";
import { backend } from "../backend/choose.js";
import { currentSettings } from "../backend/settings.js";
import { version } from "../disk/package.js";
import { SweepFolder } from "./folder.js";
import { checkControls, checkSweep } from "./input.js";
import { checkJobs } from "./job.js";
import { keyMaker } from "./key.js";
import { merge } from "./merge.js";
import { Overview } from "./overview.js";
import type { PointError, SweepPoint } from "./point.js";
import { solveTasks, type Task } from "./pool.js";
import { reporter } from "./progress.js";
import { memoryStore, type Stored, weigher } from "./store.js";
import { Tally } from "./tally.js";
import type { Sweep, SweepControls } from "./types.js";

/** Failures that more memory or another machine may cure. The others would only happen again. */
const OF_THE_MACHINE: PointError["code"][] = ["TOO_LARGE", "BACKEND"];
const MISSING: PointError = { code: "MISSING", message: "It has not been solved. Run the sweep again." };
/** After so many points, a walk through them lets the event loop run. */
const POINTS_PER_TURN = 500;

function isSettled(stored: Stored | undefined, retry: boolean): boolean {
  if (!stored) return false;
  const { result, error, oseen } = stored;
  if (result) return !retry || result.converged !== false;
  return !retry && oseen === version && !OF_THE_MACHINE.includes(error.code);
}

/** `sweep`, and the overview that the command prints if the points were merged. `reword` gets each point's messages. */
export async function runSweep(
  input: unknown,
  controls: SweepControls,
  reword = (message: string): string => message,
): Promise<Sweep & { overview?: Overview }> {
  const start = performance.now();
  const { about, base, vary, grid } = checkSweep(input);
  const { signal, out, retry, shard: [share, shares] = [1, 1], ...options } = checkControls(controls);
  const { name } = await backend();
  const settings = { ...currentSettings(), backend: name, ...(options.threads && { threads: options.threads }) };
  await checkJobs(grid, signal);
  signal?.throwIfAborted();

  // Neighbours cost about the same, so a share takes every Nth point.
  const first = (share + shares - 1) % shares;
  const total = Math.max(0, Math.ceil((grid.count - first) / shares));
  const folder = out === undefined ? undefined : await SweepFolder.open(out, { toMerge: options.merge });
  const store = folder ?? memoryStore(total, settings.memoryLimit);
  const keyOf = keyMaker();

  async function* walk(from: number, step: number): AsyncGenerator<Task & { stored: Stored | undefined }> {
    for (let index = from, count = 1; index < grid.count; index += step, count++) {
      if (count % POINTS_PER_TURN === 0) await giveWay();
      signal?.throwIfAborted();
      const key = keyOf(grid.jobAt(index));
      yield { index, key, stored: await store.read(key) };
    }
  }
  async function* pointsOf(from: number, step: number): AsyncGenerator<[number, SweepPoint]> {
    for await (const { index, stored } of walk(from, step)) {
      const [values, result, error] = [grid.valuesAt(index), stored?.result, stored?.error ?? MISSING];
      if (result) yield [index, { values, result: { ...result, warnings: result.warnings.map(reword) } }];
      else yield [index, { values, error: { ...error, message: reword(error.message) } }];
    }
  }
  async function isComplete(): Promise<boolean> {
    for await (const { stored } of walk(0, 1)) if (!stored) return false;
    return true;
  }

  const tasks = new Map<string, Task>();
  if (!options.merge) {
    for await (const { index, key, stored } of walk(first, shares)) {
      if (!isSettled(stored, retry) && !tasks.has(key)) tasks.set(key, { index, key });
    }
    const onDone = reporter({ total, tasks: tasks.size, threads: settings.threads }, options.onProgress);
    await solveTasks([...tasks.values()], { setup: { base, vary, settings }, grid, store, signal, onDone });
  }

  const [tally, points]: [Tally, SweepPoint[]] = [new Tally(), []];
  const weigh = weigher(total, settings.memoryLimit, "They are all in the folder: pass collect: false.");
  const observe = (point: SweepPoint): void => {
    tally.add(point);
    if (!options.collect) return;
    if (folder) weigh(point);
    points.push(point);
  };
  const isWhole = folder && shares === 1;
  if (!isWhole) for await (const [, point] of pointsOf(first, shares)) observe(point);
  // Each shard looks after it has stored its own points, so the last to finish finds them all.
  const overview = folder && (isWhole || (await isComplete())) ? new Overview(grid, options.plot) : undefined;
  const reading = { grid, about, points: () => pointsOf(0, 1), observe: isWhole ? observe : () => {} };
  const files = folder && overview ? await merge({ ...reading, folder, overview }) : [];
  return {
    points,
    counts: tally.counts(tasks.size),
    files,
    warnings: [...tally.warnings(), ...(overview?.warnings ?? [])],
    stats: { backend: name, ...tally.work, seconds: (performance.now() - start) / 1000 },
    overview,
  };
}
