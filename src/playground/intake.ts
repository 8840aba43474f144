/** What a dropped file does to the problem. */
import { isRecord } from "../check.js";
import { OseenError, type Path } from "../errors.js";
import { problemJson } from "../jobs/files.js";
import { blamed } from "../jobs/problem-file.js";
import { isDatabaseFile } from "../materials/formats/database.js";
import { readMaterial } from "../materials/read.js";
import { spectralUnits } from "../materials/units.js";
import { readMesh } from "../mesh/read.js";
import type { Mesh } from "../mesh/schema.js";
import { isPlanar } from "../scattering/schema.js";
import { decodeText } from "../text/decode.js";
import { pathText, rounded, show } from "../wording.js";
import { type Data, type Draft, dataOf, lastName } from "./draft.js";
import { emptyMaterial, isWithin, mainMaterial, materialAimedAt, partsOf, setAt } from "./placement.js";

/** In bytes. A page that read more would stop answering. */
const LARGEST_FILE = 50e6;
const SURROUNDINGS = /^(air|vacuum|medium|shell|water|background|outside|pml)/i;
const USUAL_SPECTRUM = { wavelengths: { from: 400, to: 800, count: 21 }, tolerance: 0.01 };

export interface Taken {
  text: string;
  notice: string;
  isProblem?: boolean;
}

export interface Drop {
  /** The path of the part of the form that the file fell on. */
  target?: Path | undefined;
  /** The problem came in the same drop, so the files that it names are these, and not earlier ones of those names. */
  bringsProblem?: boolean;
}

const isSameContent = (a: Uint8Array, b: Uint8Array): boolean =>
  a.length === b.length && a.every((byte, i) => byte === b[i]);

/** A file never takes the name of another, since a field may hold that one. "film.csv" becomes "film (2).csv". */
function freeName(name: string, bytes: Uint8Array, files: Draft["files"]): string {
  for (let number = 1; ; number++) {
    const candidate = number === 1 ? name : name.replace(/(\.[^.]*)?$/, ` (${number})$&`);
    if (isSameContent(files.get(candidate) ?? bytes, bytes)) return candidate;
  }
}

/** The references of the problem to a file of that name. */
const usesOf = (data: Data | undefined, name: string): Path[] =>
  [...partsOf(data)]
    .filter(({ path, item }) => path.at(-1) === "file" && lastName(String(item)) === name)
    .map(({ path }) => path);

function withMaterial(data: Data, file: string, place: Path | undefined): Taken {
  if (place) setAt(data, place, { file });
  const effect = place ? `is now ${pathText(place)}` : "is kept, and no material has changed";
  return { text: problemJson(data), notice: `${show(file)} ${effect}. Every material field offers it.` };
}

