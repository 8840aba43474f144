import { dirname, extname, isAbsolute, join } from "node:path";
import { type OpenFile, type ProblemFile, parseData, unwrap, withFiles } from "../jobs/problem-file.js";
import { decodeText } from "../text/decode.js";
import { parseFile } from "./files.js";

/** Reads a JSON or YAML problem file, and the material and mesh files that it names. */
export async function readProblemFile(path: string): Promise<ProblemFile> {
  const format = extname(path).toLowerCase() === ".json" ? "JSON" : "YAML";
  const parse = (bytes: Uint8Array) => unwrap(parseData(decodeText(bytes), format));
  const open: OpenFile = (file, key) => {
    const label = isAbsolute(file) ? file : join(dirname(path), file);
    return parseFile(label, (bytes) => ({ bytes, label }), `${key} is relative to the problem file.`);
  };
  return withFiles(parseFile(path, parse, "Check the path, or start from `oseen example`."), open);
}
