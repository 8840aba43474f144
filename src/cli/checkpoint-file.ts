import { existsSync } from "node:fs";
import { refuseNewer } from "../disk/versions.js";
import { writeWhole } from "../disk/write.js";
import { OseenError } from "../errors.js";
import { toJson } from "../output/files.js";
import type { CheckpointStore } from "../solvers/solver.js";
import { keyMaker } from "../sweep/key.js";
import { decodeText } from "../text/decode.js";
import { parseFile } from "./files.js";

/** Of the file around the checkpoint, which has its own. Raise it when the digest covers something else. */
const FILE_VERSION = 1;

const REMEDY = "Give --checkpoint another path, or delete the file to start afresh.";

/**
 * The file of `--checkpoint`. Beside the checkpoint it has a digest of what `optimize` cannot check: the base problem
 * and what is set in it and read from its result.
 */
export function checkpointFile(path: string, identity: Record<string, unknown>): CheckpointStore {
  const study = keyMaker()(identity);

  function read(bytes: Uint8Array): object {
    let saved: { version?: unknown; study?: unknown; checkpoint: object } | null;
    try {
      saved = JSON.parse(decodeText(bytes));
    } catch {
      saved = null;
    }
    refuseNewer("It", Number(saved?.version), FILE_VERSION, "Update oseen, or give --checkpoint another path.");
    if (saved?.study === study) return saved.checkpoint;
    const fault = saved?.study
      ? "It was written for another base, sets, objective or constraints."
      : "It is no checkpoint.";
    throw new OseenError("BAD_FILE", `${fault} ${REMEDY}`);
  }
  return {
    resume: existsSync(path) ? parseFile(path, read, REMEDY) : undefined,
    save: (checkpoint) =>
      writeWhole(path, `${toJson({ version: FILE_VERSION, study, checkpoint })}\n`, "Choose another --checkpoint."),
  };
}
