import { readdirSync, readFileSync } from "node:fs";
import { z } from "zod";
import { check } from "../check.js";
import { packageRoot } from "../disk/package.js";
import { alignCells } from "../output/table.js";

const folder = new URL("examples/", packageRoot);

const textOf = (name: string) => readFileSync(new URL(`${name}.json`, folder), "utf8");

/** What `oseen example` prints: the list of examples, or the problem file of one. */
export function exampleText(name: string | undefined): string {
  const files = readdirSync(folder).filter((file) => file.endsWith(".json"));
  const names = files.map((file) => file.slice(0, -".json".length)).sort();
  if (name !== undefined) return textOf(check(z.enum(names), name.replace(/\.json$/, ""), "The example")).trimEnd();
  const rows = names.map((example) => [example, JSON.parse(textOf(example)).description]);
  return `${alignCells(rows, "left")}\n\nTo run one: oseen example NAME > problem.json, then oseen run problem.json`;
}
