import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { installDebian } from "./shell.mjs";

const NAMES = ["chromium", "chromium-browser", "google-chrome"];

/** @returns {string | undefined} the browser that OSEEN_CHROMIUM names, or else one on the PATH */
export function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return process.env.OSEEN_CHROMIUM ?? NAMES.flatMap((name) => folders.map((it) => join(it, name))).find(existsSync);
}

export function installChromium() {
  if (!findChromium()) installDebian(["chromium", "fonts-dejavu-core"], "testing in a browser");
}
