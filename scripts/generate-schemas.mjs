// Writes dist/schemas: the JSON Schema of a problem file, and one for each solver. Every build runs it.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PROBLEM_VERSION } from "../dist/jobs/problem-file.js";
import {
  fileReferenceSchema,
  meshReferenceSchema,
  soundingReferenceSchema,
  spectrumReferenceSchema,
  tMatrixReferenceSchema,
} from "../dist/jobs/references.js";
import { varySchema } from "../dist/jobs/vary.js";
import { solverNames, solvers } from "../dist/solvers/list.js";
import { toJsonSchema } from "./lib/json-schema.mjs";
import { root } from "./lib/shell.mjs";

/** @typedef {import("./lib/json-schema.mjs").Json} Json */

/** @param {string} name */
const reference = (name) => ({ $ref: `#/definitions/${name}` });

/**
 * The keys of a file that are not the problem's.
 * @param {string[]} names
 * @returns {Record<string, Json>}
 */
const envelope = (names) => ({
  $schema: { type: "string" },
  version: { const: PROBLEM_VERSION, description: "Of the file's format" },
  solver: { enum: names },
  description: { type: "string", description: "What the problem is, in your own words" },
  vary: reference("vary"),
});

/**
 * With if and then, not anyOf, an editor reports only the faults under the solver that is named.
 * @param {string[]} names
 * @returns {Json}
 */
const anyProblem = (names) => ({
  type: "object",
  properties: envelope(names),
  required: ["solver"],
  allOf: names.map((name) => ({
    if: { properties: { solver: { const: name } }, required: ["solver"] },
    // biome-ignore lint/suspicious/noThenProperty: it is a keyword of JSON Schema
    then: reference(name),
  })),
});

/** @type {Record<string, Json>} */
const definitions = {
  problem: anyProblem(solverNames),
  vary: { ...toJsonSchema(varySchema).root, description: "For oseen sweep: the values of each path into the problem" },
};
for (const [name, { schemas }] of Object.entries(solvers)) {
  const anyOf = schemas.map((schema) => {
    const { root: problem, definitions: shared } = toJsonSchema(schema);
    Object.assign(definitions, shared);
    const bases = Object(problem.properties?.base).properties?.solver.enum;
    const base = bases && { base: { ...anyProblem(bases), description: "The problem whose numbers are varied" } };
    return { ...problem, properties: { ...envelope([name]), ...problem.properties, ...base } };
  });
  definitions[name] = anyOf.length > 1 ? { anyOf } : { ...anyOf[0] };
}
/** @type {(inline: unknown, reference: import("zod").ZodType) => Json} */
const orInFile = (inline, reference) => {
  const inFile = { ...toJsonSchema(reference).root, description: "In a file, whose path is relative to this one" };
  return { anyOf: [{ ...Object(inline) }, inFile] };
};
const inFiles = { Material: fileReferenceSchema, Mesh: meshReferenceSchema, TMatrixData: tMatrixReferenceSchema };
for (const [name, schema] of Object.entries(inFiles)) definitions[name] = orInFile(definitions[name], schema);
for (const { properties } of Object.values(definitions)) {
  if (properties?.conductivity) properties.conductivity = orInFile(properties.conductivity, soundingReferenceSchema);
  if (properties?.data && properties.base) properties.data = orInFile(properties.data, spectrumReferenceSchema);
}

/**
 * @param {Json | undefined} schema
 * @param {Record<string, Json | undefined>} [used]
 * @returns {Record<string, Json | undefined>} the definitions that it needs
 */
function usedBy(schema, used = {}) {
  for (const [, name = ""] of JSON.stringify(schema).matchAll(/"#\/definitions\/(\w+)"/g)) {
    if (name in used) continue;
    used[name] = definitions[name];
    usedBy(used[name], used);
  }
  return used;
}

const folder = join(root, "dist", "schemas");
mkdirSync(folder, { recursive: true });
for (const name of ["problem", ...solverNames]) {
  const title = name === "problem" ? "A problem file of oseen" : `A problem for oseen's ${name}`;
  const head = { $schema: "http://json-schema.org/draft-07/schema#", title };
  const schema = { ...head, ...definitions[name], definitions: usedBy(definitions[name]) };
  writeFileSync(join(folder, `${name}.json`), `${JSON.stringify(schema)}\n`);
}
