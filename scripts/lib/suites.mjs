// The Rust tests and the vitest suite. Each has a quick part, for every change, and a slow part.
import { run, runPackage } from "./shell.mjs";

/** @typedef {"quick" | "slow"} Part */

/**
 * A slow test has the attribute `#[ignore = "slow"]`.
 * @param {Part} part
 */
export function testRust(part) {
  // The bindings and the build tool hold no tests of their own: vitest covers them. The addon stays in the list all
  // the same, since without it cargo picks other features for syn and compiles every library a second time.
  const untested = ["wasm", "bindgen"].flatMap((name) => ["--exclude", `oseen-${name}`]);
  const selection = part === "slow" ? ["--tests", "--", "--ignored"] : [];
  run("cargo", ["test", "--locked", "--release", "--workspace", ...untested, ...selection]);
}

/**
 * A slow test, or its `describe`, has the option `{ tags: "slow" }`.
 * @param {Part} part
 */
export function testBothBackends(part) {
  const filter = `--tags-filter=${part === "slow" ? "slow" : "!slow"}`;
  runPackage("vitest/vitest.mjs", ["run", "--project", "native", "--project", "wasm", filter]);
  if (part === "slow") runPackage("vitest/vitest.mjs", ["run", "--project", "wasm-command"]);
}
