import { parse } from "node:path";
import { OseenError } from "../errors.js";
import { toJson } from "../jobs/files.js";
import type { ProblemFile } from "../jobs/problem-file.js";
import { describeCost } from "../jobs/record.js";
import { solvers } from "../jobs/registry.js";
import type { Solution, Wishes } from "../jobs/solver.js";
import { checkpointFile } from "./checkpoint-file.js";
import { ExitStatus } from "./exit-status.js";
import { checkOutputFolder, writeOutput } from "./files.js";
import { outputsOf } from "./outputs.js";
import { readProblemFile } from "./problem-file.js";
import { progressBar } from "./progress.js";

export interface RunOptions {
  out?: string;
  json?: boolean;
  checkpoint?: string;
}

/** `oseen run`. Returns the exit status. */
export async function run(path: string, { out, json, checkpoint }: RunOptions): Promise<number> {
  const file = await readProblemFile(path);
  if (out !== undefined) checkOutputFolder(out);
  if (checkpoint !== undefined && file.solver !== "optimize") {
    const fault = `--checkpoint is given, but only "optimize" can be resumed, and the solver is "${file.solver}".`;
    throw new OseenError("INVALID_INPUT", `${fault} Leave it out.`);
  }
  const checkpoints: Wishes["checkpoints"] =
    checkpoint === undefined ? undefined : (study) => checkpointFile(checkpoint, study);
  const solution = await solveUnlessInterrupted(file, { checkpoints, wantsFiles: out !== undefined });
  if (!solution) {
    console.error(`Interrupted. ${checkpoint ? "The same command resumes the search." : "Nothing was written."}`);
    return ExitStatus.interrupted;
  }

  const { result } = solution;
  console.log(json ? toJson(result) : `${solution.summary()}\n${describeCost(result.stats)}`);
  for (const warning of result.warnings) console.error(`Warning: ${warning}`);
  if (out === undefined && !json) console.log("--out DIR saves every value, the plots and a report page.");
  if (out !== undefined) {
    const report = json ? console.error : console.log;
    report();
    for await (const { name, text } of outputsOf(file, solution, parse(path).name))
      report(await writeOutput(out, name, text()));
  }
  return result.converged === false ? ExitStatus.toleranceMissed : ExitStatus.done;
}

/** The first Ctrl-C aborts the solve. A second one finds no handler, and so ends the process at once. */
async function solveUnlessInterrupted({ solver, problem }: ProblemFile, wishes: Wishes): Promise<Solution | undefined> {
  const controller = new AbortController();
  const interrupt = () => controller.abort();
  const bar = progressBar();
  process.once("SIGINT", interrupt);
  try {
    return await solvers[solver](problem, { signal: controller.signal, onProgress: bar.update }, wishes);
  } catch (error) {
    if (controller.signal.aborted) return undefined;
    throw error;
  } finally {
    bar.stop();
    process.off("SIGINT", interrupt);
  }
}
