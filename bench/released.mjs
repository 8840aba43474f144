// Builds a released commit of oseen, as a peer.
import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { announce, ask, fail, root, run } from "../scripts/lib/shell.mjs";

const BUILD =
  'import("./scripts/lib/steps.mjs").then((it) => [it.installPackages(), it.buildTypeScript(), it.buildAddon()])';

/**
 * Unpacks the commit into an ignored folder, and builds its addon with its own scripts.
 * @param {string} commit
 * @returns {string} the path of its entry for Node
 */
export function releasedEntry(commit) {
  const folder = join(root, ".cache", "bench", commit);
  if (!existsSync(join(folder, "dist", "native"))) {
    if (ask("git", ["cat-file", "-t", commit]) !== "commit") {
      fail(`this clone lacks commit ${commit}. Fetch its history with git fetch --unshallow.`);
    }
    announce(`building commit ${commit} in ${folder}`);
    mkdirSync(folder, { recursive: true });
    run("git", ["archive", "--output", `${folder}.tar`, commit]);
    run("tar", ["-xf", `${folder}.tar`], { cwd: folder });
    rmSync(`${folder}.tar`);
    run(process.execPath, ["--eval", BUILD], { cwd: folder });
  }
  return join(folder, "dist", "node.js");
}
