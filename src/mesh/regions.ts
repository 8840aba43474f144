import { z } from "zod";
import { invalid, type OseenError } from "../errors.js";
import { type Material, materialSchema } from "../materials/schema.js";
import { didYouMean, listed, pathText, show } from "../wording.js";
import type { Mesh } from "./schema.js";

export const regionsSchema = z
  .record(z.string(), materialSchema)
  .describe("The material of each region of the mesh, by physical name or tag");

/** Checks that a problem has either particles, or a mesh and its regions. `owner` names the particles in a message. */
export function checkParticlesOrMesh(
  {
    value: { particles, mesh, regions },
    issues,
  }: z.core.ParsePayload<{ particles?: unknown; mesh?: unknown; regions?: unknown }>,
  owner = "each particle",
): void {
  const refuse = (key: string, message: string): void => {
    issues.push({ code: "custom", path: [key], input: undefined, message });
  };
  if (!mesh && !particles) refuse("particles", "is missing. It must be a list, unless a mesh stands in its place.");
  if (mesh && particles) refuse("mesh", "is given beside particles. Keep one of the two.");
  if (!mesh && regions) refuse("regions", `is given without a mesh. Give ${owner} its material instead.`);
}

export interface PairedRegion {
  /** In results, where no two are alike. */
  name: string;
  /** Of its material in the problem, for messages. */
  path: string;
  material: Material;
}

type Region = Mesh["regions"][number];

const MOST_LISTED = 20;
const NO_GROUPS =
  " No cell of its file is in a physical group. Gmsh drops the groups when it saves format 2.2 with Mesh.SaveAll or " +
  "-save_all: turn that off, or save as 4.1.";

const namesOf = ({ name, groups }: Region): string[] => [name, ...groups.map((group) => group.name)];

function describe({ name, groups }: Region): string {
  const tags = groups.map(({ tag }) => String(tag));
  return tags.length === 0 || name === tags.join(" & ") ? show(name) : `${show(name)} (tag ${tags.join(" & ")})`;
}

/**
 * The material of each region of a mesh, by the region's index. A key is a physical name or, failing that, a tag.
 *
 * @throws {OseenError} `INVALID_INPUT` if a key names no region, or a region has no material or two.
 */
export function pairRegions(
  mesh: Pick<Mesh, "regions">,
  regions: Record<string, Material> | undefined = {},
): PairedRegion[] {
  const refuse = (fault: string): OseenError => {
    const shown = mesh.regions.slice(0, MOST_LISTED).map(describe);
    if (mesh.regions.length > MOST_LISTED) shown.push(`${mesh.regions.length - MOST_LISTED} more`);
    const list = shown.length === 1 ? `only region is ${shown[0]}` : `regions are ${listed(shown, "and")}`;
    return invalid(`${fault} The mesh's ${list}.`);
  };
  const names = new Set(mesh.regions.flatMap(namesOf));
  const keysOf = (region: Region): string[] => {
    const tags = region.groups.map(({ tag }) => String(tag)).filter((tag) => !names.has(tag));
    return [...new Set([...namesOf(region), ...tags])];
  };
  const known = new Set(mesh.regions.flatMap(keysOf));
  const unknown = Object.keys(regions).find((key) => !known.has(key));
  if (unknown !== undefined) {
    const hint = mesh.regions.some(({ groups }) => groups.length > 0) ? didYouMean(unknown, [...names]) : NO_GROUPS;
    throw refuse(`regions has ${show(unknown)}, which is no region of the mesh.${hint}`);
  }
  const uses = new Map<string, number>();
  for (const { name } of mesh.regions) uses.set(name, (uses.get(name) ?? 0) + 1);
  return mesh.regions.map((region, index) => {
    const [key, second] = keysOf(region).filter((candidate) => Object.hasOwn(regions, candidate));
    if (key === undefined) throw refuse(`regions gives no material for ${describe(region)}. Add one.`);
    if (second !== undefined) {
      throw refuse(`regions gives ${describe(region)} two materials, as ${show(key)} and ${show(second)}. Keep one.`);
    }
    const tags = region.groups.map(({ tag }) => tag).join(" & ");
    const name =
      uses.get(region.name) === 1 ? region.name : `${region.name} (${tags ? `tag ${tags}` : `region ${index}`})`;
    return { name, path: pathText(["regions", key]), material: regions[key] as Material };
  });
}
