import { dirname, extname, isAbsolute, join } from "node:path";
import { z } from "zod";
import { check } from "../check.js";
import { messageOf, OseenError } from "../errors.js";
import { readMaterial } from "../materials/read.js";
import { spectralUnits } from "../materials/units.js";
import { meshUnits, readMesh } from "../mesh/read.js";
import { decodeText } from "../text/decode.js";
import { parseYaml } from "../text/yaml.js";
import { pathText } from "../wording.js";
import { parseFile } from "./files.js";
import { type SolverName, solvers } from "./solvers/registry.js";

export const PROBLEM_VERSION = 1;

/** The keys of a problem file that are not the problem's. The solver checks the others. */
const envelopeSchema = z.looseObject({
  version: z
    .literal(PROBLEM_VERSION, {
      error: ({ input }) =>
        typeof input === "number" && input > PROBLEM_VERSION
          ? `is ${input}, but this oseen reads problem files of version ${PROBLEM_VERSION}. Update oseen.`
          : undefined,
    })
    .optional(),
  solver: z.enum(Object.keys(solvers) as SolverName[]),
  description: z.string().optional(),
});

const baseSchema = z.looseObject({}, { error: 'must be the problem to optimise, as an object with its own "solver".' });
const fileReferenceSchema = z.strictObject({ file: z.string().min(1), unit: z.enum(spectralUnits).optional() });
const meshReferenceSchema = z.strictObject({ file: z.string().min(1), unit: z.enum(meshUnits) });

/** No problem nests this deep, but a YAML alias that contains itself does. */
const DEEPEST_NESTING = 32;

export interface ProblemFile {
  solver: SolverName;
  description: string | undefined;
  /** The solver's argument, with each `{ file }` replaced by the data in that file. */
  problem: object;
}

/** Reads a JSON or YAML problem file, and the material and mesh files that it names. */
export async function readProblemFile(path: string): Promise<ProblemFile> {
  const parse = (bytes: Uint8Array) => check(envelopeSchema, parseData(decodeText(bytes), path), "The file");
  const remedy = "Check the path, or start from `oseen example`.";
  const { solver, description, version: _version, ...problem } = parseFile(path, parse, remedy);
  if (solver !== "optimize") return { solver, description, problem: await withAllFiles(problem, [], dirname(path)) };
  const base = await withAllFiles(check(baseSchema, problem.base, ["base"]), ["base"], dirname(path));
  return { solver, description, problem: { ...problem, base } };
}

async function withAllFiles(
  { mesh, ...rest }: Record<string, unknown>,
  path: string[],
  folder: string,
): Promise<object> {
  const withMaterials = withFilesRead(rest, path, folder) as object;
  return mesh === undefined ? withMaterials : { mesh: await readMeshFile(mesh, path, folder), ...withMaterials };
}

/** JSON is YAML, so one parser serves both, with line numbers and a check for repeated keys. */
function parseData(text: string, path: string): unknown {
  const { document } = parseYaml(text, extname(path).toLowerCase() === ".json" ? "JSON" : "YAML");
  try {
    return document.toJS();
  } catch (cause) {
    throw new OseenError("BAD_FILE", `${messageOf(cause)}. Check the file's anchors and aliases.`, { cause });
  }
}

function withFilesRead(value: unknown, path: (string | number)[], folder: string): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (path.length > DEEPEST_NESTING) {
    throw new OseenError("INVALID_INPUT", `${path[0]} is nested without end. Remove the alias that contains itself.`);
  }
  if (Array.isArray(value)) return value.map((item, i) => withFilesRead(item, [...path, i], folder));
  if ("file" in value && path.length > 0) return readMaterialFile(value, path, folder);
  const entries = Object.entries(value).map(([key, item]) => [key, withFilesRead(item, [...path, key], folder)]);
  return Object.fromEntries(entries);
}

function readMaterialFile(reference: object, path: (string | number)[], folder: string): unknown {
  const { file, unit } = check(fileReferenceSchema, reference, path);
  const remedy = `${pathText([...path, "file"])} is relative to the problem file.`;
  return parseFile(isAbsolute(file) ? file : join(folder, file), (bytes) => readMaterial(bytes, { unit }), remedy);
}

/** A mesh that is written out in full, as in result.json, passes through. */
async function readMeshFile(reference: unknown, owner: string[], folder: string): Promise<unknown> {
  if (typeof reference === "object" && reference !== null && "cells" in reference) return reference;
  const { file, unit } = check(meshReferenceSchema, reference, [...owner, "mesh"]);
  const path = isAbsolute(file) ? file : join(folder, file);
  const bytes = parseFile(path, (content) => content, "mesh.file is relative to the problem file.");
  return readMesh(bytes, { unit }).catch((cause: unknown) => {
    throw cause instanceof OseenError ? new OseenError(cause.code, `${path}: ${cause.message}`, { cause }) : cause;
  });
}
