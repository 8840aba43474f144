// npm run bench [-- NAME...]: runs bench/NAME.bench.mjs, or every such file.
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { join } from "node:path";
import { fail, root, run } from "./lib/shell.mjs";
import { buildAll } from "./lib/steps.mjs";

const SUFFIX = ".bench.mjs";
const files = readdirSync(join(root, "bench")).filter((file) => file.endsWith(SUFFIX));
const known = files.map((file) => file.slice(0, -SUFFIX.length));
const wanted = process.argv.length > 2 ? process.argv.slice(2) : known;
for (const name of wanted)
  if (!known.includes(name)) fail(`there is no benchmark ${name}. Choose from ${known.join(", ")}.`);

await buildAll();
console.log(`${cpus()[0]?.model}, ${cpus().length} cores, Node ${process.version}`);
for (const name of wanted) run(process.execPath, [`bench/${name}${SUFFIX}`]);
