/** Tells what a dropped file holds, and refuses one that is of no use. */

import { isRecord } from "../../check.js";
import { OseenError } from "../../errors.js";
import { blamed } from "../../jobs/problem-file.js";
import type { Curves } from "../../materials/formats/curves.js";
import { isDatabaseFile } from "../../materials/formats/database.js";
import { readCurves } from "../../materials/formats/read-curves.js";
import { spectralUnits } from "../../materials/units.js";
import { readMesh } from "../../mesh/read.js";
import type { Mesh } from "../../mesh/schema.js";
import { problemJson } from "../../output/files.js";
import { readSpectrum } from "../../spectra/read.js";
import { decodeText } from "../../text/decode.js";
import { rounded, show } from "../../wording.js";
import { dataOf } from "../draft.js";
import { partInName } from "./names.js";

/** In bytes. A page that read more would stop answering. */
const LARGEST_FILE = 50e6;

interface Named {
  name: string;
  bytes: Uint8Array;
}

export type ProblemContent = Named & { kind: "problem"; text: string };
export type MeshContent = Named & { kind: "mesh"; mesh: Mesh; unit: string };
/** `holds` tells which of the optical constants it has. */
export type MaterialContent = Named & { kind: "material"; holds: "n" | "k" | "both" };
export type Content = ProblemContent | MeshContent | MaterialContent | (Named & { kind: "spectrum" });

/** Whether its headings name something measured. The problem then says which of several columns is meant. */
export function isSpectrumFile(bytes: Uint8Array): boolean {
  try {
    return Boolean(readSpectrum(bytes));
  } catch (error) {
    return /several columns/.test(String(error));
  }
}

export const isMeshFile = (name: string, bytes: Uint8Array): boolean =>
  /\.(msh|stl|obj)$/i.test(name) ||
  /\$MeshFormat/i.test(new TextDecoder().decode(bytes.subarray(0, 4096)).replaceAll("\0", ""));

/** Gmsh records no unit, so the first one is taken that gives the mesh a size which oseen accepts. */
async function meshInSomeUnit(bytes: Uint8Array): Promise<{ mesh: Mesh; unit: string }> {
  let failure: unknown;
  for (const unit of ["nm", "um", "m"] as const) {
    try {
      return { mesh: await readMesh(bytes, { unit }), unit };
    } catch (error) {
      failure ??= error;
      if (!(error instanceof OseenError && error.code === "INVALID_INPUT")) break;
    }
  }
  throw failure;
}

/** Refuses a file that is no material in any unit. Its field asks for a unit that is missing. */
function curvesInSomeUnit(bytes: Uint8Array, part: "n" | "k"): Curves {
  let failure: unknown;
  for (const unit of [undefined, ...spectralUnits]) {
    try {
      return readCurves(bytes, { unit, part, isOneOfPair: part === "k" });
    } catch (error) {
      // The first failure may only ask for the unit, and so hide the fault.
      if (failure === undefined || (unit === "nm" && /does not give its unit/.test(String(failure)))) failure = error;
    }
  }
  throw failure;
}

/** A lone column without a heading is n, unless the file's name says k. */
function constantsIn(name: string, bytes: Uint8Array): MaterialContent["holds"] {
  const { n, k } = curvesInSomeUnit(bytes, partInName(name) ?? "n");
  if (n) return k ? "both" : "n";
  if (k) return "k";
  throw new OseenError("BAD_FILE", "The file gives neither n nor k. Use one that has the real index.");
}

/** The text of a problem file, or of the problem within a result.json. One that is damaged is kept, to be mended here. */
function problemIn(bytes: Uint8Array): string | undefined {
  const text = decodeText(bytes);
  if (!/(^|[{,])\s*["']?solver["']?\s*:/im.test(text) || isDatabaseFile(text)) return undefined;
  const data = dataOf(text);
  return data ? problemJson(isRecord(data.problem) ? data.problem : data) : text;
}

async function identify(name: string, bytes: Uint8Array): Promise<Content> {
  if (isMeshFile(name, bytes)) return { kind: "mesh", name, bytes, ...(await meshInSomeUnit(bytes)) };
  const text = problemIn(bytes);
  if (text) return { kind: "problem", name, bytes, text };
  if (/\.json$/i.test(name)) throw new OseenError("BAD_FILE", 'It is no problem file, which is JSON with a "solver".');
  if (/\.geo$/i.test(name))
    throw new OseenError("BAD_FILE", "It is a script for Gmsh. Mesh it there, and give the .msh file.");
  try {
    return { kind: "material", name, bytes, holds: constantsIn(name, bytes) };
  } catch (cause) {
    if (isSpectrumFile(bytes)) return { kind: "spectrum", name, bytes };
    throw cause;
  }
}

export async function contentOf(file: File): Promise<Content> {
  const { name, size } = file;
  if (size > LARGEST_FILE) {
    const fault = `${show(name)} has ${rounded(size / 1e6, 3)} MB, but this page takes ${LARGEST_FILE / 1e6} MB.`;
    throw new OseenError("TOO_LARGE", `${fault} Solve it with oseen run.`);
  }
  return identify(name, new Uint8Array(await file.arrayBuffer())).catch((cause: unknown) => {
    throw blamed(show(name), cause);
  });
}
