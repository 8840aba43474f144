import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { writeWhole } from "../disk/write.js";
import { OseenError } from "../errors.js";
import { toJson } from "../jobs/files.js";
import type { CheckpointStore } from "../jobs/solver.js";
import type { Study } from "../jobs/study/schema.js";
import type { Checkpoint } from "../optimize/checkpoint.js";
import { decodeText } from "../text/decode.js";
import { parseFile } from "./files.js";

const REMEDY = "Give --checkpoint another path, or delete the file to start afresh.";

/**
 * The file of `--checkpoint`. Beside the checkpoint it has a digest of what `optimize` cannot check: the base problem
 * and what is set in it and read from its result.
 */
export function checkpointFile(path: string, { base, parameters, objective, constraints }: Study): CheckpointStore {
  const sets = Object.values(parameters).map((parameter) => parameter.sets);
  const study = createHash("sha256").update(toJson({ base, sets, objective, constraints })).digest("hex");

  function read(bytes: Uint8Array): Checkpoint {
    let saved: { study?: unknown; checkpoint: Checkpoint } | null;
    try {
      saved = JSON.parse(decodeText(bytes));
    } catch {
      saved = null;
    }
    if (saved?.study === study) return saved.checkpoint;
    const fault = saved?.study
      ? "It was written for another base, sets, objective or constraints."
      : "It is no checkpoint.";
    throw new OseenError("BAD_FILE", `${fault} ${REMEDY}`);
  }
  return {
    resume: existsSync(path) ? parseFile(path, read, REMEDY) : undefined,
    save: (checkpoint) => writeWhole(path, `${toJson({ study, checkpoint })}\n`, "Choose another --checkpoint."),
  };
}
