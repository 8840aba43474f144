import { existsSync } from "node:fs";
import { join } from "node:path";
import { announce, ask, fail, installDebian, root, run } from "../scripts/lib/shell.mjs";

/** Keeps a peer's libraries on one thread. */
export const ONE_THREAD = { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" };

/** @returns {string} Debian's Python, which has Meep */
export function meepPython() {
  installDebian(["python3-meep", "python3-scipy", "python3-matplotlib"], "the benchmark beside Meep");
  return "/usr/bin/python3";
}

/**
 * The Python of an ignored environment, and a function that installs into it.
 * @param {string} name
 * @returns {[string, (what: string[], env?: Record<string, string>) => void]}
 */
function environmentOf(name) {
  const environment = join(root, ".cache", "bench", name);
  const python = join(environment, process.platform === "win32" ? "Scripts/python.exe" : "bin/python");
  if (!existsSync(python)) {
    announce(`installing the benchmark's peers into ${environment}`);
    run("python3", ["-m", "venv", environment]);
  }
  const install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];
  return [python, (what, env) => run(python, [...install, ...what], { env: { ...process.env, ...env } })];
}

/** @returns {string} a Python that has the peers in bench/peers/requirements.txt */
export function peerPython() {
  const [python, install] = environmentOf("venv");
  install(["-r", "bench/peers/requirements.txt"]);
  return python;
}

/** @returns {string} a Python that has smuthi, which needs an older NumPy than the other peers */
export function smuthiPython() {
  const [python, install] = environmentOf("smuthi");
  install(["numpy==1.26.4", "setuptools==59.8.0", "wheel"]);
  // That leaves out its two extensions, of which one does not compile for Python 3.11. A lone sphere uses neither.
  install(["--no-build-isolation", "smuthi==2.2.4", "numba==0.68.1", "scipy==1.13.1"], { READTHEDOCS: "1" });
  return python;
}

/**
 * Runs one contestant in a process of its own. It reads its job as JSON, and prints its result as a line of JSON.
 * @param {string} program
 * @param {string} script
 * @param {unknown} job
 * @param {Record<string, string>} [env]
 * @returns {any}
 */
export function measure(program, script, job, env = {}) {
  const output = ask(program, [script], {
    input: JSON.stringify(job),
    env: { ...process.env, ...env },
    stdio: ["pipe", "pipe", "inherit"],
    maxBuffer: 2 ** 30,
  });
  return JSON.parse(output?.split("\n").findLast((line) => line.startsWith("{")) ?? fail(`${script} gave no result`));
}

/**
 * Prints a Markdown table whose headers are the keys of the rows.
 * @param {string} title
 * @param {Record<string, string | number>[]} rows
 */
export function printTable(title, rows) {
  const headers = Object.keys(rows[0] ?? {});
  const lines = [headers, headers.map(() => "---"), ...rows.map((row) => headers.map((header) => String(row[header])))];
  const widths = headers.map((_, column) => Math.max(...lines.map((line) => line[column]?.length ?? 0)));
  console.log(`\n${title}\n`);
  for (const line of lines)
    console.log(`| ${line.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(" | ")} |`);
}

/**
 * Runs the contestants in turn, several times over, so that a slow spell of the machine falls on all of them.
 * @param {number} rounds
 * @param {Record<string, (round: number) => any>} contestants
 * @returns {Record<string, any>} each one's result with the least `seconds`
 */
export function fastestOf(rounds, contestants) {
  /** @type {Record<string, any>} */
  const best = {};
  for (let round = 0; round < rounds; round++) {
    for (const [name, contestant] of Object.entries(contestants)) {
      const result = contestant(round);
      if (!(best[name]?.seconds <= result.seconds)) best[name] = result;
    }
  }
  return best;
}

/**
 * The columns that say how an error estimate did over some solves.
 *
 * @param {number[]} ratios of errors to their estimates
 * @param {number} meanSeconds
 */
export function estimateColumns(ratios, meanSeconds) {
  const sorted = ratios.toSorted((a, b) => a - b);
  return {
    "Median error / estimate": sorted[sorted.length >> 1]?.toFixed(2) ?? "",
    Largest: sorted.at(-1)?.toFixed(2) ?? "",
    "Mean seconds": meanSeconds.toFixed(2),
  };
}
