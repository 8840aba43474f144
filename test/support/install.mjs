// Runs once before the system tests: packs what is built, and installs it as a user without Rust would.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("../..", import.meta.url));

/** A PATH of only these programs. Dropping Rust's folders would not do, since one of them may be /usr/bin. */
function pathOf(programs, folder) {
  mkdirSync(folder);
  for (const name of programs) {
    const places = process.env.PATH.split(delimiter).map((place) => join(place, name));
    symlinkSync(name === "node" ? process.execPath : places.find(existsSync), join(folder, name));
  }
  return folder;
}

export default function setup({ provide }) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "oseen-consumer-")));
  const PATH = pathOf(["node", "npm", "npx", "sh", "git"], join(folder, "bin"));
  const npm = (...args) => execFileSync("npm", args, { cwd: folder, env: { ...process.env, PATH }, encoding: "utf8" });
  writeFileSync(join(folder, "package.json"), "{}");
  const [{ filename, files }] = JSON.parse(npm("pack", "--json", "--ignore-scripts", root));
  npm("install", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund", `./${filename}`);
  provide("installed", { folder, PATH, tarball: join(folder, filename), files: files.map(({ path }) => path) });
  return () => rm(folder, { recursive: true });
}
