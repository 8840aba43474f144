// Holds the sources to what docs/architecture.md says of them.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";

const root = new URL("../", import.meta.url);
const read = (path) => readFileSync(new URL(path, root), "utf8");
const foldersIn = (parent) =>
  readdirSync(new URL(parent, root), { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? entry.name : [],
  );

const firstCells = read("docs/architecture.md")
  .match(/^\| `[^|]*/gm)
  .join();
/** In the order of the page's table. */
const listedIn = (parent) =>
  [...firstCells.matchAll(new RegExp(`\`${parent}/([\\w-]+)\``, "g"))].map(([, name]) => name);

/** Each import of a file in src, as that file and what it imports. Paths are within src. */
const imports = readdirSync(new URL("src/", root), { recursive: true })
  .map((file) => file.replaceAll("\\", "/"))
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) =>
    [...read(`src/${file}`).matchAll(/(?:\bfrom |\bimport\()"([^"]+)"/g)].map(([, target]) => [
      file,
      target.startsWith(".") ? posix.join(posix.dirname(file), target) : target,
    ]),
  );
const folderOf = (path) => path.split("/")[0];

test.each(["src", "crates"])("the table has every folder of %s, and no other", (parent) => {
  expect(listedIn(parent).toSorted()).toEqual(foldersIn(parent).toSorted());
});

test("a crate depends only on those above it", () => {
  const crates = listedIn("crates");
  const uses = crates.flatMap((crate) =>
    [...read(`crates/${crate}/Cargo.toml`).matchAll(/^oseen-([\w-]+)/gm)].map(([, used]) => [crate, used]),
  );
  expect(uses).toContainEqual(["api", "fem"]);
  expect(uses.filter(([crate, used]) => crates.indexOf(used) > crates.indexOf(crate))).toEqual([]);
});

test("a folder from output on is imported by none above it", () => {
  const folders = listedIn("src");
  const rank = (path) => folders.indexOf(folderOf(path));
  const late = imports.filter(([, target]) => rank(target) >= folders.indexOf("output"));
  expect(late).toContainEqual(["cli/run.ts", "jobs/registry.js"]);
  expect(late.filter(([file, target]) => file !== "node.ts" && rank(file) < rank(target))).toEqual([]);
});

test("only the command, sweeps, the disk and the Node half of the backend import Node's modules", () => {
  const files = imports.filter(([, target]) => target.startsWith("node:")).map(([file]) => file);
  expect(files).toContain("disk/write.ts");
  expect(files.filter((file) => !/^(cli|sweep|disk)\/|^backend\/(addon|\w+-node)\.ts$/.test(file))).toEqual([]);
});
