import { dirname, extname, isAbsolute, join } from "node:path";
import { invalid } from "../errors.js";
import { type OpenFile, type ProblemFile, parseData, unwrap, withFiles } from "../jobs/problem-file.js";
import { decodeText } from "../text/decode.js";
import { parseFile } from "./files.js";

/** `inputs` are the paths of all that was read, which no output may replace. */
export type ReadProblem = ProblemFile & { inputs: string[] };

/** Reads a JSON or YAML problem file, and the material and mesh files that it names. */
export async function readProblemOrSweep(path: string): Promise<ReadProblem> {
  const format = extname(path).toLowerCase() === ".json" ? "JSON" : "YAML";
  const parse = (bytes: Uint8Array) => unwrap(parseData(decodeText(bytes), format));
  const inputs = new Set([path]);
  const open: OpenFile = (file, key) => {
    const label = isAbsolute(file) ? file : join(dirname(path), file);
    inputs.add(label);
    return parseFile(label, (bytes) => ({ bytes, label }), `${key} is relative to the problem file.`);
  };
  const file = await withFiles(parseFile(path, parse, "Check the path, or start from `oseen example`."), open);
  return { ...file, inputs: [...inputs] };
}

/** The same for a command that solves one problem. */
export async function readProblemFile(path: string): Promise<ReadProblem> {
  const file = await readProblemOrSweep(path);
  if (file.problem.vary === undefined) return file;
  throw invalid(`${path} has "vary", so it is a sweep. Run it with oseen sweep FILE --out DIR.`);
}
