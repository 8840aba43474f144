import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir, userInfo } from "node:os";
import { join } from "node:path";
import { installDebian } from "../../scripts/lib/shell.mjs";
import { until } from "./command.mjs";

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

/** One node that claims 8 cores and 4000 MB, and has no cgroups, so a job knows its share only from the environment. */
function configuration(at, [controllerPort, nodePort]) {
  const { username } = userInfo();
  const settings = {
    ClusterName: "oseen",
    SlurmctldHost: "localhost(127.0.0.1)",
    SlurmctldPort: controllerPort,
    SlurmdPort: nodePort,
    CommunicationParameters: "NoCtldInAddrAny,NoInAddrAny",
    SlurmUser: username,
    SlurmdUser: username,
    AuthInfo: `socket=${at("munge.socket")}`,
    StateSaveLocation: at("state"),
    SlurmdSpoolDir: at("spool"),
    SlurmctldPidFile: at("slurmctld.pid"),
    SlurmdPidFile: at("slurmd.pid"),
    ProctrackType: "proctrack/linuxproc",
    MpiDefault: "none",
    SelectType: "select/cons_tres",
    SelectTypeParameters: "CR_CPU_Memory",
    DefMemPerCPU: 400,
    SchedulerParameters: "batch_sched_delay=0,sched_interval=1,sched_min_interval=0",
    SlurmdParameters: "config_overrides",
    ReturnToService: 2,
    NodeName: "localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=4000",
  };
  const partitions = ["PartitionName=usual Nodes=ALL Default=YES", "PartitionName=other Nodes=ALL"];
  return [...Object.entries(settings).map((pair) => pair.join("=")), ...partitions, ""].join("\n");
}

/** Starts a Slurm of Debian's packages on loopback, with its own ports and key. `env` leads its commands there. */
export async function startSlurm() {
  installDebian(["munge", "slurm-client", "slurmctld", "slurmd"], "the test of a sweep on a cluster");
  const folder = mkdtempSync(join(tmpdir(), "oseen-slurm-"));
  const at = (name) => join(folder, name);
  for (const name of ["state", "spool"]) mkdirSync(at(name));
  writeFileSync(at("munge.key"), randomBytes(256), { mode: 0o600 });
  writeFileSync(at("slurm.conf"), configuration(at, await freePorts(2)));
  const env = { SLURM_CONF: at("slurm.conf"), PATH: `${process.env.PATH}:/usr/sbin` };
  const options = { env: { ...process.env, ...env } };
  const ask = (command, ...args) => spawnSync(command, args, { ...options, encoding: "utf8" }).stdout.trim();

  const [daemons, log] = [[], openSync(at("log"), "a")];
  const launch = (command, ...args) => daemons.push(spawn(command, args, { ...options, stdio: ["ignore", log, log] }));
  const hasEnded = ({ exitCode, signalCode }) => exitCode !== null || signalCode !== null;
  async function stop() {
    if (!daemons.some(hasEnded)) ask("scancel", "--me");
    for (const daemon of daemons.toReversed())
      if (!hasEnded(daemon) && daemon.kill("SIGKILL")) await once(daemon, "exit");
    rmSync(folder, { recursive: true, force: true });
  }
  async function waitFor(holds) {
    await until(() => daemons.some(hasEnded) || holds(), 100);
    if (!daemons.some(hasEnded)) return;
    const text = readFileSync(at("log"), "utf8");
    await stop();
    throw new Error(`A daemon of Slurm has ended:\n${text}`);
  }

  const files = ["key", "pid", "seed"].map((name) => `--${name}-file=${at(`munge.${name}`)}`);
  launch("munged", "--foreground", "--force", `--socket=${at("munge.socket")}`, ...files);
  await waitFor(() => existsSync(at("munge.socket")));
  launch("slurmctld", "-D");
  await waitFor(() => readFileSync(at("log"), "utf8").includes("Running as primary controller"));
  launch("slurmd", "-D", "-N", "localhost");
  await waitFor(() => ask("sinfo", "--noheader", "--format=%t") === "idle");
  return { env, ask, stop, whenIdle: () => waitFor(() => ask("squeue", "--noheader") === "") };
}
