/** n from one file and k from another, as Solcore and many solar cell programs keep them. */
import { OseenError } from "../../errors.js";
import type { FileContent } from "../../text/decode.js";
import type { SpectralUnit } from "../units.js";
import type { Curves } from "./curves.js";
import { readCurves } from "./read-curves.js";

export function readPair(contents: Record<"n" | "k", FileContent>, unit: SpectralUnit | undefined): Curves {
  const [real, loss] = [readPart(contents.n, "n", unit), readPart(contents.k, "k", unit)];
  if (JSON.stringify(real.n) === JSON.stringify(loss.k)) {
    throw new OseenError("BAD_FILE", "The files of n and of k hold the same numbers. Check that they are two files.");
  }
  const references = new Set([real.reference, loss.reference].filter(Boolean));
  return { n: real.n, k: loss.k, reference: [...references].join(" "), notes: [...real.notes, ...loss.notes] };
}

/** Its errors and notes say which file they are about. */
function readPart(content: FileContent, part: "n" | "k", unit: SpectralUnit | undefined): Curves {
  const located = (text: string): string => `In the file of ${part}, ${text[0]?.toLowerCase()}${text.slice(1)}`;
  let curves: Curves;
  try {
    curves = readCurves(content, { unit, part, isOneOfPair: true });
  } catch (cause) {
    throw cause instanceof OseenError ? new OseenError(cause.code, located(cause.message), { cause }) : cause;
  }
  if (curves[part]) return { ...curves, notes: curves.notes.map(located) };
  throw new OseenError("BAD_FILE", `The file of ${part} gives no ${part}. Check that the two files are not exchanged.`);
}
