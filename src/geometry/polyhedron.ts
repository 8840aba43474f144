/** The vertices of bipyramids and of the regular polyhedra, and their faces for drawing. */
import { byAxis, cross, dot, unit, type Vector } from "./vector.js";

const GOLDEN = (1 + Math.sqrt(5)) / 2;

const less = (a: Vector, b: Vector): Vector => byAxis((axis) => a[axis] - b[axis]);

/** A point with every choice of signs, and with its coordinates shifted round. */
function images(point: Vector): Vector[] {
  const all = Array.from({ length: 24 }, (_, i) =>
    byAxis((axis) => ((i >> axis) & 1 ? -1 : 1) * (point[(axis + (i >> 3)) % 3] as number) + 0),
  );
  return [...new Map(all.map((one) => [String(one), one])).values()];
}

const REGULAR: Record<number, Vector[]> = {
  4: images([1, 1, 1]).filter(([x, y, z]) => x * y * z > 0),
  6: images([1, 1, 1]),
  8: images([1, 0, 0]),
  12: [...images([1, 1, 1]), ...images([0, 1 / GOLDEN, GOLDEN])],
  20: images([0, 1, GOLDEN]),
};

/** The outward normals of the hull of some vertices about the origin, and the distance of the first face from there. */
export function facesOf(vertices: Vector[]): { normals: Vector[]; innerRadius: number } {
  const [normals, slack] = [[] as Vector[], 1e-9 * Math.hypot(...(vertices[0] as Vector))];
  for (const [i, a] of vertices.entries()) {
    for (const [j, b] of vertices.slice(0, i).entries()) {
      for (const c of vertices.slice(0, j)) {
        const across = unit(cross(less(b, a), less(c, a)));
        const normal = byAxis((axis) => across[axis] * (dot(across, a) < 0 ? -1 : 1));
        const isFace = vertices.every((vertex) => dot(less(vertex, a), normal) <= slack);
        if (isFace && !normals.some((known) => dot(known, normal) > 1 - 1e-12)) normals.push(normal);
      }
    }
  }
  return { normals, innerRadius: Math.max(...vertices.map((vertex) => dot(vertex, normals[0] as Vector))) };
}

/** It has a level face at the bottom, with a side along y. */
export function regularPolyhedron(faces: number, edge: number): Vector[] {
  const vertices = REGULAR[faces] as Vector[];
  const { normals, innerRadius } = facesOf(vertices);
  const up = byAxis((axis) => -(normals[0] as Vector)[axis]);
  const [first, ...others] = vertices.filter((vertex) => dot(vertex, up) < 1e-9 - innerRadius) as [Vector, ...Vector[]];
  const [side] = others.map((other) => less(other, first)).sort((a, b) => dot(a, a) - dot(b, b)) as [Vector];
  const [axes, scale] = [[cross(unit(side), up), unit(side), up] as const, edge / Math.hypot(...side)];
  return vertices.map((vertex) => byAxis((axis) => scale * dot(vertex, axes[axis])));
}

export function bipyramid(radius: number, length: number, sides: number): Vector[] {
  const angles = Array.from({ length: sides }, (_, i) => (2 * Math.PI * i) / sides);
  const waist = angles.map((angle): Vector => [radius * Math.cos(angle), radius * Math.sin(angle), 0]);
  return [...waist, [0, 0, length / 2], [0, 0, -length / 2]];
}

/** The vertices of the smaller polyhedron that lies a rounding within the surface. */
export function innerVertices({ vertices, rounding }: { vertices: Vector[]; rounding: number }): Vector[] {
  const scale = Math.max(0, 1 - rounding / facesOf(vertices).innerRadius);
  return vertices.map((vertex) => byAxis((axis) => scale * vertex[axis]));
}
