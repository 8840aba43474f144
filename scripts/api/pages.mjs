// Lays out the API reference as Markdown: an index, and a page for each subject.
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { z } from "zod";
import { solverNamed, solverNames, solvers } from "../../dist/solvers/list.js";
import { define, toJsonSchema } from "../lib/json-schema.mjs";
import { root } from "../lib/shell.mjs";
import { readDeclarations, SCHEMA } from "./declarations.mjs";
import { keyRows, typeText } from "./keys.mjs";

/**
 * @typedef {import("./declarations.mjs").Declaration} Declaration
 * @typedef {import("./declarations.mjs").Type} Type
 * @typedef {import("./keys.mjs").Row} Row
 * @typedef {{ name: string, title: string, guide?: string }} Page
 */

const ENTRIES = { node: "src/node.ts", web: "src/index.ts", plot: "src/output/plot.ts" };
const LEADING = [...solverNames, "plotSpectrum"];
const NOTICE = "<!-- Made from the source by `npm run docs`. Edit the source, not this page. -->";

/** @type {Page} */
const COMMON = { name: "common", title: "Settings, controls and errors", guide: "install.md" };
/** @type {Page} */
const PLOTS = { name: "plot", title: "Plots" };
const MATERIALS = { name: "materials", title: "Materials", guide: "materials.md" };
const SWEEPS = { name: "sweep", title: "Sweeps", guide: "sweeps.md" };

/** @type {Record<string, Page>} The pages of the folders that are no solver's. */
const SHARED_PAGES = {
  geometry: solvers.scatter.docs,
  mesh: solvers.scatter.docs,
  materials: MATERIALS,
  spectra: solvers.fit.docs,
  text: MATERIALS,
  numerics: { name: "numerics", title: "Building blocks", guide: "building-blocks.md" },
  sweep: SWEEPS,
  jobs: SWEEPS,
  solvers: SWEEPS,
};
/** @type {Page[]} */
const PAGES = [...Object.values(solvers).map(({ docs }) => docs), ...Object.values(SHARED_PAGES), PLOTS, COMMON].filter(
  (page, i, all) => all.findIndex(({ name }) => name === page.name) === i,
);

/** @param {Declaration} declaration @returns {string} such as "materials" or "solvers/scatter" */
const folderOf = ({ file }) => file.match(/^(solvers\/)?[^/]+(?=\/)/)?.[0] ?? "";

/**
 * A declaration goes to the page of its folder, unless only the plots use it. A solver's folder is where its function is.
 * @param {Declaration[]} all
 * @returns {(declaration: Declaration) => string} the name of its page
 */
function pageFinder(all) {
  const byFolder = { ...SHARED_PAGES };
  for (const one of all) {
    const page = solverNamed(one.name)?.docs;
    if (page) byFolder[folderOf(one)] = page;
  }
  const ofMainEntry = new Set(all.filter(({ entries }) => entries.includes("node")));
  for (const { mentions } of ofMainEntry) for (const type of mentions) ofMainEntry.add(type);
  return (one) => (ofMainEntry.has(one) ? (byFolder[folderOf(one)] ?? COMMON) : PLOTS).name;
}

/** @param {Declaration} declaration */
const isFunction = ({ signatures }) => signatures.length > 0;

/**
 * Functions come first, the solvers before the rest, then the problems, and last the types with no public name.
 * @param {Declaration} one
 */
function rank(one) {
  if (isFunction(one)) return LEADING.includes(one.name) ? LEADING.indexOf(one.name) / LEADING.length : 1;
  return one.name.endsWith("Problem") ? 2 : one.entries.length > 0 ? 3 : 4;
}

