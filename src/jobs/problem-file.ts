/** Problem files, wherever they and the files that they name are kept. */
import { z } from "zod";
import { check } from "../check.js";
import { messageOf, OseenError } from "../errors.js";
import { readMaterial } from "../materials/read.js";
import { fileNames } from "../materials/source.js";
import { spectralUnits } from "../materials/units.js";
import { meshUnits, readMesh } from "../mesh/read.js";
import { parseYaml } from "../text/yaml.js";
import { pathText } from "../wording.js";
import { type SolverName, solvers } from "./registry.js";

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
  $schema: z.string().optional(),
});

const baseSchema = z.looseObject({}, { error: 'must be the problem to optimise, as an object with its own "solver".' });
export const fileReferenceSchema = z.strictObject({ file: z.string().min(1), unit: z.enum(spectralUnits).optional() });
export const meshReferenceSchema = z.strictObject({ file: z.string().min(1), unit: z.enum(meshUnits) });

/** No problem nests this deep, but a YAML alias that contains itself does. */
const DEEPEST_NESTING = 32;

export interface ProblemFile {
  solver: SolverName;
  description: string | undefined;
  /** The solver's argument. */
  problem: Record<string, unknown>;
}

/** Gives the bytes of the file that is named at `key`, and what messages about them call it. */
export type OpenFile = (file: string, key: string) => { bytes: Uint8Array; label: string };

/** JSON is YAML, so one parser serves both, with line numbers and a check for repeated keys. */
export function parseData(text: string, format: "JSON" | "YAML"): unknown {
  const { document } = parseYaml(text, format);
  try {
    return document.toJS();
  } catch (cause) {
    throw new OseenError("BAD_FILE", `${messageOf(cause)}. Check the file's anchors and aliases.`, { cause });
  }
}

/** Parts the data of a problem file into the problem and the keys around it. */
export function unwrap(data: unknown): ProblemFile {
  const { solver, description, version: _, $schema: __, ...problem } = check(envelopeSchema, data, "The file");
  return { solver, description, problem };
}

/** Replaces each `{ file }` by the material or the mesh in that file. */
export async function withFiles({ problem, ...envelope }: ProblemFile, open: OpenFile): Promise<ProblemFile> {
  if (envelope.solver !== "optimize") return { ...envelope, problem: await withAllFiles(problem, [], open) };
  const base = await withAllFiles(check(baseSchema, problem.base, ["base"]), ["base"], open);
  return { ...envelope, problem: { ...problem, base } };
}

/** The same error, with the name of the file before its message. */
export const blamed = (label: string, cause: unknown): unknown =>
  cause instanceof OseenError ? new OseenError(cause.code, `${label}: ${cause.message}`, { cause }) : cause;

async function withAllFiles(
  { mesh, ...rest }: Record<string, unknown>,
  path: string[],
  open: OpenFile,
): Promise<Record<string, unknown>> {
  const withMaterials = withFilesRead(rest, path, open) as Record<string, unknown>;
  return mesh === undefined ? withMaterials : { mesh: await readMeshFile(mesh, path, open), ...withMaterials };
}

function withFilesRead(value: unknown, path: (string | number)[], open: OpenFile): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (path.length > DEEPEST_NESTING) {
    throw new OseenError("INVALID_INPUT", `${path[0]} is nested without end. Remove the alias that contains itself.`);
  }
  if (Array.isArray(value)) return value.map((item, i) => withFilesRead(item, [...path, i], open));
  if ("file" in value && path.length > 0) return readMaterialFile(value, path, open);
  const entries = Object.entries(value).map(([key, item]) => [key, withFilesRead(item, [...path, key], open)]);
  return Object.fromEntries(entries);
}

function readMaterialFile(reference: object, path: (string | number)[], open: OpenFile): unknown {
  const { file, unit } = check(fileReferenceSchema, reference, path);
  const { bytes, label } = open(file, pathText([...path, "file"]));
  try {
    const material = readMaterial(bytes, { unit });
    fileNames.set(material, file);
    return material;
  } catch (cause) {
    throw blamed(label, cause);
  }
}

/** A mesh that is written out in full, as in result.json, passes through. */
async function readMeshFile(reference: unknown, owner: string[], open: OpenFile): Promise<unknown> {
  if (typeof reference === "object" && reference !== null && "cells" in reference) return reference;
  const { file, unit } = check(meshReferenceSchema, reference, [...owner, "mesh"]);
  const { bytes, label } = open(file, pathText([...owner, "mesh", "file"]));
  return readMesh(bytes, { unit }).catch((cause: unknown) => {
    throw blamed(label, cause);
  });
}
