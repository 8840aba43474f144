/** Problem files, wherever they and the files that they name are kept. */

import { z } from "zod";
import { check, isRecord } from "../check.js";
import { invalid, OseenError, type Path } from "../errors.js";
import type { Dataset } from "../materials/dataset.js";
import { readMaterial } from "../materials/read.js";
import { readSounding } from "../materials/sounding.js";
import { fileNames } from "../materials/source.js";
import { readMesh } from "../mesh/read.js";
import { type SolverName, solverNames, solvers } from "../solvers/list.js";
import { readSpectrum } from "../spectra/read.js";
import type { TMatrixData } from "../t-matrix/modes.js";
import { readTMatrix } from "../t-matrix/read.js";
import { readData } from "../text/data.js";
import { keysOf } from "../text/paths.js";
import { pathText } from "../wording.js";
import {
  type FileReference,
  fileReferenceSchema,
  meshReferenceSchema,
  soundingReferenceSchema,
  spectrumReferenceSchema,
  tMatrixReferenceSchema,
} from "./references.js";
import { respelled } from "./spelling.js";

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
  solver: z.enum(solverNames),
  description: z.string().nullish(),
  $schema: z.string().optional(),
});

const baseSchema = z.looseObject({}, { error: 'must be the problem to optimise, as an object with its own "solver".' });

/** No problem nests this deep, but a YAML alias that contains itself does. */
export const DEEPEST_NESTING = 32;

export interface ProblemFile {
  solver: SolverName;
  description: string | undefined;
  /** The solver's argument. */
  problem: Record<string, unknown>;
}

/** Gives the bytes of the file that is named at `key`, and what messages about them call it. */
export type OpenFile = (file: string, key: string) => { bytes: Uint8Array; label: string };

/** The files of one problem. */
interface Files {
  open: OpenFile;
  /** Those read so far, by file and unit. Layers that name one file share one material, which is then checked once. */
  materials: Map<string, Dataset>;
}

/** The data of a problem file, with its keys and names spelt as its solver expects. */
export const parseData = (text: string, format: "JSON" | "YAML"): unknown => respelled(readData(text, format));

/** Parts the data of a problem file into the problem and the keys around it. */
export function unwrap(data: unknown, subject = "The file"): ProblemFile {
  const { solver, description, version: _, $schema: __, ...problem } = check(envelopeSchema, data, subject);
  return { solver, description: description ?? undefined, problem };
}

/** Replaces each `{ file }` by the material, the mesh, the T-matrices, the sounding or the spectrum in that file. */
export async function withFiles(file: ProblemFile, open: OpenFile): Promise<ProblemFile> {
  const { vary, ...given } = file.problem;
  const files: Files = { open, materials: new Map() };
  const { hasBase, takesData } = solvers[file.solver];
  const problem = hasBase ? given : await withAllFiles(given, [], files);
  if (hasBase) {
    problem.base = await withAllFiles(check(baseSchema, given.base, ["base"]), ["base"], files);
    if (isRecord(given.final)) problem.final = await withAllFiles(given.final, ["final"], files);
  }
  if (takesData && given.data !== undefined) problem.data = readSpectrumFile(given.data, ["data"], files);
  if (vary !== undefined) problem.vary = isRecord(vary) ? await withVariedFiles(vary, files) : vary;
  return { ...file, problem };
}

/** A value that names files keeps what was written as its label. */
async function withVariedFiles(vary: Record<string, unknown>, files: Files): Promise<Record<string, unknown>> {
  const entries: [string, unknown][] = [];
  for (const [path, given] of Object.entries(vary)) {
    const [variation, last] = [isRecord(given) ? given : { values: given }, keysOf(path).at(-1)];
    if (last === "file" || (keysOf(path).at(-2) === "file" && (last === "n" || last === "k"))) {
      const remedy = 'Leave ".file" out of the path, and give values such as { "file": "film.csv" }.';
      throw invalid(`${pathText(["vary", path])} varies the name of a file. ${remedy}`);
    }
    const [written, values] = [Array.isArray(variation.values) ? variation.values : [], [] as unknown[]];
    for (const [i, value] of written.entries()) {
      const place = ["vary", path, i];
      if (last === "mesh") values.push(await readMeshFile(value, place, files));
      else if (path === "data") values.push(readSpectrumFile(value, place, files));
      else if (path === "base" && isRecord(value)) values.push(await withAllFiles(value, place, files));
      else values.push(withFilesRead(value, place, files));
    }
    entries.push([path, written.some(namesFile) ? { labels: written, ...variation, values } : given]);
  }
  return Object.fromEntries(entries);
}

const namesFile = (value: unknown): boolean =>
  typeof value === "object" && value !== null && ("file" in value || Object.values(value).some(namesFile));

