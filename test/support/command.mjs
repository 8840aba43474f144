import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";

const main = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

/** A folder that lasts for one test, in which `run` gives a problem to `oseen run`. */
export function commandFolder() {
  const folder = mkdtempSync(join(tmpdir(), "oseen-run-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const write = (name, text) => writeFileSync(join(folder, name), text);
  return {
    write,
    read: (name) => readFileSync(join(folder, name), "utf8"),
    run(problem, ...options) {
      write("p.json", JSON.stringify(problem));
      return spawnSync(process.execPath, [main, "run", "p.json", ...options], { cwd: folder, encoding: "utf8" });
    },
  };
}
