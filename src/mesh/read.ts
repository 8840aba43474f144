import { z } from "zod";
import { checkMemory } from "../backend/memory.js";
import { solve } from "../backend/solve.js";
import type { mesh as wire } from "../backend/wire.js";
import { check } from "../check.js";
import { invalid, OseenError } from "../errors.js";
import { greatest } from "../numerics/lists.js";
import type { Controls } from "../results.js";
import { decodeText, type FileContent, toBytes } from "../text/decode.js";
import { checkFileSize, LARGEST_FILE } from "../text/size.js";
import { rounded } from "../wording.js";
import { FARTHEST_NODE, type Mesh } from "./schema.js";

export const meshUnits = ["nm", "um", "µm", "m"] as const;
const NANOMETRES = { nm: 1, um: 1e3, µm: 1e3, m: 1e9 };

/** How to read a mesh file. */
export interface ReadMeshOptions {
  /** Of the file's coordinates. None of the formats records it. */
  unit: (typeof meshUnits)[number];
}

const argumentsSchema = z.object({ options: z.strictObject({ unit: z.enum(meshUnits) }).prefault({} as never) });

/** Bytes of memory for each byte of a file, while it is read. */
const MEMORY_FACTOR = 12;
/** In nm: an atom. A smaller mesh is in other units. */
const SMALLEST_MESH = 0.1;

const isBinary = (start: string): boolean => /\$MeshFormat\s+\S+\s+1\s/i.test(start);

/** After a header of 80 bytes comes the count of triangles, each of 50 bytes. No text has two zero bytes in a row. */
function isBinaryStl(bytes: Uint8Array): boolean {
  const count = bytes.length < 84 ? 0 : new DataView(bytes.buffer, bytes.byteOffset).getUint32(80, true);
  return (
    count > 0 &&
    (Math.floor((bytes.length - 84) / 50) === count ||
      (count < 2 ** 16 && bytes.subarray(0, 4).filter(Boolean).length !== 1))
  );
}

/** A binary file as it is, and a text file in UTF-8 with plain line ends. */
function normalise(content: FileContent): Uint8Array {
  const given = typeof content === "string" ? content : toBytes(content);
  checkFileSize(given.length, LARGEST_FILE, "Use fewer cells, of second order.");
  if (
    typeof given !== "string" &&
    (isBinary(new TextDecoder().decode(given.subarray(0, 65_536))) || isBinaryStl(given))
  )
    return given;
  if (typeof given === "string" && isBinary(given.slice(0, 65_536))) {
    throw new OseenError("BAD_FILE", "The mesh is binary, but was read as text. Pass its bytes, without an encoding.");
  }
  return new TextEncoder().encode(decodeText(given));
}

function checkScale({ nodes, cells }: wire.Imported, unit: string): void {
  // NaN comes from coordinates that overflow.
  const distances = nodes.map((node) => Math.max(...node.map(Math.abs))).map((d) => (Number.isNaN(d) ? Infinity : d));
  const reach = greatest(distances);
  if (reach >= SMALLEST_MESH && reach <= FARTHEST_NODE) return;
  const remedy = 'Give the unit of the file\'s coordinates: "nm", "um" or "m"';
  if (reach < SMALLEST_MESH) {
    const fault = `options.unit is "${unit}", which makes the mesh reach ${rounded(reach, 3)} nm from the origin.`;
    throw invalid(`${fault} ${remedy}.`);
  }
  const farthest = cells.find((cell) => cell.nodes.some((node) => distances[node] === reach));
  const fault = `Element ${farthest?.tag} reaches over ${FARTHEST_NODE / 1e12} km from the origin, as options.unit is "${unit}".`;
  throw invalid(`${fault} ${remedy}. If that is right, correct the element's nodes.`);
}

/**
 * Reads a Gmsh mesh of format 2.2 or 4.1, in text or binary, with cells of first or second order. It also reads closed
 * surfaces: STL in text or binary, OBJ, and Gmsh's. A surface of one body has the one region `default`.
 *
 * @example
 * const mesh = await readMesh(await readFile("particle.msh"), { unit: "nm" });
 * await scatter({ mesh, regions: { particle: "Au", air: 1 }, wavelengths: [520] });
 *
 * @throws {OseenError} `BAD_FILE`, with the section and the place, if the file is damaged or cut off, or a
 * surface is open or crosses itself.
 */
export async function readMesh(content: FileContent, options: ReadMeshOptions, controls: Controls = {}): Promise<Mesh> {
  const { unit } = check(argumentsSchema, { options }).options;
  const bytes = normalise(content);
  const { mesh, groups } = await solve(controls, (kernels) => {
    const memory = MEMORY_FACTOR * bytes.length;
    checkMemory("Reading this mesh", memory, kernels.memoryLimit, "Use fewer cells");
    return kernels.call("mesh.read", { bytes, unit: NANOMETRES[unit] }, { bytes: memory });
  });
  checkScale(mesh, unit);
  const nodes = Float64Array.from(mesh.nodes.flat());
  const regions = mesh.regions.map((name, i) => ({ name, groups: groups[i] ?? [] }));
  return { ...mesh, dimension: mesh.dimension as Mesh["dimension"], nodes, regions };
}
