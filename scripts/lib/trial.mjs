// Tries a packed release on this machine. It needs only Node and npm.
import { copyFileSync, existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { announce, ask, fail, run } from "./shell.mjs";

const TOLERANCE = 1e-3;

/** Prints the largest relative distance of the silver sphere's extinction from Mie's series. */
const PROGRAM = `
import { readFileSync } from "node:fs";
import { mie, scatter } from "oseen";
const { particles, wavelengths } = JSON.parse(readFileSync("node_modules/oseen/examples/silver-sphere.json", "utf8"));
const problem = { particles, wavelengths, tolerance: ${TOLERANCE} };
const [{ extinction }, exact] = [await scatter(problem), await mie(problem)];
console.log(Math.max(...exact.extinction.map((value, i) => Math.abs(extinction[i] / value - 1))));
`;

/**
 * Installs it with no scripts, and ends this script unless both backends and the command solve the silver sphere.
 * @param {string} tarball
 */
export function tryTarball(tarball) {
  if (!existsSync(tarball)) fail(`there is no ${tarball}. Run the step pack first.`);
  const cwd = mkdtempSync(join(tmpdir(), "oseen-trial-"));
  process.once("exit", () => rmSync(cwd, { recursive: true, force: true, maxRetries: 5 }));
  copyFileSync(tarball, join(cwd, "oseen.tgz"));
  writeFileSync(join(cwd, "package.json"), "{}");
  writeFileSync(join(cwd, "main.mjs"), PROGRAM);
  run("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund", "./oseen.tgz"], { cwd });
  for (const backend of ["native", "wasm"]) {
    // A backend that is asked for by name is never replaced by the other.
    const env = { ...process.env, OSEEN_BACKEND: backend };
    const error = Number(
      ask(process.execPath, ["main.mjs"], { cwd, env, stdio: ["ignore", "pipe", "inherit"] }) || NaN,
    );
    if (!(error < TOLERANCE)) fail(`on ${backend} the silver sphere has an error of ${error}, above ${TOLERANCE}.`);
    announce(`${process.platform}-${process.arch}, ${backend}: the silver sphere is within ${error.toExponential(1)}`);
  }
  const command = ["oseen", "run", "node_modules/oseen/examples/silver-sphere.json", "--out", "results"];
  run("npm", ["exec", "--no", "--", ...command], { cwd, stdio: ["ignore", "ignore", "inherit"] });
}
