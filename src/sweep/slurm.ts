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

/** A call of sbatch that reads the job's script from the lines below it. */
function submit(args: string, settings: Record<string, string | number | undefined>, command: string): string {
  const directives = Object.entries(settings).flatMap(([name, value]) =>
    value === undefined ? [] : [`#SBATCH --${name}=${value}`],
  );
  let end = "JOB";
  while (command.includes(end)) end += "_";
  return [`sbatch ${args} <<'${end}'`, "#!/bin/sh", ...directives, `exec ${command}`, end].join("\n");
}

/**
 * Submits an array of shards, and a merge that waits for them however they end. It prints the two jobs' numbers.
 * No name of the user's is in a directive, where Slurm would give a meaning to `%`, `\` and spaces.
 */
export function slurmScript(submission: Submission): string {
  const { folder, command, taskWords, tasks, maxRunning, cpus, sbatch, partition, account, time, mem } = submission;
  const resources = { partition, account, time, mem };
  const args = words(["--parsable", ...sbatch]);
  const array = `1-${tasks}${maxRunning === undefined ? "" : `%${maxRunning}`}`;
  // Slurm reads its patterns even in the folder that a job starts in. There the job's shell must open the log.
  const hasPattern = /[%\\]/.test(folder);
  const output = (pattern: string): string => (hasPattern ? "/dev/null" : `slurm/${pattern}.log`);
  const into = (name: string): string => (hasPattern ? ` >>"slurm/${name}.log" 2>&1` : "");
  const shards = submit(
    args,
    { "job-name": "oseen-sweep", array, "cpus-per-task": cpus, ...resources, output: output("%A-%a") },
    `${words([...command, ...taskWords])} --shard "$SLURM_ARRAY_TASK_ID/${tasks}"` +
      into("$SLURM_ARRAY_JOB_ID-$SLURM_ARRAY_TASK_ID"),
  );
  const merge = submit(
    `${args} --dependency="afterany:$array"`,
    { "job-name": "oseen-merge", ...resources, output: output("%j") },
    `${words(command)} --merge${into("$SLURM_JOB_ID")}`,
  );
  return `#!/bin/sh
set -e
cd ${quoted(folder)}

submit_array() {
${shards}
}

submit_merge() {
${merge}
}

# With several clusters, sbatch puts ";" and a name after the number.
array=$(submit_array)
array=\${array%%;*}
echo "Submitted the array as job $array."
merge=$(submit_merge)
echo "Submitted the merge as job \${merge%%;*}."
`;
}
