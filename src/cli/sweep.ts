import { realpathSync } from "node:fs";
import { join } from "node:path";
import { OseenError } from "../errors.js";
import { wholeProblem } from "../jobs/record.js";
import { MERGED_FILES } from "../sweep/folder.js";
import { runSweep } from "../sweep/run.js";
import type { Sweep } from "../sweep/sweep.js";
import { ExitStatus } from "./exit-status.js";
import { readProblemOrSweep } from "./problem-file.js";
import { sweepProgress } from "./progress.js";
import { submitSweep } from "./submit.js";
import type { SweepOptions } from "./sweep-options.js";

/** SIGTERM is how a scheduler ends a job whose time is up. */
const STOPS = { SIGINT: ExitStatus.interrupted, SIGTERM: ExitStatus.terminated };

function refuseOverwriting(path: string, out: string): void {
  const real = (file: string): string | undefined => {
    try {
      return realpathSync(file);
    } catch {
      return undefined;
    }
  };
  if (real(join(out, MERGED_FILES.json)) !== (real(path) ?? path)) return;
  const fault = `The merged result would replace ${path}, which is the sweep itself.`;
  throw new OseenError("INVALID_INPUT", `${fault} Choose another --out, or rename the file.`);
}

function describeWork({ counts: { total, attempted, missing }, stats }: Sweep, { shard, merge }: SweepOptions): string {
  const subject = `${shard ? `Shard ${shard.join("/")}: ` : ""}${total} ${total === 1 ? "point" : "points"}`;
  const work = merge ? `${total - missing} found` : `${attempted} run now, ${total - attempted} done before`;
  return `${subject}: ${work}. Time: ${stats.seconds.toFixed(2)} s (${stats.backend} backend)`;
}

/** `oseen sweep`. Returns the exit status. */
export async function sweepCommand(path: string, options: SweepOptions): Promise<number> {
  const { out, shard, retry, merge, plot } = options;
  const problem = wholeProblem(await readProblemOrSweep(path));
  refuseOverwriting(path, out);
  if (options.slurm) return submitSweep(problem, options);

  // A second signal finds no handler, and so ends the process at once.
  const controller = new AbortController();
  for (const [name, status] of Object.entries(STOPS)) process.once(name, () => controller.abort(status));
  const [{ signal }, progress] = [controller, sweepProgress()];
  const controls = { out, shard, retry, merge, plot, signal, onProgress: progress.update, collect: false };
  const result = await runSweep(problem, controls)
    .catch((error: unknown) => {
      if (!signal.aborted) throw error;
    })
    .finally(progress.stop);
  if (!result) {
    console.error("Interrupted. The finished points are kept, and the same command goes on.");
    return signal.reason;
  }

  const { counts, files, warnings, overview } = result;
  if (overview) console.log(`${overview.text()}\n`);
  console.log(describeWork(result, options));
  for (const warning of warnings) console.error(`Warning: ${warning}`);
  console.log(files.length > 0 ? `\n${files.join("\n")}` : "Other shards have points left. The last to finish merges.");
  if (counts.failed + counts.missing > 0) return ExitStatus.failed;
  return counts.unconverged > 0 ? ExitStatus.toleranceMissed : ExitStatus.done;
}
