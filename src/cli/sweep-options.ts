/** The options of `oseen sweep`. */

import { type Command, InvalidArgumentError, Option } from "commander";
import type { Resources } from "../sweep/slurm.js";
import { matching, parseCount } from "./parsers.js";

/** Slurm allows 1000 by default, and many clusters fewer jobs than that in a user's queue. */
export const USUAL_TASKS = 100;

export interface SweepOptions extends Resources {
  out: string;
  shard?: [number, number];
  retry?: boolean;
  merge?: boolean;
  plot?: string;
  slurm?: boolean;
  print?: boolean;
  tasks?: number;
  maxRunning?: number;
  cpus?: number;
  sbatch?: string[];
  /** These three are options of every command. */
  threads?: number;
  backend?: string;
  memoryLimit?: number;
}

function parseShard(text: string): [number, number] {
  const [share, shares] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (share !== undefined && shares && share <= shares) return [share, shares];
  throw new InvalidArgumentError("It must be I/N with I from 1 to N, such as 2/8.");
}

// These go into the directives of a job's script, where only plain words are safe.
const parseName = matching(/^[\w.,+@-]+$/, "a name without spaces or quotes");
const parseTime = matching(/^(\d+-)?\d+(:\d+){0,2}$/, "minutes, HH:MM:SS or DAYS-HH:MM:SS");
const parseMemory = matching(/^\d+([KMGT]B?)?$/i, "a whole number with a unit, such as 500M or 8G");

const slurmOptions = (): Option[] => [
  new Option("--print", "print the script that submits the jobs, and do not run it"),
  new Option("--partition <name>", "the partition to run in").argParser(parseName),
  new Option("--account <name>", "the account to charge").argParser(parseName),
  new Option("--time <limit>", "the time limit of each task, such as 2:00:00").argParser(parseTime),
  new Option("--mem <size>", "the memory of each task, such as 8G").argParser(parseMemory),
  new Option("--cpus <count>", "the cores of each task (default: 1)").argParser(parseCount),
  new Option("--tasks <count>", `the size of the array (default: ${USUAL_TASKS})`).argParser(parseCount),
  new Option("--max-running <count>", "the most tasks that run at once").argParser(parseCount),
  new Option("--sbatch <argument>", "one more argument for sbatch; may be repeated").argParser(
    (argument, former: string[] = []) => [...former, argument],
  ),
];

export function addSweepOptions(command: Command): Command {
  command
    .requiredOption(
      "--out <dir>",
      "keep each point here, and write sweep.json, sweep.csv and sweep.svg",
      matching(/./s, "the path of a folder"),
    )
    .option("--shard <I/N>", "solve share I of N; the last to finish merges them", parseShard)
    .option("--retry", "solve again every point that failed or missed its tolerance")
    .addOption(new Option("--merge", "solve nothing, and merge what is there").conflicts(["shard", "retry"]))
    .option("--plot <column>", "plot this column of the table")
    .optionsGroup("On a cluster:")
    .addOption(new Option("--slurm", "submit a job array and a merge job").conflicts(["shard", "merge"]));
  const options = slurmOptions();
  for (const option of options) command.addOption(option);
  return command.hook("preAction", () => {
    const stray = options.find((option) => option.attributeName() in command.opts());
    if (stray && !command.opts().slurm) command.error(`error: ${stray.long} is for a cluster. Add --slurm.`);
  });
}
