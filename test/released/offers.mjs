// Lists what a built package offers, one fact to a line. A later release may add lines, but never lose one.
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { search } from "./inputs.mjs";

const read = (...path) => readFileSync(join(...path), "utf8");
export const load = (root, path) => import(pathToFileURL(join(root, "dist", path)));

/** Runs the package's command in a folder, and gives what it prints. Any status but 0 throws. */
export const command = (root, cwd, ...args) =>
  execFileSync(process.execPath, [join(root, "dist/cli/main.js"), ...args], { cwd, encoding: "utf8", stdio: "pipe" });

/** The path and the type of every part of a value. All items of a list share one path. */
export function partsOf(value, path) {
  if (Array.isArray(value)) return [`${path} list`, ...value.flatMap((item) => partsOf(item, `${path}[]`))];
  if (ArrayBuffer.isView(value)) return [`${path} ${value.constructor.name}`];
  if (typeof value !== "object" || value === null) return [`${path} ${value === null ? "null" : typeof value}`];
  // Whether there are warnings is no part of the promise.
  return Object.entries(value).flatMap(([key, item]) => partsOf(key === "warnings" ? [] : item, `${path}.${key}`));
}

/** The keys that a JSON Schema allows, with the names and the types that each takes. */
function keysOf(schema, path) {
  const branches = [schema.anyOf, schema.oneOf, schema.allOf, schema.then].flat().filter(Boolean);
  const within = [schema.items, schema.additionalProperties].flat().filter((it) => typeof it === "object");
  return [
    ...[schema.enum ?? schema.const ?? []].flat().map((name) => `${path} = ${name}`),
    ...[schema.type ?? schema.$ref ?? []].flat().map((type) => `${path} ${type.split("/").at(-1)}`),
    ...("default" in schema && typeof schema.default !== "object" ? [`${path} by default ${schema.default}`] : []),
    ...branches.flatMap((branch) => keysOf(branch, path)),
    ...within.flatMap((item) => keysOf(item, `${path}[]`)),
    ...Object.entries(schema.properties ?? {}).flatMap(([key, item]) => keysOf(item, `${path}.${key}`)),
  ];
}

function problemKeys(root) {
  const names = readdirSync(join(root, "dist/schemas"));
  return names.flatMap((name) => {
    const schema = JSON.parse(read(root, "dist/schemas", name));
    // The one for all solvers only repeats the others.
    if (name === "problem.json") return [`schema ${name}`];
    const shared = Object.entries(schema.definitions ?? {}).flatMap(([id, definition]) => keysOf(definition, id));
    return [`schema ${name}`, ...[...keysOf(schema, name.replace(".json", "")), ...shared].map((key) => `key ${key}`)];
  });
}

async function exportsOf(root) {
  const manifest = JSON.parse(read(root, "package.json"));
  const entries = {
    oseen: "index",
    "oseen in Node": "node",
    "oseen/plot": "output/plot",
    "oseen/plot in Node": "output/plot-node",
  };
  const lines = [
    ...Object.keys(manifest.exports).map((path) => `entry ${path}`),
    `command ${Object.keys(manifest.bin)}`,
  ];
  for (const [entry, path] of Object.entries(entries)) {
    const values = Object.entries(await load(root, `${path}.js`)).map(
      ([name, it]) => `export ${entry}: ${typeof it} ${name}`,
    );
    const declared = [
      ...read(root, "dist", `${path}.d.ts`).matchAll(/^export (?:type )?\{([^}]*)\}|^export interface (\w+)/gm),
    ];
    const names = declared
      .flatMap(([, list, name]) => (list ?? name).match(/\w+/g) ?? [])
      .filter((name) => name !== "type");
    lines.push(...values, ...names.map((name) => `declaration ${entry}: ${name}`));
  }
  return lines;
}

function flagsOf(root) {
  const help = (...words) => command(root, root, ...words, "--help");
  const names = [
    ...help()
      .split("Commands:")[1]
      .matchAll(/^ {2}(\w+)/gm),
  ]
    .map(([, name]) => name)
    .filter((name) => name !== "help");
  const flags = names.flatMap((name) =>
    [...help(name).matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm)].map(([, flag]) => `flag ${name} ${flag}`),
  );
  return [...flags, ...readdirSync(join(root, "examples")).map((name) => `example ${name}`)];
}

/** The results of the functions that no problem file reaches. */
async function resultsOf(oseen) {
  const grid = {
    kind: "point-grid",
    vectors: [
      [1, 0],
      [0, 1],
    ],
  };
  const green = await oseen.periodicGreen({ lattice: grid, k: 2 });
  const plan = await oseen.poisson({
    shape: [3, 3, 3],
    spacing: [1, 1, 1],
    boundaries: ["dirichlet", "neumann", "dirichlet"],
  });
  const sphere = { particles: [{ shape: "sphere", radius: 20, material: "Au" }], wavelengths: [500] };
  const results = {
    backend: await oseen.backend(),
    builtInMaterials: oseen.builtInMaterials(),
    cellIntegrals: [await oseen.cellIntegrals({ size: [1, 1, 1] }), await oseen.cellIntegrals({ size: [1, 1] })],
    eosArtificialSources: await oseen.eosArtificialSources({ cells: 3, duration: 1 }),
    eosSpectralRadius: await oseen.eosSpectralRadius({ cells: 3, courants: [0.45] }),
    eosThreeMethods: await oseen.eosThreeMethods({ cells: 3, duration: 1 }),
    ewaldRecipe: await oseen.ewaldRecipe({ lattice: grid, k: 2, point: [0.1, 0.2, 0.3] }),
    optimize: await oseen.optimize(search({ maxEvaluations: 4 })),
    periodicGreen: { ...green, evaluated: green.evaluate([0.1, 0.2, 0.3], { derivatives: 2 }) },
    poisson: { ...plan, solved: plan.solve(new Float64Array(27)) },
    refractiveIndex: oseen.refractiveIndex("Au", [500]),
    solveSparse: await oseen.solveSparse({ matrix: { rowStart: [0, 1], columns: [0], values: [2] }, rhs: [1] }),
    sweep: await oseen.sweep({ solver: "mie", ...sphere, vary: { medium: [1, -1] } }),
  };
  const materials = results.builtInMaterials.map(
    ({ name }) =>
      `material ${name} at 600 nm: ${Object.values(oseen.refractiveIndex(name, [600])).map(([x]) => x.toPrecision(10))}`,
  );
  return [...materials, ...Object.entries(results).flatMap(([name, result]) => partsOf(result, `result ${name}`))];
}

/** The files in a folder that `oseen run --out` has filled, with the headings of its tables. */
export function outputsIn(folder, problem) {
  return readdirSync(folder).flatMap((name) => {
    const heading = name.endsWith(".csv") ? read(folder, name).split("\n")[0].split(",") : [];
    return [
      `output ${problem}: ${name}`,
      ...heading.map((column, i) => `output ${problem}: ${name}, column ${i}: ${column}`),
    ];
  });
}

export async function offersOf(root) {
  const oseen = await load(root, "node.js");
  return [...(await exportsOf(root)), ...flagsOf(root), ...problemKeys(root), ...(await resultsOf(oseen))];
}
