/** Reads a file as it was meant: keys and names in any letter case, and numbers in quotes. The schemas say what is meant. */

import { z } from "zod";
import { isRecord } from "../check.js";
import { solverNamed, solverNames } from "../solvers/list.js";
import { bare } from "../text/decode.js";
import { spelledAs } from "../text/paths.js";
import { innerOf } from "../wrappers.js";
import { fileReferenceSchema, meshReferenceSchema, soundingReferenceSchema } from "./references.js";
import { varySchema } from "./vary.js";

/** What a value at one place may be. */
type Choices = readonly z.core.$ZodType[];
type Data = Record<string, unknown>;

const ENVELOPE = z.object({
  solver: z.enum(solverNames),
  version: z.number(),
  description: z.string(),
  vary: z.unknown(),
});

/** The objects, lists, names and numbers inside unions and wrappers. */
function plain(schema: z.core.$ZodType): Choices {
  if (schema instanceof z.ZodUnion) return schema.options.flatMap(plain);
  const inner = innerOf(schema);
  return inner ? plain(inner) : [schema];
}

/** The key as the schemas spell it, and what may stand there. The keys of a record are the user's own. */
function below(choices: Choices, key: string): [string, Choices] {
  const known = choices.flatMap((choice) => (choice instanceof z.ZodObject ? Object.keys(choice.shape) : []));
  const name = spelledAs(key, known);
  const inner = choices.flatMap((choice): Choices => {
    if (choice instanceof z.ZodObject) return Object.hasOwn(choice.shape, name) ? [choice.shape[name]] : [];
    if (choice instanceof z.ZodTuple) return choice.def.items;
    if (choice instanceof z.ZodArray) return [choice.element];
    return choice instanceof z.ZodRecord ? [choice.valueType] : [];
  });
  return [name, inner.flatMap(plain)];
}

function respellText(text: string, choices: Choices): unknown {
  if (choices.some((choice) => choice instanceof z.ZodString)) return text;
  const word = bare(text);
  const isNumber = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(word);
  if (isNumber && choices.some((choice) => choice instanceof z.ZodNumber)) return Number(word);
  const names = choices.flatMap((choice) => [...(choice._zod.values ?? [])]);
  return spelledAs(
    text,
    names.filter((name) => typeof name === "string"),
  );
}

/** What has no one meaning is left as it is, for the solver to refuse. */
function respell(value: unknown, choices: Choices): unknown {
  if (choices.length === 0) return value;
  if (typeof value === "string") return respellText(value, choices);
  if (Array.isArray(value)) {
    const [, items] = below(choices, "0");
    return value.map((item) => respell(item, items));
  }
  if (!isRecord(value)) return value;
  const isReference = Object.keys(value).some((key) => spelledAs(key, ["file"]) === "file");
  const own =
    isReference && !choices.some((choice) => choice instanceof z.ZodRecord)
      ? [fileReferenceSchema, meshReferenceSchema, soundingReferenceSchema]
      : choices;
  const taken = new Set(Object.keys(value));
  const entries = Object.entries(value).map(([key, item]) => {
    const [name, inner] = below(own, key);
    if (name !== key && taken.has(name)) return [key, item];
    taken.add(name);
    return [name, respell(item, inner)];
  });
  return Object.fromEntries(entries);
}

/** The schemas of the solver that `file` names. Those of an optimisation reach into its base. */
function choicesFor(file: unknown, isBase = false): Choices {
  const { solver } = isRecord(file) ? (respell(file, [ENVELOPE]) as Data) : { solver: undefined };
  const { schemas = [], hasBase } = solverNamed(solver) ?? {};
  const choices = [ENVELOPE, ...schemas.flatMap(plain)];
  if (!hasBase || isBase) return choices;
  const [, base] = Object.entries(file as Data).find(([key]) => spelledAs(key, ["base"]) === "base") ?? [];
  const ofBase = z.union(choicesFor(base, true));
  return [...choices, z.object({ base: ofBase, final: ofBase })];
}

/** A path as the schemas spell it, and what may stand at its end. */
function respellPath(path: string, root: Choices): [string, Choices] {
  let choices = root;
  const spelled = path.replace(/[^.[\]]+/g, (key) => {
    const [name, inner] = below(choices, key);
    choices = inner;
    return name;
  });
  return [spelled, choices];
}

function respellVary(vary: Data, root: Choices): Data {
  const [, forms] = below([varySchema], "");
  const entries = Object.entries(vary).map(([path, given]) => {
    const [name, choices] = respellPath(path, root);
    const each = (values: unknown): unknown =>
      Array.isArray(values) ? values.map((value) => respell(value, choices)) : values;
    const variation = isRecord(given) ? (respell(given, forms) as Data) : each(given);
    if (isRecord(variation) && "values" in variation) variation.values = each(variation.values);
    if (isRecord(variation) && typeof variation.with === "string") [variation.with] = respellPath(variation.with, root);
    return [name, variation];
  });
  const respelled = Object.fromEntries(entries);
  return Object.keys(respelled).length === entries.length ? respelled : vary;
}

/** The path of a `spread` leads into its own problem, which in a search is the base. */
function respellSpread(problem: unknown, root: Choices): unknown {
  if (!isRecord(problem)) return problem;
  const { spread, base } = problem;
  if (isRecord(base)) return { ...problem, base: respellSpread(base, below(root, "base")[1]) };
  if (!isRecord(spread) || typeof spread.path !== "string") return problem;
  return { ...problem, spread: { ...spread, path: respellPath(spread.path.trim(), root)[0] } };
}

/** The data of a problem file, spelt as its solver expects. */
export function respelled(data: unknown): unknown {
  const choices = choicesFor(data);
  const file = respellSpread(respell(data, choices), choices);
  return isRecord(file) && isRecord(file.vary) ? { ...file, vary: respellVary(file.vary, choices) } : file;
}
