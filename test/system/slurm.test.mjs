import { existsSync, readdirSync, rmSync } from "node:fs";
import { afterAll, beforeAll, expect, test } from "vitest";
import { commandFolder, main } from "../support/command.mjs";
import { startSlurm } from "../support/slurm.mjs";
import { sphere } from "../support/sweeps.mjs";

/** Whatever has a meaning to the shell, to a here-document or to Slurm's patterns for file names. */
const ODD = '=it\'s "50%j" $HOME `touch hit` $(touch hit) a\\b\nJOB\n#SBATCH --hold';

const problem = {
  ...sphere,
  vary: {
    "particles.0.material": { values: ["Ag", { file: "film.csv" }], labels: ["=A1", "$PATH's"] },
    "particles.0.radius": [20, 30, -1, 50, 60],
  },
};

let slurm;
beforeAll(async () => {
  slurm = await startSlurm();
});
afterAll(() => slurm?.stop());

function prepared() {
  const place = commandFolder(slurm.env);
  place.write("film.csv", "nm,n,k\n400,2,0.1\n800,1.8,0.2\n");
  place.write("p.json", problem);
  return place;
}

test("a job array and its merge give the files of a local run", async () => {
  const { oseen, at, merged, read } = prepared();
  await oseen("sweep", "p.json", "--out", "local");
  const resources = "--partition other --time 5:00 --mem 900M --cpus 2 --tasks 3 --max-running 2".split(" ");
  const submitted = await oseen("sweep", "p.json", "--out", ODD, "--slurm", ...resources, "--sbatch=--hold");
  expect(submitted).toMatchObject({ status: 0, stderr: "" });
  const [array, merge] = [...submitted.stdout.matchAll(/as job (\d+)/g)].map(([, id]) => id);
  const queued = (job, format) => slurm.ask("squeue", "--noheader", `--jobs=${job}`, `--format=${format}`);
  expect(queued(array, "%K %P %l %m %c")).toBe("1-3%2 other 5:00 900M 2");
  expect(queued(merge, "%E")).toContain(`afterany:${array}`);

  // What the user does to the files while the jobs wait is no matter.
  for (const name of ["p.json", "film.csv"]) rmSync(at(name));
  slurm.ask("scontrol", "release", `${array},${merge}`);
  await slurm.whenIdle();
  expect(merged(ODD)).toEqual(merged("local"));
  expect(read(ODD, "slurm", `${array}-3.log`)).toContain("Shard 3/3: 3 points: 3 run now");
  expect(read(ODD, "slurm", `${merge}.log`)).toContain("10 points: 10 found");
  expect(readdirSync(at(), { recursive: true }).filter((name) => /(^|\/)hit$/.test(name))).toEqual([]);
});

test("the printed script submits the same, and the merge tells of a task that never ran", async () => {
  const { oseen, start, write, read } = prepared();
  const out = "my 'out' $A";
  const { stdout } = await oseen("sweep", "p.json", "--out", out, "--slurm", "--print", "--tasks", "2", "--sbatch=-H");
  expect(stdout).toContain("--array=1-2 ");
  expect(slurm.ask("squeue", "--noheader")).toBe("");
  const [array, merge] = (await start("sh", [write("submit.sh", stdout)])).stdout.match(/\d+/g);
  slurm.ask("scancel", `${array}_2`);
  slurm.ask("scontrol", "release", `${array}_1,${merge}`);
  await slurm.whenIdle();
  expect(read(out, "slurm", `${merge}.log`)).toContain("5 of 10 points are missing");
});

