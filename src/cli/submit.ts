import { spawnSync } from "node:child_process";
import { realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { toJson } from "../output/files.js";
import { MERGED_FILES, SweepFolder } from "../sweep/folder.js";
import { checkSweep } from "../sweep/input.js";
import { checkJobs } from "../sweep/job.js";
import { hash } from "../sweep/key.js";
import { NO_JOB_NUMBER, slurmScript } from "../sweep/slurm.js";
import { ExitStatus } from "./exit-status.js";
import { type SweepOptions, USUAL_TASKS } from "./sweep-options.js";

const NOT_FOUND = 127;

const given = (option: string, value: string | number | undefined): string[] =>
  value === undefined ? [] : [option, String(value)];

/** `oseen sweep --slurm`. Returns the exit status. */
export async function submitSweep(problem: object, options: SweepOptions): Promise<number> {
  const { out, tasks = USUAL_TASKS, cpus = 1, sbatch = [], plot, retry, threads, backend, memoryLimit } = options;
  const { grid } = checkSweep(problem);
  await checkJobs(grid, undefined);
  // The jobs may wait for days. They read a copy that holds the data of every file, which no later edit reaches.
  const text = `${toJson(problem)}\n`;
  const store = await SweepFolder.open(out);
  const folder = realpathSync(out);
  const copy = resolve(await store.writeFile(join("slurm", `${hash(text)}.json`), text));

  const program = [process.execPath, fileURLToPath(new URL("main.js", import.meta.url))];
  const script = slurmScript({
    ...options,
    folder,
    command: [...program, "sweep", copy, "--out", folder, ...given("--plot", plot), ...given("--backend", backend)],
    taskWords: [...(retry ? ["--retry"] : []), ...given("--threads", threads), ...given("--memory-limit", memoryLimit)],
    tasks: Math.min(tasks, grid.count),
    cpus,
    sbatch,
  });
  if (options.print) {
    process.stdout.write(script);
    return ExitStatus.done;
  }
  const { status, error } = spawnSync("sh", ["-c", script], { stdio: ["ignore", "inherit", "inherit"] });
  if (error || status === NOT_FOUND) {
    throw new Error("sbatch cannot be started. Run this on a login node of the cluster, or add --print.");
  }
  if (status === NO_JOB_NUMBER) {
    const remedy = "Remove the --sbatch option that hides it. If squeue shows the array, its last task will merge.";
    throw new Error(`The merge cannot wait for an array whose number is not known. ${remedy}`);
  }
  if (status !== 0) {
    const remedy = "Change the options that it names. If the array was submitted, it runs, and merges when it is done.";
    throw new Error(`sbatch refused a job, for the reason above. ${remedy}`);
  }
  console.log(`The logs will be in ${join(out, "slurm")}, and the result in ${join(out, MERGED_FILES.json)}.`);
  return ExitStatus.done;
}
