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

/** In bytes. A page that read more would stop answering. */
const LARGEST_FILE = 50e6;
const MATERIAL_KEYS = ["material", "medium", "above", "below"];
const SURROUNDINGS = /^(air|vacuum|medium|shell|water|background|outside|pml)/i;
const USUAL_SPECTRUM = { wavelengths: { from: 400, to: 800, count: 21 }, tolerance: 0.01 };

export interface Taken {
  text: string;
  notice: string;
}

/** Every value within `value`, with its path and its owner. */
function* partsOf(value: unknown, path: Path = []): Generator<{ path: Path; owner: object; item: unknown }> {
  if (typeof value !== "object" || value === null) return;
  for (const [key, item] of Object.entries(value)) {
    const own = [...path, Array.isArray(value) ? Number(key) : key];
    yield { path: own, owner: value, item };
    yield* partsOf(item, own);
  }
}

function withMaterial(data: Data, file: string, target: string | undefined): Taken {
  const places = [...partsOf(data)].filter(
    ({ path }) => MATERIAL_KEYS.includes(String(path.at(-1))) || path.at(-2) === "regions",
  );
  if (target && MATERIAL_KEYS.includes(target)) places.push({ path: [target], owner: data, item: undefined });
  // A named material is the object of the study, and a plain index mostly surrounds it.
  const place =
    places.find(({ path }) => pathText(path) === target) ??
    places.find(({ item }) => typeof item !== "number") ??
    places[0];
  if (place) Reflect.set(place.owner, place.path.at(-1) as string, { file });
  const effect = place ? `is now ${pathText(place.path)}` : "is kept, but this problem has no material";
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

async function withMesh(data: Data, file: string, bytes: Uint8Array): Promise<Taken> {
  const { mesh, unit } = await readInSomeUnit(bytes);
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

/** Adds a file to the draft's, and gives the text that uses it. `target` is the path of the field that it fell on. */
export async function takeFile(draft: Draft, file: File, target: string | undefined): Promise<Taken> {
  const { name, size } = file;
  if (size > LARGEST_FILE) {
    const fault = `${show(name)} has ${rounded(size / 1e6, 3)} MB, but this page takes ${LARGEST_FILE / 1e6} MB.`;
    throw new OseenError("TOO_LARGE", `${fault} Solve it with oseen run.`);
  }
  const [bytes, data] = [new Uint8Array(await file.arrayBuffer()), dataOf(draft.text)];
  const isAwaited = [...partsOf(data)].some(
    ({ path, item }) => path.at(-1) === "file" && lastName(String(item)) === name,
  );
  try {
    const isMesh = isMeshFile(name, bytes);
    const problem = isMesh ? undefined : problemIn(bytes);
    if (problem) return { text: problem, notice: `${show(name)} is now the problem.` };
    if (/\.json$/i.test(name))
      throw new OseenError("BAD_FILE", 'It is no problem file, which is JSON with a "solver".');
    if (!isMesh) checkMaterial(name, bytes);
    let taken = { text: draft.text, notice: `${show(name)} has been read.` };
    if (data && !isAwaited) taken = isMesh ? await withMesh(data, name, bytes) : withMaterial(data, name, target);
    draft.files.set(name, bytes);
    return taken;
  } catch (cause) {
    throw blamed(show(name), cause);
  }
}
