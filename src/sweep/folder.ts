import { existsSync } from "node:fs";
import { mkdir, open, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { removeLeftovers } from "../disk/partial.js";
import { codeOf, reasonFor } from "../disk/reasons.js";
import { refuseNewer } from "../disk/versions.js";
import { writeWhole } from "../disk/write.js";
import { invalid, OseenError } from "../errors.js";
import { seal, unseal, withGrids } from "./sealed.js";
import type { Store, Stored } from "./store.js";

/** Of the files in `points`, and of sweep.json. Raise one when a reader of the former would misread the new. */
const POINT_VERSION = 1;
export const MERGED_VERSION = 1;

export const MERGED_FILES = { json: "sweep.json", csv: "sweep.csv", plot: "sweep.svg" };

const WRITE_REMEDY = "The finished points are safe. Mend that, and run the same sweep again to go on.";
const VERSION_REMEDY = "Update oseen, or choose another folder.";

async function startOf(path: string): Promise<string> {
  const file = await open(path);
  const { buffer, bytesRead } = await file.read().finally(() => file.close());
  return buffer.toString("utf8", 0, bytesRead);
}

/** The folder of a sweep. Any number of processes may use it at once, since each file appears whole. */
export class SweepFolder implements Store {
  readonly #path: string;

  private constructor(path: string) {
    this.#path = path;
  }

  /** Creates it if need be, and clears away what killed runs left. With `toMerge` it must be a sweep's already. */
  static async open(path: string, { toMerge = false } = {}): Promise<SweepFolder> {
    const [merged, points] = [join(path, MERGED_FILES.json), join(path, "points")];
    const [, version] = /^\s*\{\s*"version":\s*(\d+)/.exec(await startOf(merged).catch(() => "")) ?? [];
    refuseNewer(merged, Number(version), MERGED_VERSION, VERSION_REMEDY);
    if (toMerge && !existsSync(points)) {
      throw invalid(
        `There is nothing to merge: ${points} is not there. Name the sweep's folder, or run the sweep first.`,
      );
    }
    await mkdir(points, { recursive: true }).catch((cause: unknown) => {
      const message = `Cannot create ${points}: ${reasonFor(cause)}. Choose a folder that you can write to.`;
      const isFull = ["ENOSPC", "EDQUOT"].includes(codeOf(cause));
      throw isFull ? new Error(message, { cause }) : new OseenError("INVALID_INPUT", message, { cause });
    });
    for (const folder of [path, points, join(path, "slurm")]) await removeLeftovers(folder);
    return new SweepFolder(path);
  }

  /** Writes a file of the folder, and returns its path. */
  async writeFile(name: string, text: string | AsyncIterable<string>): Promise<string> {
    const path = join(this.#path, name);
    await writeWhole(path, text, WRITE_REMEDY);
    return path;
  }

  read(key: string): Promise<Stored | undefined> {
    return this.#readSealed<Stored>(key, "json");
  }

  write(key: string, point: Stored): Promise<void> {
    return this.#writeSealed(key, "json", point);
  }

  async readCheckpoint(key: string): Promise<object | undefined> {
    return (await this.#readSealed<{ checkpoint?: object }>(key, "checkpoint"))?.checkpoint;
  }

  writeCheckpoint(key: string, checkpoint: object): Promise<void> {
    return this.#writeSealed(key, "checkpoint", { checkpoint });
  }

  dropCheckpoint(key: string): Promise<void> {
    return rm(join(this.#path, "points", `${key}.checkpoint`), { force: true });
  }

  async #writeSealed(key: string, ending: string, content: object): Promise<void> {
    const whole = { version: POINT_VERSION, key, ...content };
    await this.writeFile(join("points", `${key}.${ending}`), seal(whole));
  }

  async #readSealed<Content>(key: string, ending: string): Promise<Content | undefined> {
    const path = join(this.#path, "points", `${key}.${ending}`);
    const bytes = await readFile(path).catch((cause: unknown) => {
      // A bad block is damage, and so is a file that another machine has just replaced on a network disk.
      if (["ENOENT", "EIO", "ESTALE"].includes(codeOf(cause))) return undefined;
      const remedy = "Make it readable, or delete it to have its point solved again.";
      throw new OseenError("BAD_FILE", `Cannot read ${path}: ${reasonFor(cause)}. ${remedy}`, { cause });
    });
    const content = bytes && unseal(bytes);
    if (!content) return undefined;
    refuseNewer(path, content.version, POINT_VERSION, VERSION_REMEDY);
    return Reflect.get(content, "key") === key ? (withGrids(content) as Content) : undefined;
  }
}
