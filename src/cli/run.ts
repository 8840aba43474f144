import { parse } from "node:path";
import { OseenError } from "../errors.js";
import type { Stats } from "../results.js";
import { ExitStatus } from "./exit-status.js";
import { checkOutputFolder, toJson, writeOutput } from "./files.js";
import { version } from "./package.js";
import { PROBLEM_VERSION, type ProblemFile, readProblemFile } from "./problem-file.js";
import { progressBar } from "./progress.js";
import { solvers } from "./solvers/registry.js";
import type { Solution, Wishes } from "./solvers/solver.js";

/** Raise this when a reader of the former result.json would misread the new one. */
const RESULT_VERSION = 1;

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
  const solution = await solveUnlessInterrupted(file, { checkpoint, wantsFiles: out !== undefined });
  if (!solution) {
    console.error(`Interrupted. ${checkpoint ? "The same command resumes the search." : "Nothing was written."}`);
    return ExitStatus.interrupted;
  }

  const { result } = solution;
  console.log(json ? toJson(result) : `${solution.summary()}\n${describeCost(result.stats)}`);
  for (const warning of result.warnings) console.error(`Warning: ${warning}`);
  if (out !== undefined) {
    const report = json ? console.error : console.log;
    report(`\n${writeOutput(out, "result.json", `${toJson(record(file, solution))}\n`)}`);
    for (const [name, text] of await solution.files(parse(path).name)) report(writeOutput(out, name, text));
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

/** The result's own keys, and a `problem` that is a problem file which needs no other file. */
function record({ solver, description, problem }: ProblemFile, { result }: Solution): object {
  return {
    version: RESULT_VERSION,
    oseen: version,
    problem: { version: PROBLEM_VERSION, solver, description, ...problem },
    ...result,
  };
}

function describeCost({ seconds, backend, unknowns }: Stats): string {
  const size = unknowns > 0 ? `, ${unknowns} unknowns` : "";
  return `Time: ${seconds.toFixed(seconds < 0.1 ? 3 : 2)} s (${backend} backend${size})`;
}