/** The same error, with the name of the file before its message. */
export const blamed = (label: string, cause: unknown): unknown =>
  cause instanceof OseenError ? new OseenError(cause.code, `${label}: ${cause.message}`, { cause }) : cause;

async function withAllFiles(
  { mesh, tMatrices, ...rest }: Record<string, unknown>,
  path: Path,
  files: Files,
): Promise<Record<string, unknown>> {
  const withMaterials = withFilesRead(rest, path, files) as Record<string, unknown>;
  if (tMatrices !== undefined)
    withMaterials.tMatrices = await withMatricesRead(tMatrices, [...path, "tMatrices"], files);
  return mesh === undefined
    ? withMaterials
    : { mesh: await readMeshFile(mesh, [...path, "mesh"], files), ...withMaterials };
}

function withFilesRead(value: unknown, path: Path, files: Files): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (path.length > DEEPEST_NESTING) {
    throw invalid(`${path[0]} is nested without end. Remove the alias that contains itself.`);
  }
  if (Array.isArray(value)) return value.map((item, i) => withFilesRead(item, [...path, i], files));
  if ("file" in value && path.includes("conductivity")) return readSoundingFile(value, path, files);
  if ("file" in value && path.length > 0) return readMaterialFile(value, path, files);
  if ("n" in value && isRecord(value.n) && "file" in value.n) {
    const remedy = 'Name two files as { "file": { "n": "n.txt", "k": "k.txt" } }.';
    throw invalid(`${pathText([...path, "n"])} names a file, but must be a number. ${remedy}`);
  }
  const entries = Object.entries(value).map(([key, item]) => [key, withFilesRead(item, [...path, key], files)]);
  return Object.fromEntries(entries);
}

function readMaterialFile(reference: object, path: Path, files: Files): unknown {
  const { file, unit } = check(fileReferenceSchema, reference, path);
  const key = JSON.stringify([file, unit]);
  const material = files.materials.get(key) ?? openMaterial({ file, unit }, path, files.open);
  files.materials.set(key, material);
  return material;
}

/** Reads the file, or the two files, of the material at `path`. */
export function openMaterial({ file, unit }: FileReference, path: Path, open: OpenFile): Dataset {
  const names = typeof file === "string" ? { file } : { "file.n": file.n, "file.k": file.k };
  const opened = Object.entries(names).map(([key, name]) => open(name, pathText([...path, ...key.split(".")])));
  const [first, second] = opened.map(({ bytes }) => bytes) as [Uint8Array, Uint8Array?];
  try {
    const material = readMaterial(second ? { n: first, k: second } : first, { unit });
    fileNames.set(material, Object.values(names).join(" and "));
    return material;
  } catch (cause) {
    throw blamed(opened.map(({ label }) => label).join(" and "), cause);
  }
}

function readSoundingFile(reference: object, path: Path, { open }: Files): unknown {
  const { file, kind: _, ...options } = check(soundingReferenceSchema, reference, path);
  const { bytes, label } = open(file, pathText([...path, "file"]));
  try {
    return readSounding(bytes, options);
  } catch (cause) {
    throw blamed(label, cause);
  }
}

/** A spectrum that is written out in full passes through. */
function readSpectrumFile(reference: unknown, path: Path, { open }: Files): unknown {
  if (!isRecord(reference) || !("file" in reference)) return reference;
  const { file, ...options } = check(spectrumReferenceSchema, reference, path);
  const { bytes, label } = open(file, pathText([...path, "file"]));
  try {
    return readSpectrum(bytes, options);
  } catch (cause) {
    throw blamed(label, cause);
  }
}

/** A mesh that is written out in full, as in result.json, passes through. */
async function readMeshFile(reference: unknown, path: Path, { open }: Files): Promise<unknown> {
  if (typeof reference === "object" && reference !== null && "cells" in reference) return reference;
  const { file, unit } = check(meshReferenceSchema, reference, path);
  const { bytes, label } = open(file, pathText([...path, "file"]));
  return readMesh(bytes, { unit }).catch((cause: unknown) => {
    throw blamed(label, cause);
  });
}

/** Particles that name one file share its matrices. */
async function withMatricesRead(all: unknown, path: Path, { open }: Files): Promise<unknown> {
  if (!Array.isArray(all)) return all;
  const [known, read] = [new Map<string, TMatrixData>(), [] as unknown[]];
  for (const [i, one] of all.entries()) {
    if (!isRecord(one) || !isRecord(one.data) || !("file" in one.data)) {
      read.push(one);
      continue;
    }
    const { file } = check(tMatrixReferenceSchema, one.data, [...path, i, "data"]);
    const { bytes, label } = open(file, pathText([...path, i, "data", "file"]));
    known.set(
      file,
      known.get(file) ?? (await readTMatrix(bytes).catch((cause: unknown) => Promise.reject(blamed(label, cause)))),
    );
    read.push({ ...one, data: known.get(file) });
  }
  return read;
}
