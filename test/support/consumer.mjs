import { spawnSync } from "node:child_process";
import { mkdtempSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, inject } from "vitest";

/**
 * The packed package, installed outside the checkout: the `folder` that has it in node_modules, the `tarball` and its
 * `files`, and a `PATH` with no Rust. All system tests share it, so they write only within a `consumer()`.
 */
export const installed = inject("installed");

/** A user's project. By default it is a new folder from which "oseen" resolves to the installed package. */
export function consumer(folder = mkdtempSync(join(installed.folder, "project-"))) {
  const attempt = (command, env = {}) =>
    spawnSync(command, {
      cwd: folder,
      shell: true,
      encoding: "utf8",
      env: { ...process.env, PATH: installed.PATH, ...env },
    });
  return {
    folder,
    write: (name, text) => writeFileSync(join(folder, name), text),
    /** Runs a line of shell with no Rust on the PATH, and gives its `status`, `stdout` and `stderr`. */
    attempt,
    /** The same, but it must succeed. Gives what it prints. */
    run(command, env) {
      const { status, stdout, stderr } = attempt(command, env);
      expect(status, `${command}\n${stdout}\n${stderr}`).toBe(0);
      return stdout;
    },
  };
}
