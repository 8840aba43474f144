import { isRecord } from "../check.js";
import { invalid, OseenError } from "../errors.js";
import { type OpenFile, type ProblemFile, parseData, unwrap, withFiles } from "../jobs/problem-file.js";
import { dryRun } from "../solvers/dry-run.js";
import { solvers } from "../solvers/list.js";
import { show } from "../wording.js";

export type Data = Record<string, unknown>;

/** A problem as the user has written it so far, with the files that were dropped, by name. */
export interface Draft {
  text: string;
  files: Map<string, Uint8Array>;
}

export const copyOf = ({ text, files }: Draft): Draft => ({ text, files: new Map(files) });

export const isSameDraft = (a: Draft, b: Draft): boolean =>
  a.text === b.text &&
  a.files.size === b.files.size &&
  [...a.files].every(([name, bytes]) => b.files.get(name) === bytes);

/** A browser tells no folders, so a file is known by its last name. */
export const lastName = (path: string): string => path.replace(/.*[/\\]/s, "");

/** One edit has several readers, and a long text is slow to parse. None of them changes the data. */
let parsed: { text: string; data: unknown } | undefined;

/** YAML may be pasted in too. */
function parseDraft(text: string): unknown {
  if (parsed?.text !== text) parsed = { text, data: parseData(text, /^\s*\{/.test(text) ? "JSON" : "YAML") };
  return parsed.data;
}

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
export async function readDraft({ text, files }: Draft): Promise<ProblemFile> {
  const firstPaths = new Map<string, string>();
  const open: OpenFile = (file, key) => {
    const path = file.replaceAll("\\", "/").replace(/^(\.\/)+/, "");
    const first = firstPaths.get(lastName(file)) ?? path;
    firstPaths.set(lastName(file), first);
    if (first !== path) {
      const fault = `${key} is ${show(file)}, which this page cannot tell from ${show(first)}, since it sees no folders.`;
      throw new OseenError("BAD_FILE", `${fault} Drop each of the two files on its own field.`);
    }
    const bytes = files.get(lastName(file));
    if (bytes) return { bytes, label: `${key} is ${show(file)}` };
    throw new OseenError("BAD_FILE", `${key} is ${show(file)}, which this page does not have. Drop that file here.`);
  };
  const file = unwrap(parseDraft(text), "The problem");
  if (file.problem.vary === undefined) return withFiles(file, open);
  const remedy = "Remove vary, or run the file with oseen sweep.";
  throw invalid(`vary makes this a sweep, but this page solves one problem at a time. ${remedy}`);
}

/** Throws what the solver would say of the problem, without solving it. */
export async function checkProblem({ solver, problem }: Omit<ProblemFile, "description">): Promise<void> {
  const fault = await dryRun((signal) => solvers[solver].solve(problem, { signal }));
  if (fault !== undefined) throw fault;
}

/** The problem that has a geometry: a search's base, or else the problem itself. */
export const baseOf = (file: ProblemFile): ProblemFile =>
  solvers[file.solver].hasBase ? unwrap(file.problem.base) : file;