/** @type {(head: string[], rows: string[][]) => string} */
const table = (head, rows) =>
  [head, head.map(() => "---"), ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|").replace(/\s+/g, " ")).join(" | ")} |`)
    .join("\n");

/** @param {string} type @returns {string[]} the branches of a union, or the type alone */
function alternatives(type) {
  const parts = [""];
  let depth = 0;
  for (const [token] of type.matchAll(/ \| |=>|./g)) {
    // After an arrow, a union is what the function returns.
    depth += token === "=>" ? Number(depth === 0) : Number("([{<".includes(token)) - Number(")]}>".includes(token));
    parts.push(token === " | " && depth === 0 ? "" : parts.pop() + token);
  }
  return parts.filter((part) => part !== "undefined");
}

/** @returns {Promise<Record<string, string>>} the text of each page, by its path within docs */
export async function apiPages() {
  const all = readDeclarations(ENTRIES).sort((a, b) => rank(a) - rank(b) || (a.name < b.name ? -1 : 1));
  const pageOf = pageFinder(all);
  const on = (/** @type {string} */ page) => all.filter((one) => pageOf(one) === page);

  /** @type {(type: Type) => Promise<z.ZodType | undefined>} */
  const load = async ({ schema }) => {
    if (!schema) return undefined;
    const value = (await import(pathToFileURL(join(root, "dist", schema.file.replace(/ts$/, "js"))).href))[schema.name];
    return value instanceof z.ZodType ? value : z.object(value);
  };
  for (const { name, alias } of all) {
    const schema = alias?.text === SCHEMA && name !== "Vector" && (await load(alias));
    if (schema) define(schema, name);
  }

  /** @type {(type: Type, key: string, self?: string) => Promise<{ text: string, rows: Row[] }>} */
  const resolve = async (type, key, self) => {
    const schema = await load(type);
    if (!schema) return { text: type.text, rows: [] };
    const { root: converted, definitions } = toJsonSchema(schema);
    const json = (self && definitions[self]) || converted;
    const path = type.text === SCHEMA ? key : type.text.endsWith("[]") ? `${key}[]` : `${key}.*`;
    return { text: type.text.replace(SCHEMA, typeText(json)), rows: keyRows(json, path) };
  };

  /** @type {(target: Declaration, from?: Declaration) => string} */
  const address = (target, from) => {
    // GitHub numbers headings that differ only in case, such as those of a function and its result.
    const alike = on(pageOf(target)).filter(({ name }) => name.toLowerCase() === target.name.toLowerCase());
    const anchor = `#${target.name.toLowerCase()}${alike[0] === target ? "" : `-${alike.indexOf(target)}`}`;
    return from && pageOf(from) === pageOf(target) ? anchor : `${from ? "" : "api/"}${pageOf(target)}.md${anchor}`;
  };

  /** @type {(type: string, owner: Declaration) => string} Each branch links to the first type that it names. */
  const linked = (type, owner) => {
    const known = [...owner.mentions, ...all.filter((one) => one.entries.length > 0 && !isFunction(one))];
    const parts = alternatives(type).map((part) => {
      const [target] = (part.match(/(?<!")\b[A-Z]\w+/g) ?? []).flatMap(
        (word) => known.find(({ name }) => name === word) ?? [],
      );
      return target ? `[\`${part}\`](${address(target, owner)})` : `\`${part}\``;
    });
    return parts.length > 1 ? `${parts.slice(0, -1).join(", ")} or ${parts.at(-1)}` : parts.join("");
  };

  /** @type {(members: Declaration["members"], prefix?: string) => Promise<Row[]>} */
  const memberRows = async (members, prefix = "") => {
    const rows = [];
    for (const { name, optional, type, comment, members: inner } of members) {
      const key = prefix + name;
      const { text, rows: within } = await resolve(type, key);
      const isOpened = inner.some((member) => member.comment.text);
      const shown = isOpened ? `{ ${inner.map((member) => member.name).join(", ")} }` : text;
      rows.push({ key: optional ? `${key}?` : key, type: shown, meaning: comment.text.replace(/\.$/, "") }, ...within);
      if (isOpened) rows.push(...(await memberRows(inner, `${key}.`)));
    }
    return rows;
  };

  /** @type {(rows: Row[], owner: Declaration) => string} */
  const keyTable = (rows, owner) => {
    const cells = rows.map(({ key, type, limits, fallback = "", meaning }) => [
      `\`${key}\``,
      linked(type, owner) + (limits ? `, ${limits}` : ""),
      fallback,
      meaning,
    ]);
    const isUsed = (/** @type {string} */ _, /** @type {number} */ column) => cells.some((row) => row[column]);
    return table(
      ["Key", "Type", "Default", "Meaning"].filter(isUsed),
      cells.map((row) => row.filter(isUsed)),
    );
  };

  /** @type {(callable: Omit<import("./declarations.mjs").Callable, "name">) => string[]} */
  const callable = ({ signatures, comment }) => [
    ["```ts", ...signatures, "```"].join("\n"),
    comment.text,
    ...comment.throws.map((text) => `**Throws:** ${text}`),
  ];

  /** @type {(one: Declaration) => Promise<string[]>} */
  const section = async (one) => {
    const { name, entries, alias, bases, parameters, mentions, comment } = one;
    const heading = `### \`${name}\``;
    const inNode = entries.join() === "node" ? "Only in Node." : "";
    if (isFunction(one)) {
      const types = mentions.map((type) => linked(type.name, one)).join(", ");
      return [heading, ...callable(one), inNode, types && `**Types:** ${types}`];
    }
    const own = alias && (await resolve(alias, "", name));
    const inherited = await Promise.all(bases.map((base) => resolve(base, "")));
    const fromSchemas = [...(own ? [own] : []), ...inherited].flatMap((part) => part.rows);
    const declared = (await memberRows(one.members)).map((row) => {
      // Beside a schema's keys, those of the interface are marked in the same way.
      if (fromSchemas.length === 0 || row.key.includes(".")) return row;
      return row.key.endsWith("?") ? { ...row, key: row.key.slice(0, -1) } : { ...row, fallback: "required" };
    });
    const rows = [...declared, ...fromSchemas];
    const named = bases.filter(({ schema }) => !schema).map(({ text }) => linked(text, one));
    const isTabled = own && own.rows.length > 0 && alternatives(own.text).length === 1;
    const facts = [
      parameters && `In full, \`${name}${parameters}\`.`,
      own && !isTabled && `It is ${linked(own.text, one)}.`,
      named.length > 0 && `It extends ${named.join(" and ")}.`,
      entries.length === 0 && "The name is not exported.",
    ];
    const methods = one.methods.flatMap((method) => [`#### \`${name}.${method.name}\``, ...callable(method)]);
    return [
      heading,
      comment.text,
      facts.filter(Boolean).join(" "),
      rows.length > 0 ? keyTable(rows, one) : "",
      ...methods,
    ];
  };

  /** @type {Record<string, string>} */
  const pages = {};
  const document = (/** @type {string[]} */ blocks) => `${[NOTICE, ...blocks].filter(Boolean).join("\n\n")}\n`;
  const index = [
    "# API reference",
    "Everything here comes from `oseen`, apart from the plots, which come from `oseen/plot`. A solver takes a problem as " +
      "plain data and optional [`Controls`](api/common.md#controls), and fails with an [`OseenError`](api/common.md#oseenerror).",
    "In the tables, `a.b` is a key within `a`, `a[].b` one within each item of `a`, and `a.*.b` one within each " +
      "value of `a`. A key that ends in `?` may be absent, and so may any key of a problem that is not marked as required. " +
      "Where a value has several forms, a key is required only in the form that has it.",
  ];
  for (const page of PAGES.filter((candidate) => on(candidate.name).length > 0)) {
    const [functions, types] = [on(page.name).filter(isFunction), on(page.name).filter((one) => !isFunction(one))];
    const guide = page.guide ? ` [The manual](../${page.guide}) has examples.` : "";
    const entry = functions[0]?.entries.includes("plot") ? "oseen/plot" : "oseen";
    pages[`api/${page.name}.md`] = document([
      `# ${page.title}`,
      `Import these from \`${entry}\`. [The index](../api.md) says how to read the tables.${guide}`,
      "## Functions",
      ...(await Promise.all(functions.map(section))).flat(),
      "## Types",
      ...(await Promise.all(types.map(section))).flat(),
    ]);
    const link = (/** @type {Declaration} */ one) => `[\`${one.name}\`](${address(one)})`;
    const summaries = functions.map((one) => [link(one), one.comment.text.split(/\.(?:\s|$)/)[0] ?? ""]);
    const exported = types.filter(({ entries }) => entries.length > 0).map(link);
    index.push(
      `## [${page.title}](api/${page.name}.md)`,
      table(["Function", "What it does"], summaries),
      `Types: ${exported.join(", ")}.`,
    );
  }
  return { "api.md": document(index), ...pages };
}
