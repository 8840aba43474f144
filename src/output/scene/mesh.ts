import type { Material } from "../../materials/schema.js";
import { pairRegions } from "../../mesh/regions.js";
import type { Mesh } from "../../mesh/schema.js";
import type { Point } from "../svg.js";
import { type Patch, signedArea } from "./scene.js";

/** The corners of each face, in Gmsh's numbering. A flat cell is its own face. */
const FACES: Record<Mesh["cells"][number]["kind"], string> = {
  triangle: "012",
  quadrangle: "0123",
  tetrahedron: "012 013 023 123",
  hexahedron: "0123 4567 0154 1265 2376 3047",
  prism: "012 345 0143 1254 2035",
  pyramid: "0123 014 124 234 304",
};

/** The faces that only one of the cells has. */
export function surfaceOf(cells: Mesh["cells"]): number[][] {
  const faces = new Map<string, number[]>();
  for (const { kind, nodes } of cells) {
    for (const corners of FACES[kind].split(" ")) {
      const face = [...corners].map((corner) => nodes[Number(corner)] as number);
      const key = String(face.toSorted((a, b) => a - b));
      if (!faces.delete(key)) faces.set(key, face);
    }
  }
  return [...faces.values()];
}

/** The shadow of each region on the plane of two axes. The widest comes first, so that those within it show. */
export function meshPatches(
  mesh: Mesh,
  regions: Record<string, Material> | undefined,
  axes: number[],
  nameOf: (material: Material) => string,
): Patch[] {
  const flat = (node: number): Point => axes.map((axis) => mesh.nodes[3 * node + axis]) as Point;
  const shadows = pairRegions(mesh, regions).map(({ material }, region) => {
    const polygons = surfaceOf(mesh.cells.filter((cell) => cell.region === region))
      .map((face) => face.map(flat))
      .map((polygon) => (signedArea(polygon) < 0 ? polygon.toReversed() : polygon));
    const area = polygons.reduce((sum, polygon) => sum + signedArea(polygon), 0);
    return { area, patch: { name: nameOf(material), polygons, isTiled: true } };
  });
  return shadows.sort((a, b) => b.area - a.area).map(({ patch }) => patch);
}