/** Gmsh records no unit, so the first one is taken that gives the mesh a size which oseen accepts. */
async function readInSomeUnit(bytes: Uint8Array): Promise<{ mesh: Mesh; unit: string }> {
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

/** `namesake` is where the problem names an earlier mesh of the same name, whose unit and regions then stay. */
async function withMesh(data: Data, file: string, bytes: Uint8Array, namesake: Path | undefined): Promise<Taken> {
  const { mesh, unit } = await readInSomeUnit(bytes);
  if (namesake) {
    setAt(data, namesake, file);
    return { text: problemJson(data), notice: `${show(file)} is now the mesh, with the same unit and regions.` };
  }
  const isParticles = ["scatter", "mie", "polarizability"].includes(String(data.solver));
  const {
    particles,
    mesh: _,
    regions: __,
    description: ___,
    ...settings
  } = isParticles ? data : (USUAL_SPECTRUM as Data);
  const { wavelengths, medium, tolerance } = settings;
  const isAlike = particles !== undefined && isPlanar({ particles }) === (mesh.dimension === 2);
  const material = Object(Object(particles)[0]).material ?? "Au";
  const regions = mesh.regions.map(({ name }) => [name, SURROUNDINGS.test(name) ? (medium ?? 1) : material]);
  const problem = {
    solver: data.solver === "polarizability" && mesh.dimension === 3 ? data.solver : "scatter",
    mesh: { file, unit },
    regions: Object.fromEntries(regions),
  };
  const text = problemJson({ ...problem, ...(isAlike ? settings : { wavelengths, medium, tolerance }), ...problem });
  return {
    text,
    notice: `${show(file)} is now the mesh. Its unit and its regions' materials are guesses: check them.`,
  };
}

/** The text of a problem file, or of the problem within a result.json. One that is damaged is kept, to be mended here. */
function problemIn(bytes: Uint8Array): string | undefined {
  const text = decodeText(bytes);
  if (!/(^|[{,])\s*["']?solver["']?\s*:/im.test(text) || isDatabaseFile(text)) return undefined;
  const data = dataOf(text);
  return data ? problemJson(isRecord(data.problem) ? data.problem : data) : text;
}

/** Refuses a file that is no material in any unit. Its field asks for a unit that is missing. */
function checkMaterial(name: string, bytes: Uint8Array): void {
  if (/\.geo$/i.test(name))
    throw new OseenError("BAD_FILE", "It is a script for Gmsh. Mesh it there, and give the .msh file.");
  let failure: unknown;
  for (const unit of [undefined, ...spectralUnits]) {
    try {
      readMaterial(bytes, { unit });
      return;
    } catch (error) {
      // The first failure may only ask for the unit, and so hide the fault.
      if (failure === undefined || (unit === "nm" && /does not give its unit/.test(String(failure)))) failure = error;
    }
  }
  throw failure;
}

const isMeshFile = (name: string, bytes: Uint8Array): boolean =>
  /\.msh$/i.test(name) || /\$MeshFormat/i.test(new TextDecoder().decode(bytes.subarray(0, 4096)).replaceAll("\0", ""));

/** Adds a material or a mesh to the draft's files, and gives the text that uses it. */
async function withFile(draft: Draft, name: string, bytes: Uint8Array, isMesh: boolean, drop: Drop): Promise<Taken> {
  const data = dataOf(draft.text);
  const uses = usesOf(data, name);
  const stored = drop.bringsProblem && uses.length > 0 ? name : freeName(name, bytes, draft.files);
  const aim = drop.target && !isMesh && !drop.bringsProblem ? materialAimedAt(drop.target) : undefined;
  const aimedUse = aim && uses.find((path) => isWithin(path, aim));
  const isAwaited = uses.length > 0 && stored === name && (!aim || aimedUse);
  let taken: Taken;
  if (data && isAwaited && aimedUse) {
    // Its folder goes, so that it is not confused with a file of the same name in another.
    setAt(data, aimedUse, stored);
    taken = { text: problemJson(data), notice: `${show(stored)} has been read.` };
  } else if (!data || isAwaited) taken = { text: draft.text, notice: `${show(stored)} has been read.` };
  else if (isMesh) taken = await withMesh(data, stored, bytes, uses[0]);
  else {
    // A namesake of a file in use may be meant for any field, so it replaces none unasked.
    const place = aim ?? emptyMaterial(data) ?? (uses.length > 0 ? undefined : mainMaterial(data));
    taken = withMaterial(data, stored, place);
  }
  draft.files.set(stored, bytes);
  const renaming = stored === name ? "" : `This page already has another ${show(name)}. `;
  return { ...taken, notice: renaming + taken.notice };
}

/** Gives the text that the draft has with this file, which joins the draft's files unless it is a problem. */
export async function takeFile(draft: Draft, file: File, drop: Drop = {}): Promise<Taken> {
  const { name, size } = file;
  if (size > LARGEST_FILE) {
    const fault = `${show(name)} has ${rounded(size / 1e6, 3)} MB, but this page takes ${LARGEST_FILE / 1e6} MB.`;
    throw new OseenError("TOO_LARGE", `${fault} Solve it with oseen run.`);
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  try {
    const isMesh = isMeshFile(name, bytes);
    const problem = isMesh ? undefined : problemIn(bytes);
    if (problem) return { text: problem, notice: `${show(name)} is now the problem.`, isProblem: true };
    if (/\.json$/i.test(name))
      throw new OseenError("BAD_FILE", 'It is no problem file, which is JSON with a "solver".');
    if (!isMesh) checkMaterial(name, bytes);
    return await withFile(draft, name, bytes, isMesh, drop);
  } catch (cause) {
    throw blamed(show(name), cause);
  }
}
