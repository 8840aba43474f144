import { readFileSync } from "node:fs";

/** The folder of the installed package, two levels above dist/disk. */
export const packageRoot = new URL("../../", import.meta.url);

export const version: string = JSON.parse(readFileSync(new URL("package.json", packageRoot), "utf8")).version;
