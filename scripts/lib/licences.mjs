// The licences of other people's code in the package, which ask to travel with it.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { ask, fail, root } from "./shell.mjs";

/** @typedef {{ title: string, texts: string[] }} Notice */
/**
 * @typedef {object} Crate a part of what `cargo metadata` gives
 * @property {string} name
 * @property {string} version
 * @property {string | null} source null for our own
 * @property {string | null} license
 * @property {string | null} repository
 * @property {string[]} authors
 * @property {string} manifest_path
 */

const OWN_LICENCE = /^(un)?licen[sc]e/i;
/** These may hold only the terms of code that a package has borrowed. */
const OTHER_TERMS = /^(copying|copyright|notice)/i;

/**
 * @param {string} folder
 * @param {RegExp} pattern
 * @returns {string[]} the texts of the files with such a name
 */
function textsIn(folder, pattern) {
  const files = readdirSync(folder, { withFileTypes: true }).filter((file) => file.isFile() && pattern.test(file.name));
  const names = files.map(({ name }) => name).sort();
  return names.map((name) =>
    readFileSync(join(folder, name), "utf8").replaceAll("\r", "").replace(/^\n+/, "").trimEnd(),
  );
}

/** The MIT licence with no holder. */
const mitTerms = () =>
  readFileSync(join(root, "LICENSE"), "utf8")
    .replace(/^.*?(?=Permission)/s, "")
    .trimEnd();

/**
 * Each text once, under the titles of all that have it.
 * @param {Notice[]} notices
 */
function merged(notices) {
  /** @type {Map<string, { titles: Set<string>, text: string }>} */
  const sections = new Map();
  for (const { title, texts } of notices) {
    for (const text of texts) {
      const words = text.trim().replace(/\s+/g, " ");
      const section = sections.get(words) ?? { titles: new Set(), text };
      section.titles.add(title);
      sections.set(words, section);
    }
  }
  const parts = [...sections.values()].map(({ titles, text }) => `${[...titles].join("\n")}\n\n${text}\n`);
  return parts.join(`\n${"=".repeat(80)}\n`);
}

/**
 * Of the npm packages whose code is in a bundle.
 * @param {string[]} inputs the paths of the bundle's sources
 */
export function bundleLicences(inputs) {
  const folders = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...folders].sort().map((folder) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, folder, "package.json"), "utf8"));
    const texts = textsIn(join(root, folder), OWN_LICENCE);
    return { title: `${name} ${version}`, texts: texts.length > 0 ? texts : [license] };
  });
  return merged(notices);
}

/** @param {string[]} args */
function askCargo(...args) {
  const answer = ask("cargo", [...args, "--locked"], { maxBuffer: Infinity, stdio: ["ignore", "pipe", "inherit"] });
  return answer ?? fail(`failed: cargo ${args.join(" ")}`);
}

/**
 * @param {Crate} crate
 * @returns {Notice}
 */
function crateNotice({ name, version, license, repository, authors, manifest_path }) {
  const folder = dirname(manifest_path);
  const title = [`${name} ${version} (${license})`, repository ?? []].flat().join(", ");
  const [own, other] = [textsIn(folder, OWN_LICENCE), textsIn(folder, OTHER_TERMS)];
  if (own.length > 0) return { title, texts: [...own, ...other] };
  if (!license?.split(" OR ").includes("MIT")) {
    fail(`the crate ${name} has no licence file, and states ${license}. Add those terms to scripts/lib/licences.mjs.`);
  }
  return { title: authors.length > 0 ? `${title}, by ${authors.join(", ")}` : title, texts: [mitTerms(), ...other] };
}

/**
 * Of the crates that are linked into one of ours. Macros, build scripts and tests leave no code of their own there.
 * @param {string} crate
 * @param {string} target its triple
 */
export function crateLicences(crate, target) {
  // The graph of `cargo metadata` has the features of the whole workspace, and so more crates than this one links.
  const tree = askCargo("tree", "-p", crate, "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none");
  const linked = new Set(tree.match(/^\S+ v\S+/gm));
  /** @type {{ packages: Crate[] }} */
  const { packages } = JSON.parse(askCargo("metadata", "--format-version", "1", "--filter-platform", target));
  const crates = packages.filter(({ name, version, source }) => source && linked.has(`${name} v${version}`));
  const standard =
    "Rust's standard library (MIT OR Apache-2.0), https://github.com/rust-lang/rust, by its contributors";
  return merged([{ title: standard, texts: [mitTerms()] }, ...crates.map(crateNotice)]);
}
