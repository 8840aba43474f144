import { dirname, join, parse } from "node:path";
import { invalid } from "../errors.js";
import { describeCost } from "../jobs/record.js";
import { contentOf, type DataFile, toJson } from "../output/files.js";
import { solverNames, solvers } from "../solvers/list.js";
import type { SolveOptions } from "../solvers/solver.js";
import { listed } from "../wording.js";
import { checkpointFile } from "./checkpoint-file.js";
import { ExitStatus } from "./exit-status.js";
import { checkOutputFolder, sameFileAmong, writeOutput } from "./files.js";
import { outputsOf } from "./outputs.js";
import { readProblemFile } from "./problem-file.js";
import { progressBar } from "./progress.js";
import { unlessStopped } from "./stop.js";
import { forCommand } from "./wording.js";

export interface RunOptions {
  out?: string;
  json?: boolean;
  checkpoint?: string;
}

/** `oseen run`. Returns the exit status. */
export async function run(path: string, { out, json, checkpoint }: RunOptions): Promise<number> {
  const file = await readProblemFile(path);
  if (out !== undefined) checkOutputFolder(out);
  if (checkpoint !== undefined && !solvers[file.solver].isSearch) {
    const searches = solverNames.filter((name) => solvers[name].isSearch).map((name) => `"${name}"`);
    const fault = `--checkpoint is given, but only ${listed(searches, "and")} can be resumed, and the solver is "${file.solver}".`;
    throw invalid(`${fault} Leave it out.`);
  }
  if (checkpoint !== undefined)
    checkOutputFolder(dirname(checkpoint), `--checkpoint lies in "${dirname(checkpoint)}", which`);
  const checkpoints: SolveOptions["checkpoints"] =
    checkpoint === undefined ? undefined : (identity) => checkpointFile(checkpoint, identity);
  const bar = progressBar();
  const options = { checkpoints, wantsFiles: out !== undefined };
  const solution = await unlessStopped((signal) =>
    solvers[file.solver].solve(file.problem, { signal, onProgress: bar.update }, options),
  ).finally(bar.stop);
  if (typeof solution === "number") {
    console.error(`Interrupted. ${checkpoint ? "The same command resumes the search." : "Nothing was written."}`);
    return solution;
  }

  const { result } = solution;
  result.warnings = result.warnings.map(forCommand);
  console.log(json ? toJson(result) : `${solution.summary()}\n${describeCost(result.stats)}`);
  for (const warning of result.warnings) console.error(`Warning: ${warning}`);
  if (out === undefined && !json) console.log("--out DIR saves every value, the plots and a report page.");
  if (out !== undefined) {
    const report = json ? console.error : console.log;
    report();
    await writeOutputs(outputsOf(file, solution, parse(path).name), { out, inputs: file.inputs }, report);
  }
  return result.converged === false ? ExitStatus.toleranceMissed : ExitStatus.done;
}

/** The other files are written even if one of them would replace an input. */
async function writeOutputs(
  outputs: AsyncIterable<DataFile>,
  { out, inputs }: { out: string; inputs: string[] },
  report: (path: string) => void,
): Promise<void> {
  const spared: string[] = [];
  for await (const file of outputs) {
    const input = sameFileAmong(inputs, join(out, file.name));
    if (input === undefined) report(await writeOutput(out, file.name, await contentOf(file)));
    else spared.push(input);
  }
  if (spared.length === 0) return;
  throw new Error(`Cannot write ${listed(spared, "and")}: the problem is read from there. Choose another --out.`);
}
