// npm run wire: writes the TypeScript types of the requests and replies of crates/api. With --check it only compares.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { ask, fail, root } from "./lib/shell.mjs";
import { installPackages } from "./lib/steps.mjs";

const FILE = "src/backend/wire.ts";

installPackages();
// Unoptimised, which is quick to compile and leaves the release build as it is.
const cargo = ["run", "--locked", "-p", "oseen-api", "--features", "typescript", "--example", "wire"];
const input = ask("cargo", cargo, { stdio: ["ignore", "pipe", "inherit"] }) ?? fail(`failed: cargo ${cargo.join(" ")}`);
const biome = ["node_modules/@biomejs/biome/bin/biome", "format", `--stdin-file-path=${FILE}`];
const text = `${ask(process.execPath, biome, { input }) ?? fail(`failed: formatting ${FILE}`)}\n`;

if (!process.argv.includes("--check")) writeFileSync(join(root, FILE), text);
else if (readFileSync(join(root, FILE), "utf8") !== text) fail(`${FILE} is out of date. Run npm run wire.`);
