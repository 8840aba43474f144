import { isRecord } from "../check.js";
import { OseenError } from "../errors.js";
import { type OpenFile, type ProblemFile, parseData, unwrap, withFiles } from "../jobs/problem-file.js";
import { solvers } from "../jobs/registry.js";
import { show } from "../wording.js";

export type Data = Record<string, unknown>;

/** A problem as the user has written it so far, with the files that were dropped, by name. */
export interface Draft {
  text: string;
  files: Map<string, Uint8Array>;
}

export const isSameDraft = (a: Draft, b: Draft): boolean =>
  a.text === b.text &&
  a.files.size === b.files.size &&
  [...a.files].every(([name, bytes]) => b.files.get(name) === bytes);

/** A browser tells no folders, so a file is known by its last name. */
export const lastName = (path: string): string => path.replace(/.*[/\\]/s, "");

/** YAML may be pasted in too. */
export const parseDraft = (text: string): unknown => parseData(text, /^\s*\{/.test(text) ? "JSON" : "YAML");

/** The data of a text, unless it cannot be shown in a form. */
export function dataOf(text: string): Data | undefined {
  try {
    const data = parseDraft(text);
    // Copying parts YAML's aliases, and refuses one that contains itself.
    return isRecord(data) ? JSON.parse(JSON.stringify(data)) : undefined;
  } catch {
    return undefined;
  }
}

/** Reads the files of a draft into its problem. */
export function readDraft({ text, files }: Draft): Promise<ProblemFile> {
  const open: OpenFile = (file, key) => {
    const bytes = files.get(lastName(file));
    if (bytes) return { bytes, label: `${key} is ${show(file)}` };
    throw new OseenError("BAD_FILE", `${key} is ${show(file)}, which this page does not have. Drop that file here.`);
  };
  return withFiles(unwrap(parseDraft(text), "The problem"), open);
}

/** Throws what the solver would say of the problem, without solving it: a solver checks before it heeds an abort. */
export async function checkProblem({ solver, problem }: Omit<ProblemFile, "description">): Promise<void> {
  const signal = AbortSignal.abort();
  await solvers[solver](problem, { signal }).catch((error: unknown) => {
    if (error !== signal.reason) throw error;
  });
}

/** The problem that has a geometry: a search's base, or else the problem itself. */
export const baseOf = (file: ProblemFile): ProblemFile =>
  file.solver === "optimize" ? unwrap(file.problem.base) : file;
