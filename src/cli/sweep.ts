import { join } from "node:path";
import { invalid } from "../errors.js";
import { wholeProblem } from "../jobs/record.js";
import { MERGED_FILES } from "../sweep/folder.js";
import { runSweep } from "../sweep/run.js";
import type { Sweep } from "../sweep/types.js";
import { ExitStatus } from "./exit-status.js";
import { sameFileAmong } from "./files.js";
import { readProblemOrSweep } from "./problem-file.js";
import { sweepProgress } from "./progress.js";
import { unlessStopped } from "./stop.js";
import { submitSweep } from "./submit.js";
import type { SweepOptions } from "./sweep-options.js";
import { forCommand } from "./wording.js";

function refuseOverwriting(inputs: string[], out: string): void {
  for (const name of Object.values(MERGED_FILES)) {
    const input = sameFileAmong(inputs, join(out, name));
    if (input === undefined) continue;
    const fault = `The merged result would replace ${input}, which the sweep reads.`;
    throw invalid(`${fault} Choose another --out, or rename the file.`);
  }
}

function describeWork({ counts: { total, attempted, missing }, stats }: Sweep, { shard, merge }: SweepOptions): string {
  const subject = `${shard ? `Shard ${shard.join("/")}: ` : ""}${total} ${total === 1 ? "point" : "points"}`;
  const work = merge ? `${total - missing} found` : `${attempted} run now, ${total - attempted} done before`;
  return `${subject}: ${work}. Time: ${stats.seconds.toFixed(2)} s (${stats.backend} backend)`;
}

/** `oseen sweep`. Returns the exit status. */
export async function sweepCommand(path: string, options: SweepOptions): Promise<number> {
  const { out, shard, retry, merge, plot } = options;
  const file = await readProblemOrSweep(path);
  const problem = wholeProblem(file);
  refuseOverwriting(file.inputs, out);
  if (options.slurm) return submitSweep(problem, options);

  const progress = sweepProgress();
  const controls = { out, shard, retry, merge, plot, onProgress: progress.update, collect: false };
  const result = await unlessStopped((signal) => runSweep(problem, { ...controls, signal }, forCommand)).finally(
    progress.stop,
  );
  if (typeof result === "number") {
    console.error("Interrupted. The finished points are kept, and the same command goes on.");
    return result;
  }

  const { counts, files, warnings, overview } = result;
  if (overview) console.log(`${overview.text()}\n`);
  console.log(describeWork(result, options));
  for (const warning of warnings) console.error(`Warning: ${warning}`);
  console.log(files.length > 0 ? `\n${files.join("\n")}` : "Other shards have points left. The last to finish merges.");
  if (counts.failed + counts.missing > 0) return ExitStatus.failed;
  return counts.unconverged > 0 ? ExitStatus.toleranceMissed : ExitStatus.done;
}
