import { spawn, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

export const main = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** A folder that lasts for one test, in which the command runs. */
export function commandFolder(env = {}) {
  const folder = mkdtempSync(join(tmpdir(), "oseen-command-"));
  const started = [];
  onTestFinished(() => {
    for (const child of started) child.kill("SIGKILL");
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  });
  const at = (...names) => join(folder, ...names);

  /** The promise of a program's end, with the process as `child`. */
  function start(program, args, moreEnv = {}) {
    const child = spawn(program, args, { cwd: folder, env: { ...process.env, ...env, ...moreEnv } });
    started.push(child);
    const output = { stdout: "", stderr: "" };
    for (const name of Object.keys(output)) {
      child[name].setEncoding("utf8").on("data", (text) => {
        output[name] += text;
      });
    }
    const ended = new Promise((resolve, reject) => {
      child.on("error", reject).on("close", (status, signal) => resolve({ status: status ?? signal, ...output }));
    });
    return Object.assign(ended, { child });
  }

  /** Writes text or bytes as they are, and anything else as JSON. */
  function write(name, content) {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), typeof content === "string" || content.buffer ? content : JSON.stringify(content));
    return name;
  }

  const read = (...names) => readFileSync(at(...names), "utf8");
  return {
    at,
    start,
    read,
    oseen: (...args) => start(process.execPath, [main, ...args]),
    write,
    /** Gives a problem to `oseen run`, and waits for the end. */
    run(problem, ...options) {
      const args = [main, "run", write("p.json", problem), ...options];
      return spawnSync(process.execPath, args, { cwd: folder, env: { ...process.env, ...env }, encoding: "utf8" });
    },
    /** The paths of the files in a sweep's `points` that end so. */
    stored(out, ending = ".json") {
      const names = existsSync(at(out, "points")) ? readdirSync(at(out, "points")) : [];
      return names.filter((name) => name.endsWith(ending)).map((name) => at(out, "points", name));
    },
    merged: (out) => ["json", "csv", "svg"].map((ending) => read(out, `sweep.${ending}`)),
  };
}

/** Waits for a condition. The test's own time limit ends a wait that is in vain. */
export async function until(holds, milliseconds = 2) {
  while (!holds()) await sleep(milliseconds);
}
