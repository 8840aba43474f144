import { z } from "zod";
import type { mesh } from "../backend/wire.js";
import type { Path } from "../errors.js";
import type { Vector } from "../geometry/vector.js";
import { doublesSchema } from "../numerics/arrays.js";
import { show } from "../wording.js";

/** In nm, as for any point. */
export const FARTHEST_NODE = 1e12;

/** The dimension of each kind of cell, and its number of nodes at first and at second order. */
const KINDS = {
  triangle: { dimension: 2, counts: [3, 6] },
  quadrangle: { dimension: 2, counts: [4, 9] },
  tetrahedron: { dimension: 3, counts: [4, 10] },
  hexahedron: { dimension: 3, counts: [8, 27] },
  prism: { dimension: 3, counts: [6, 18] },
  pyramid: { dimension: 3, counts: [5, 14] },
};
type Kind = keyof typeof KINDS;

const index = z.int().min(0);

const cellSchema = z.strictObject({
  tag: index,
  kind: z.enum(Object.keys(KINDS) as Kind[]),
  region: index,
  nodes: z.array(index),
});

const regionSchema = z.strictObject({
  name: z.string(),
  groups: z.array(z.strictObject({ tag: index, name: z.string() })),
});

/** A mesh as `readMesh` gives it. It is plain data, and may be stored or sent to a worker. */
export interface Mesh {
  dimension: 2 | 3;
  /** x, y and z of each node, in nm. */
  nodes: Float64Array;
  /** `tag` is the number in the file. `region` and `nodes` are indices, the nodes in Gmsh's order. */
  cells: z.output<typeof cellSchema>[];
  /** Each with the physical groups that its cells belong to. */
  regions: z.output<typeof regionSchema>[];
}

/** Whether its triangles and quadrangles stand for the solids that they enclose. Its first cell tells. */
export const isSurface = ({ dimension, cells: [first] }: Pick<Mesh, "dimension" | "cells">): boolean =>
  dimension === 3 && first !== undefined && KINDS[first.kind].dimension === 2;

/** Whether it has only tetrahedra with flat faces, as Gmsh makes by default. */
export const hasFlatTetrahedra = ({ cells }: Mesh): boolean =>
  cells.every(({ kind, nodes }) => kind === "tetrahedron" && nodes.length === 4);

/** The path of the first part that does not fit the others, and what is wrong with it. */
function inconsistency({ dimension, nodes, cells, regions }: Mesh): [Path, string] | undefined {
  if (nodes.length % 3 !== 0) return [["nodes"], `has ${nodes.length} numbers, but must have three for each node.`];
  const wild = nodes.findIndex((value) => !(Math.abs(value) <= FARTHEST_NODE));
  if (wild >= 0) return [["nodes", wild], `is ${nodes[wild]}, but must be within ${FARTHEST_NODE} nm of 0.`];
  const used = new Set<number>();
  for (const [i, cell] of cells.entries()) {
    const { counts, dimension: own } = KINDS[cell.kind];
    if (own !== (isSurface({ dimension, cells }) ? 2 : dimension))
      return [["cells", i], `is a ${cell.kind}, but the mesh has ${dimension} dimensions.`];
    if (!counts.includes(cell.nodes.length)) {
      return [["cells", i], `has ${cell.nodes.length} nodes, but a ${cell.kind} has ${counts.join(" or ")}.`];
    }
    const beyond = cell.nodes.find((node) => 3 * node >= nodes.length);
    if (beyond !== undefined) return [["cells", i], `has node ${beyond}, but there are only ${nodes.length / 3}.`];
    if (cell.region >= regions.length) {
      return [["cells", i], `is in region ${cell.region}, but there are only ${regions.length}.`];
    }
    used.add(cell.region);
  }
  const empty = regions.findIndex((_, i) => !used.has(i));
  return empty >= 0 ? [["regions", empty], "has no cells. Remove it."] : undefined;
}

function notAMesh({ input }: { input?: unknown }): string {
  const given = input === undefined ? "missing" : show(input);
  return `is ${given}, but must be the value of await readMesh(bytes, { unit }).`;
}

const looksLikeMesh = (value: unknown): boolean => typeof value === "object" && value !== null && "cells" in value;

const partsSchema = z.strictObject({
  dimension: z.literal([2, 3]),
  nodes: doublesSchema,
  cells: z.array(cellSchema).min(1),
  regions: z.array(regionSchema).min(1),
});

export const meshSchema = z
  .custom<z.input<typeof partsSchema>>(looksLikeMesh, { error: notAMesh })
  .pipe(partsSchema)
  .check(({ value, issues }) => {
    const fault = issues.length > 0 ? undefined : inconsistency(value);
    if (fault) issues.push({ code: "custom", path: fault[0], message: fault[1], input: value });
  });

export function packMesh({ dimension, nodes, cells, regions }: Mesh): mesh.Imported {
  const point = (_: unknown, i: number): Vector => [nodes[3 * i], nodes[3 * i + 1], nodes[3 * i + 2]] as Vector;
  return {
    dimension,
    nodes: Array.from({ length: nodes.length / 3 }, point),
    cells,
    regions: regions.map(({ name }) => name),
  };
}
