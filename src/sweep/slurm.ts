/** The shell script that hands a sweep to Slurm. */

/** Each is the value of sbatch's option of that name, and must be one plain word. */
export interface Resources {
  partition?: string;
  account?: string;
  time?: string;
  mem?: string;
}

export interface Submission extends Resources {
  /** The sweep's folder, as an absolute path without links. */
  folder: string;
  /** The words that start `oseen sweep` for that folder. */
  command: string[];
  /** More words for the tasks of the array alone. */
  taskWords: string[];
  tasks: number;
  maxRunning?: number;
  cpus: number;
  /** More arguments of sbatch, for both jobs. */
  sbatch: string[];
}

/** One word for the shell, in which no character has a meaning. */
const quoted = (word: string): string => (/^[\w./:,+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

const words = (list: string[]): string => list.map(quoted).join(" ");

/** The script's exit status if sbatch has printed no job's number. sbatch itself fails with 1. */
export const NO_JOB_NUMBER = 65;

/** `--quiet` would keep the job's number from being printed. It may be cut short, or be a Q among other short flags. */
function withoutQuiet(args: string[]): string[] {
  const loud = args.map((arg) => (/^-[HOQsvW]+$/.test(arg) ? arg.replaceAll("Q", "") : arg));
  return loud.filter((arg, i) => !/^--qu(i|ie|iet)?$/.test(arg) && !(arg === "-" && args[i] !== "-"));
}

/**
 * A call of sbatch that reads the job's script from the lines below it. The settings are on the command line, since an
 * `SBATCH_*` variable would override a directive in the script. `more` comes later, and so overrides them.
 */
function submit(settings: Record<string, string | number | undefined>, more: string, command: string): string {
  const options = Object.entries(settings).flatMap(([name, value]) =>
    value === undefined ? [] : [`--${name}=${quoted(String(value))}`],
  );
  let end = "JOB";
  while (command.includes(end)) end += "_";
  const call = ["  sbatch", ...options, more].join(" \\\n    ");
  return [`${call} <<'${end}'`, "#!/bin/sh", `exec ${command}`, end].join("\n");
}

/**
 * Submits an array of shards, and a merge that waits for them however they end. It prints the two jobs' numbers.
 * No name of the user's is in the pattern of a log, where Slurm would give a meaning to `%` and `\`.
 */
export function slurmScript(submission: Submission): string {
  const { folder, command, taskWords, tasks, maxRunning, cpus, sbatch, partition, account, time, mem } = submission;
  const resources = { partition, account, time, mem };
  const args = words(["--parsable", ...withoutQuiet(sbatch)]);
  const array = `1-${tasks}${maxRunning === undefined ? "" : `%${maxRunning}`}`;
  // Slurm reads its patterns even in the folder that a job starts in. There the job's shell must open the log.
  const hasPattern = /[%\\]/.test(folder);
  const output = (pattern: string): string => (hasPattern ? "/dev/null" : `slurm/${pattern}.log`);
  const into = (name: string): string => (hasPattern ? ` >>"slurm/${name}.log" 2>&1` : "");
  const shards = submit(
    { "job-name": "oseen-sweep", array, "cpus-per-task": cpus, ...resources, output: output("%A-%a") },
    args,
    `${words([...command, ...taskWords])} --shard "$SLURM_ARRAY_TASK_ID/${tasks}"` +
      into("$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID"),
  );
  const merge = submit(
    { "job-name": "oseen-merge", ...resources, output: output("%j") },
    `${args} --dependency="afterany:$array"`,
    `${words(command)} --merge${into("$SLURM_JOB_ID")}`,
  );
  return `#!/bin/sh
set -e
cd ${quoted(folder)}

# The first would make an array of the merge. The others describe the job that this may be run from, not the new ones.
unset SBATCH_ARRAY_INX SLURM_MEM_PER_NODE SLURM_MEM_PER_CPU SLURM_MEM_PER_GPU SLURM_CPUS_PER_TASK SLURM_TRES_PER_TASK

submit_array() {
${shards}
}

submit_merge() {
${merge}
}

# With several clusters, sbatch puts ";" and a name after the number. A site may print lines of its own around it.
job_number() {
  printf '%s\\n' "$1" | sed 's/;.*//' | grep -x '[0-9][0-9]*' | tail -n 1 | grep . && return
  echo "sbatch printed no job's number." >&2
  return ${NO_JOB_NUMBER}
}

array=$(submit_array)
array=$(job_number "$array")
echo "Submitted the array as job $array."
merge=$(submit_merge)
merge=$(job_number "$merge")
echo "Submitted the merge as job $merge."
`;
}
