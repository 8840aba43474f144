import { describe, expect, test } from "vitest";
import { cgroupAllowance, slurmAllowance } from "../../dist/backend/allowance-node.js";

const MIB = 2 ** 20;
const allowanceIn = (files) => cgroupAllowance((path) => files[path] ?? "");
const version2 = "30 23 0:26 / /sys/fs/cgroup rw,nosuid shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";

describe("cgroups", () => {
  test("of version 2 limit a process from any ancestor", () => {
    const job = "/sys/fs/cgroup/slurm/job_7";
    const files = {
      "/proc/self/cgroup": "0::/slurm/job_7/step_batch/task_0\n",
      "/proc/self/mountinfo": `22 1 8:1 / / rw - ext4 /dev/sda1 rw\n${version2}`,
      "/sys/fs/cgroup/slurm/memory.max": "64000000000\n",
      "/sys/fs/cgroup/slurm/cpu.max": "250000 100000\n",
      [`${job}/memory.max`]: "2000000000\n",
      [`${job}/step_batch/task_0/memory.max`]: "max\n",
      [`${job}/step_batch/task_0/cpu.max`]: "max 100000\n",
      "/sys/fs/cgroup/slurm/job_8/memory.max": "1000\n",
    };
    expect(allowanceIn(files)).toEqual({ cores: 3, bytes: 2e9 });
    expect(allowanceIn({ ...files, [`${job}/memory.high`]: "1500000000\n" }).bytes).toBe(1.5e9);
  });

  test("of version 1 do too, also where a container has only its own part mounted", () => {
    const files = {
      "/proc/self/cgroup": "5:cpuset:/other\n4:memory:/pod/app/task\n3:cpu,cpuacct:/pod/app\n0::/\n",
      "/proc/self/mountinfo": [
        "40 36 0:36 /pod /sys/fs/cgroup/memory ro - cgroup cgroup rw,memory",
        "41 36 0:37 / /sys/fs/cgroup/cpu,cpuacct ro - cgroup cgroup rw,cpu,cpuacct",
        "42 36 0:38 / /sys/fs/cgroup/cpuset ro - cgroup cgroup rw,cpuset",
      ].join("\n"),
      "/sys/fs/cgroup/memory/memory.limit_in_bytes": "500000000\n",
      "/sys/fs/cgroup/memory/app/task/memory.limit_in_bytes": "9223372036854771712\n",
      "/sys/fs/cgroup/cpu,cpuacct/pod/cpu.cfs_quota_us": "50000\n",
      "/sys/fs/cgroup/cpu,cpuacct/pod/cpu.cfs_period_us": "100000\n",
      "/sys/fs/cgroup/cpu,cpuacct/pod/app/cpu.cfs_quota_us": "-1\n",
      "/sys/fs/cgroup/cpu,cpuacct/pod/app/cpu.cfs_period_us": "100000\n",
    };
    expect(allowanceIn(files)).toEqual({ cores: 1, bytes: 5e8 });
  });

  test("set no limit where there are none", () => {
    expect(allowanceIn({})).toEqual({ cores: Infinity, bytes: Infinity });
  });
});

test.each([
  ["nothing outside a job", {}, Infinity, Infinity],
  ["a job's own", { SLURM_CPUS_PER_TASK: "4", SLURM_CPUS_ON_NODE: "8", SLURM_MEM_PER_NODE: "900" }, 4, 900],
  ["a node's whole memory", { SLURM_CPUS_ON_NODE: "8", SLURM_MEM_PER_NODE: "0" }, 8, Infinity],
  [
    "the least, if one is inherited",
    { SLURM_CPUS_ON_NODE: "2", SLURM_CPUS_PER_TASK: "32", SLURM_MEM_PER_NODE: "64000", SLURM_MEM_PER_CPU: "100" },
    2,
    200,
  ],
])("Slurm's variables grant %s", (_, variables, cores, mebibytes) => {
  expect(slurmAllowance(variables)).toEqual({ cores, bytes: mebibytes * MIB });
});
