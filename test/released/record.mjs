// Records what a release offers and what it stores, for released.test.mjs to hold every later commit to.
// Build that commit in a clone of its own, and then run here: node test/released/record.mjs CLONE COMMIT
import { cpSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { files, problems, search, study } from "./inputs.mjs";
import { command, load, offersOf, outputsIn } from "./offers.mjs";

const [root, folder] = [resolve(process.argv[2]), fileURLToPath(new URL(process.argv[3], import.meta.url))];
const at = (...names) => join(folder, ...names);
const store = (name, content) =>
  writeFileSync(at(name), typeof content === "string" ? content : `${JSON.stringify(content)}\n`);
const oseen = (...args) => command(root, folder, ...args);

// It fails if the release has been recorded before: a record is never made again.
mkdirSync(folder);
for (const [name, text] of Object.entries(files)) store(name, text);
cpSync(new URL("../mesh/gmsh/both-parts-v22.msh", import.meta.url), at("cube.msh"));

const offers = await offersOf(root);
for (const [name, [problem]] of Object.entries({ ...problems, study: [study] })) {
  store(`${name}.json`, problem);
  oseen("run", `${name}.json`, "--out", "out", ...(name === "study" ? ["--checkpoint", "study.checkpoint.json"] : []));
  offers.push(...outputsIn(at("out"), name));
  renameSync(at("out", "result.json"), at(`${name}.result.json`));
  rmSync(at("out"), { recursive: true });
}
store("offers.txt", `${[...new Set(offers)].sort().join("\n")}\n`);
oseen("sweep", "sweep.yaml", "--out", "sweep");

const { optimize, readMaterial } = await load(root, "node.js");
store("material.json", readMaterial(files["film.csv"]));
const { checkpoint } = await optimize(search({ maxEvaluations: 20 }));
store("search.checkpoint.json", checkpoint);

const { toLink } = await load(root, "playground/link.js");
const { fragment } = await toLink({
  text: readFileSync(at("mie.json"), "utf8"),
  files: new Map([["clear.txt", Buffer.from(files["clear.txt"])]]),
});
store("link.txt", `${fragment}\n`);
