import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { cpSync, mkdtempSync, rmSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterEach, beforeEach, expect, test } from "vitest";
import { sphere } from "../support/spectra.mjs";

const root = fileURLToPath(new URL("../..", import.meta.url));
let copy;
let addon;

beforeEach(() => {
  copy = mkdtempSync(join(tmpdir(), "oseen-fallback-"));
  for (const name of ["dist", "examples", "package.json"])
    cpSync(join(root, name), join(copy, name), { recursive: true });
  symlinkSync(join(root, "node_modules"), join(copy, "node_modules"), "junction");
  addon = join(copy, "dist", "native", `oseen.${process.platform}-${process.arch}.node`);
});
afterEach(() => rmSync(copy, { recursive: true }));

function oseen(args, backend = "", nodeOptions = []) {
  const options = { cwd: copy, env: { ...process.env, OSEEN_BACKEND: backend }, encoding: "utf8" };
  return spawnSync(process.execPath, [...nodeOptions, "dist/cli/main.js", ...args], options);
}

function replaceByForeignLibrary() {
  const bytes = Buffer.alloc(4096, "not for this machine");
  writeFileSync(addon, bytes);
  writeFileSync(`${addon}.sha256`, createHash("sha256").update(bytes).digest("hex"));
}

test("a sound addon is the default", () => {
  expect(oseen(["info"]).stdout).toMatch(/backend +native\n(?![\s\S]*fallback)/);
});

test.each([
  ["missing", () => rmSync(addon), /is missing/],
  ["cut short", () => truncateSync(addon, 100_000), /is damaged/],
  ["refused by the system", replaceByForeignLibrary, /\.node was refused/],
])("an addon that is %s gives way to WebAssembly, with the reason", { tags: "slow" }, (_, spoil, reason) => {
  spoil();
  const { stdout } = oseen(["info"]);
  expect(stdout).toMatch(/backend +wasm/);
  expect(stdout.match(/^fallback.*/m)[0]).toMatch(reason);
  writeFileSync(join(copy, "problem.json"), JSON.stringify({ solver: "scatter", ...sphere(20, "Au") }));
  expect(JSON.parse(oseen(["run", "problem.json", "--json"]).stdout)).toMatchObject({
    converged: true,
    stats: { backend: "wasm" },
  });
});

const MUSL = `const read = fs.readFileSync;
  fs.readFileSync = (path, ...rest) => (path === "/proc/self/maps" ? "7f00 r-xp /lib/ld-musl-x86_64.so.1" : read(path, ...rest));
  Object.defineProperty(process, "platform", { value: "linux" });`;
const OLD_GLIBC = `process.dlopen = () => {
  throw new Error("/lib64/libm.so.6: version \`GLIBC_2.29' not found (required by oseen.node)");
};`;

test.each([
  ["another processor", 'Object.defineProperty(process, "arch", { value: "s390x" });', /no addon for \w+-s390x/],
  ["musl", MUSL, /no addon for linux-\w+-musl/],
  ["an old glibc", OLD_GLIBC, /needs glibc 2\.29/],
])("a system that seems to have %s gets WebAssembly, and the reason", { tags: "slow" }, (_, disguise, reason) => {
  writeFileSync(join(copy, "disguise.cjs"), `const fs = require("node:fs");\n${disguise}`);
  const { stdout } = oseen(["info"], "", ["--require", "./disguise.cjs"]);
  expect(stdout).toMatch(/backend +wasm/);
  expect(stdout.match(/^fallback.*/m)[0]).toMatch(reason);
});

test("a backend that is asked for by name is never replaced", () => {
  rmSync(addon);
  expect(oseen(["info"], "native")).toMatchObject({ status: 1, stderr: expect.stringMatching(/BACKEND.*is missing/) });
  expect(oseen(["info"], "gpu")).toMatchObject({ status: 2, stderr: expect.stringMatching(/OSEEN_BACKEND is "gpu"/) });
});

test("the one file of all WebAssembly stands in for its parts", () => {
  for (const part of ["particles", "layers", "grids"]) rmSync(join(copy, "dist", "wasm", `${part}_bg.wasm`));
  for (const example of ["mie-silicon", "antireflection"])
    expect(oseen(["run", `examples/${example}.json`], "wasm")).toMatchObject({ status: 0 });
});

test("with neither backend, the error gives both reasons", () => {
  rmSync(addon);
  truncateSync(join(copy, "dist", "wasm", "particles_bg.wasm"), 1000);
  expect(oseen(["info"]).stderr).toMatch(/BACKEND.*is missing.*WebAssembly.*npm run build/);
});
