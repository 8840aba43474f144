// npm runs this before it packs the project: for `npm pack`, for `npm publish` and for an install from a git URL.
import { realpathSync } from "node:fs";
import { join, sep } from "node:path";
import { requireComplete } from "./lib/contents.mjs";
import { root } from "./lib/shell.mjs";
import { buildAll } from "./lib/steps.mjs";

const { npm_command: command = "", INIT_CWD: startedIn = root } = process.env;
/** @param {string} path */
const asFolder = (path) => join(realpathSync.native(path), sep);

// It also runs after an install within a clone, which packs nothing and should need no Rust.
const isOwnInstall = /^(ci|install(-ci)?(-test)?)$/.test(command) && asFolder(startedIn).startsWith(asFolder(root));
if (!isOwnInstall) {
  await buildAll();
  requireComplete();
}
