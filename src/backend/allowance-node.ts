/** The cores and the memory that this process may use: the least of the machine's, its cgroups' and its Slurm job's. */
import { readFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { posix } from "node:path";

export interface Allowance {
  cores: number;
  bytes: number;
}

/** A file's text, or "" if there is none, as on any system but Linux. */
function textOf(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

/** Files and variables write "no limit" as "max", -1 or 0, or leave it out. */
const limit = (value: string | number | undefined): number => (Number(value) > 0 ? Number(value) : Infinity);

/**
 * The folders of the cgroup that governs a controller, and of its ancestors as far as they are mounted. Version 1 has
 * a tree for each controller. Version 2 has one for all, which names none.
 */
function cgroupFolders(controller: string, read: (path: string) => string): string[] {
  const groups = [...read("/proc/self/cgroup").matchAll(/^\d+:([^:]*):(.*)$/gm)];
  const mounts = [...read("/proc/self/mountinfo").matchAll(/^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) \S+ (\S+)$/gm)];
  return mounts.flatMap(([, root = "", mountPoint = "", type, options = ""]) => {
    const wanted = type === "cgroup2" ? "" : controller;
    const path = groups.find(([, names = ""]) => names.split(",").includes(wanted))?.[2];
    if (path === undefined || (wanted !== "" && !options.split(",").includes(wanted))) return [];
    const steps = posix.relative(root, path).split("/").filter(Boolean);
    // A container may see a path outside what is mounted for it. Then the mount's own limits are all that is known.
    const below = steps.includes("..") ? [] : steps;
    return [mountPoint, ...below.map((_, i) => posix.join(mountPoint, ...below.slice(0, i + 1)))];
  });
}

/** A limit on a parent holds for all below it, but Node looks only at the process's own cgroup. */
export function cgroupAllowance(read: (path: string) => string = textOf): Allowance {
  const bytes = cgroupFolders("memory", read).flatMap((folder) =>
    ["memory.max", "memory.high", "memory.limit_in_bytes"].map((name) => limit(read(`${folder}/${name}`))),
  );
  const cores = cgroupFolders("cpu", read).map((folder) => {
    const inVersion1 = (): string => ["quota", "period"].map((name) => read(`${folder}/cpu.cfs_${name}_us`)).join(" ");
    const [quota, period] = (read(`${folder}/cpu.max`) || inVersion1()).trim().split(/\s+/);
    return Math.ceil(limit(Number(quota) / Number(period)));
  });
  return { cores: Math.min(...cores), bytes: Math.min(...bytes) };
}

/**
 * Many clusters do not fence a job in, so it would see the whole node. A job inherits the variables of the one that it
 * was submitted from, and Slurm sets only those that apply to it. Which are its own cannot be told, so the least holds.
 */
export function slurmAllowance(variables: NodeJS.ProcessEnv): Allowance {
  const cores = Math.floor(Math.min(limit(variables.SLURM_CPUS_PER_TASK), limit(variables.SLURM_CPUS_ON_NODE)));
  const perCore = limit(variables.SLURM_MEM_PER_CPU) * (Number.isFinite(cores) ? cores : availableParallelism());
  return { cores: Math.max(1, cores), bytes: 2 ** 20 * Math.min(limit(variables.SLURM_MEM_PER_NODE), perCore) };
}

let fenced: Allowance | undefined;

export function allowance(): Allowance {
  fenced ??= cgroupAllowance();
  const granted = slurmAllowance(process.env);
  return {
    cores: Math.min(Number.isFinite(granted.cores) ? granted.cores : availableParallelism(), fenced.cores),
    bytes: Math.min(totalmem(), limit(process.constrainedMemory()), fenced.bytes, granted.bytes),
  };
}
