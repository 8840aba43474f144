/** The process in which a sweep's points are solved. They share its queue of calls, and so one memory limit. */
import { configure, type Settings } from "../backend/settings.js";
import { messageOf, OseenError } from "../errors.js";
import { Grid, type Job } from "./grid.js";
import { solveJob } from "./job.js";
import type { Outcome, PointResult } from "./point.js";

export interface Setup {
  base: Job;
  vary: unknown;
  settings: Settings;
}

export type ToWorker = { setup: Setup } | { index: number; resume: object | undefined } | "stop";

/** A point that was stopped has no outcome. */
export type FromWorker = "ready" | { index: number; checkpoint: object } | { index: number; outcome?: Outcome };

const send = (message: FromWorker): void => void process.send?.(message, undefined, undefined, () => {});

const running = new Set<AbortController>();
let grid: Grid;

function withoutSeconds({ stats, ...result }: { stats: object; solution?: { stats: object } }): PointResult {
  const { seconds: _, ...counts } = stats as { seconds?: number };
  const solution = result.solution && { solution: withoutSeconds(result.solution) };
  return { ...result, ...solution, stats: counts } as unknown as PointResult;
}

async function solvePoint(index: number, resume: object | undefined): Promise<void> {
  const controller = new AbortController();
  const save = (checkpoint: object): void => send({ index, checkpoint });
  running.add(controller);
  try {
    const { result } = await solveJob(grid.jobAt(index), controller.signal, { checkpoints: () => ({ resume, save }) });
    send({ index, outcome: { result: withoutSeconds(result) } });
  } catch (error) {
    const code = error instanceof OseenError ? error.code : "BACKEND";
    send(controller.signal.aborted ? { index } : { index, outcome: { error: { code, message: messageOf(error) } } });
  } finally {
    running.delete(controller);
  }
}

// Ctrl-C and a scheduler signal the sweep too, which then asks for a stop, and so gets the last checkpoints.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => {});
// If the sweep is killed, nobody would take the results. An ordinary exit would wait for the kernels.
process.on("disconnect", () => process.kill(process.pid, "SIGKILL"));

process.on("message", (message: ToWorker) => {
  if (message === "stop") {
    for (const controller of running) controller.abort();
  } else if ("setup" in message) {
    configure(message.setup.settings);
    grid = new Grid(message.setup.base, message.setup.vary);
    send("ready");
  } else void solvePoint(message.index, message.resume);
});
