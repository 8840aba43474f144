// Holds the sources to what docs/architecture.md says of them.
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { expect, test } from "vitest";
import { solverNames } from "../dist/solvers/list.js";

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

/** The code of each file in src, without comments. Paths are within src. */
const sources = new Map(
  readdirSync(new URL("src/", root), { recursive: true })
    .map((file) => file.replaceAll("\\", "/"))
    .filter((file) => file.endsWith(".ts"))
    .map((file) => [file, read(`src/${file}`).replace(/^\s*(\/\*.*?\*\/|\/\/[^\n]*)/gms, "")]),
);

/** Each import as its file, its target, and whether that loads with the file. A type or an `import()` does not. */
const imports = [...sources].flatMap(([file, code]) =>
  [...code.matchAll(/^(?:import|export) (type )?(?:[^;"]*\sfrom )?"([^"]+)"|\bimport\("([^"]+)"/gm)].map(
    ([, isType, direct, lazy]) => {
      const name = direct ?? lazy;
      const target = name.startsWith(".") ? posix.join(posix.dirname(file), name).replace(/js$/, "ts") : name;
      return [file, target, !isType && !lazy];
    },
  ),
);

const ENTRIES = ["index.ts", "node.ts", "output/plot.ts", "output/plot-node.ts"];
const LIST = "solvers/list.ts";
/** The imports within src, apart from those of the entries, which gather from everywhere. */
const inner = imports.filter(([file, target]) => sources.has(target) && !ENTRIES.includes(file));

const folderOf = (path) => path.split("/")[0];
/** Such as "scatter", for a file in a solver's folder. */
const solverFolderOf = (path) => path.match(/^solvers\/([^/]+)\//)?.[1];

/** Gives the function that finds all that `edges` lead to from one place. */
function reachOver(edges) {
  const next = new Map();
  for (const [from, to] of edges) next.set(from, [...(next.get(from) ?? []), to]);
  return (start) => {
    const found = new Set(next.get(start));
    for (const place of found) for (const further of next.get(place) ?? []) found.add(further);
    return found;
  };
}

/** The places from which `edges` lead back to themselves. */
function onCircles(edges) {
  const reach = reachOver(edges);
  return [...new Set(edges.map(([from]) => from))].filter((place) => reach(place).has(place));
}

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

test("a folder of src imports only those above it", () => {
  const folders = listedIn("src");
  const rank = (path) => folders.indexOf(folderOf(path));
  expect(inner).toContainEqual(["cli/run.ts", LIST, true]);
  // The bindings' declarations borrow a type from the backend, and hold no code.
  expect(inner.filter(([file, target]) => !file.endsWith(".d.ts") && rank(file) < rank(target))).toEqual([]);
});

test("no imports form a circle, not even those of types", () => {
  expect(onCircles([...imports, [LIST, "cli/run.ts"]])).toContain(LIST);
  expect(onCircles(imports)).toEqual([]);
});

test.each(foldersIn("crates"))("nor do those between the top-level modules of the crate %s", (crate) => {
  const files = readdirSync(new URL(`crates/${crate}/src/`, root), { recursive: true }).filter((file) =>
    file.endsWith(".rs"),
  );
  const edges = files.flatMap((file) => {
    const [code] = read(`crates/${crate}/src/${file}`)
      .replace(/\/\/.*/g, "")
      .split("#[cfg(test)]\nmod tests");
    return [...code.matchAll(/\bcrate::([a-z_]+)/g)].map(([, used]) => [file.match(/^\w+/)[0], used]);
  });
  if (crate === "fem") expect(edges).toContainEqual(["sweep", "system"]);
  expect(onCircles(edges.filter(([from, to]) => from !== to))).toEqual([]);
});

test("nor do those between the solvers' folders", () => {
  const edges = inner.map(([file, target]) => [solverFolderOf(file), solverFolderOf(target)]);
  expect(edges).toContainEqual(["solar-cell", "diffract"]);
  expect(onCircles(edges.filter(([from, to]) => from && to && from !== to))).toEqual([]);
});

test("the list has the descriptor of every solver's folder", () => {
  const listed = inner.flatMap(([file, target]) => (file === LIST && solverFolderOf(target) ? target : []));
  const descriptors = foldersIn("src/solvers/").map((name) => `solvers/${name}/descriptor.ts`);
  expect(listed.toSorted()).toEqual(descriptors.toSorted());
});

test("other code reaches a solver only through the list", () => {
  const direct = inner.filter(([file, target]) => solverFolderOf(target) && !solverFolderOf(file) && file !== LIST);
  // The playground edits particles, and so must know which shapes have two dimensions.
  const isForShapes = ([file, target]) =>
    folderOf(file) === "playground" && /^solvers\/scatter\/(planar\/)?schema\.ts$/.test(target);
  expect(direct.filter((one) => !isForShapes(one))).toEqual([]);
});

test("only the list and the solvers' folders have a solver's name as a string or a key", () => {
  const name = `(${solverNames.join("|")})`;
  const pattern = new RegExp(`"${name}"|\\b${name}:|\\.${name}\\b`);
  const naming = [...sources].filter(([file, code]) => !solverFolderOf(file) && pattern.test(code));
  // Some kernels have the name of their solver.
  expect(naming.map(([file]) => file).toSorted()).toEqual(["backend/wire.ts", LIST]);
});

test("the library and the command load no plotting code until they draw", () => {
  const loadedBy = reachOver(imports.filter(([, , isLoaded]) => isLoaded));
  const plotting = (entry) => ["@observablehq/plot", "linkedom"].filter((name) => loadedBy(entry).has(name));
  expect(plotting("output/plot-node.ts")).toHaveLength(2);
  expect(["node.ts", "cli/main.ts", "sweep/run.ts", "sweep/worker.ts"].flatMap(plotting)).toEqual([]);
  expect(loadedBy("node.ts")).not.toContain(LIST);
});

test("only the command, sweeps, the disk and the Node half of the backend import Node's modules", () => {
  const files = imports.filter(([, target]) => target.startsWith("node:")).map(([file]) => file);
  expect(files).toContain("disk/write.ts");
  expect(files.filter((file) => !/^(cli|sweep|disk)\/|^backend\/(addon|\w+-node)\.ts$/.test(file))).toEqual([]);
});