test("the variables of the user's shell, or of a job around it, do not override the options", async () => {
  const { start, read } = prepared();
  const shell = {
    ...{ SBATCH_ARRAY_INX: "1-9", SBATCH_OUTPUT: "elsewhere.log", SBATCH_JOB_NAME: "mine" },
    ...{ SBATCH_PARTITION: "usual", SBATCH_TIMELIMIT: "1", SBATCH_MEM_PER_CPU: "10" },
    ...{ SLURM_MEM_PER_NODE: "1", SLURM_CPUS_PER_TASK: "64" },
  };
  const submit = (out, variables, options) =>
    start(process.execPath, [main, "sweep", "p.json", "--out", out, "--slurm", ...options.split(" ")], variables);
  const jobsOf = ({ stdout }) => [...stdout.matchAll(/as job (\d+)/g)].map(([, id]) => id);
  const [array, merge] = jobsOf(
    await submit("o", shell, "--partition other --time 5:00 --mem 900M --tasks 2 --sbatch=-H"),
  );
  const queued = (job) => slurm.ask("squeue", "--noheader", `--jobs=${job}`, "--format=%j %K %P %l %m");
  expect([array, merge].map(queued)).toEqual(["oseen-sweep 1-2 other 5:00 900M", "oseen-merge N/A other 5:00 900M"]);
  slurm.ask("scontrol", "release", `${array},${merge}`);

  // These get their memory by the core, so Slurm leaves the other job's 1 MiB in their variables.
  const [, second] = jobsOf(await submit("inner", { SLURM_MEM_PER_NODE: "1" }, "--tasks 1"));
  await slurm.whenIdle();
  expect(read("o", "slurm", `${array}-2.log`)).toContain("Shard 2/2: 5 points: 5 run now");
  expect(read("inner", "slurm", `${second}.log`)).toContain("10 points: 10 found");
  expect(read("inner", "sweep.csv")).toBe(read("o", "sweep.csv"));
});

test.each(["--quiet", "-HQ"])("--sbatch=%s does not lose the job's number", async (option) => {
  const { oseen } = prepared();
  const { status, stdout } = await oseen(
    "sweep",
    "p.json",
    "--out",
    "o",
    "--slurm",
    "--sbatch=-H",
    `--sbatch=${option}`,
  );
  const [array, merge] = [...stdout.matchAll(/as job (\d+)/g)].map(([, id]) => id);
  const dependency = slurm.ask("squeue", "--noheader", `--jobs=${merge}`, "--format=%E");
  slurm.ask("scancel", array, merge);
  await slurm.whenIdle();
  expect([status, dependency]).toEqual([0, expect.stringContaining(`afterany:${array}`)]);
});

test("an sbatch that prints no number is a clear error, and no merge is submitted", async () => {
  const { status, stdout, stderr } = await prepared().oseen(
    "sweep",
    "p.json",
    "--out",
    "o",
    "--slurm",
    "--sbatch=--test-only",
  );
  expect([status, stdout]).toEqual([1, ""]);
  expect(stderr).toMatch(/printed no job's number.*cannot wait for an array/s);
});

test("a job takes the cores and the memory that it was given, and not those of the job that submitted it", async () => {
  const { start, write, read } = prepared();
  write("big.json", {
    ...sphere,
    solver: "scatter",
    particles: [{ shape: "box", size: [1800, 1800, 1800], material: "Au" }],
  });
  write("job.sh", '#!/bin/sh\n"$@" info\n"$@" run big.json\n');
  await start("sbatch", ["--cpus-per-task=5", "--mem-per-cpu=40", "--output=log", "job.sh", process.execPath, main], {
    SLURM_MEM_PER_NODE: "64000",
  });
  await slurm.whenIdle();
  // Half of 200 MiB.
  expect(read("log")).toMatch(/threads +5\n.*TOO_LARGE.*limit is 104\.9 MB/s);
});

test("a refusal by sbatch, and its absence, are clear errors", async () => {
  const { oseen, start, at } = prepared();
  const refused = await oseen("sweep", "p.json", "--out", "o", "--slurm", "--partition", "none");
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/invalid partition.*sbatch refused/s) });
  const absent = await start(process.execPath, [main, "sweep", "p.json", "--out", "o", "--slurm"], { PATH: at() });
  expect(absent).toMatchObject({ status: 1, stderr: expect.stringContaining("sbatch cannot be started") });
  expect(existsSync(at("o/sweep.json"))).toBe(false);
});
