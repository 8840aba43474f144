import { sum } from "../../numerics/lists.js";
import { shiftsInto, shortestBasis } from "../../output/scene/copies.js";
import { outlineOf, type Scene, type View } from "../../output/scene/scene.js";
import type { Point } from "../../output/svg.js";
import type { PeriodicGreenProblem } from "./schema.js";

/** To each side of the origin. */
const CELLS = 2.2;

/** The 27 nearest cells' sources, seen from above and from the side. */
function crystalScene(vectors: readonly (readonly number[])[]): Scene {
  const multiples = Array.from({ length: 27 }, (_, n) => [1, 3, 9].map((stride) => (Math.floor(n / stride) % 3) - 1));
  const view = (upward: number): View => {
    const flat = vectors.map((vector): Point => [vector[0] as number, vector[upward] as number]);
    const along = (multiple: number[], axis: 0 | 1): number =>
      sum(flat.map((vector, i) => vector[axis] * (multiple[i] as number)));
    const sides = flat
      .filter(([x, y]) => x || y)
      .flatMap(([x, y]): Point[] =>
        [1, -1].map((sign) => [(-sign * y) / Math.hypot(x, y), (sign * x) / Math.hypot(x, y)]),
      );
    const cell = outlineOf([0, 0], ([c, s]) => sum(flat.map(([x, y]) => Math.abs(c * x + s * y) / 2)), sides);
    const sources = multiples.map((multiple): Point => [along(multiple, 0), along(multiple, 1)]);
    return { labels: ["x", "xyz".charAt(upward)], patches: [{ name: "one cell", polygons: [cell] }], sources };
  };
  return { views: [view(1), view(2)] };
}

/** The sources near the origin, and the cell around it. */
export function sceneOf({ lattice }: PeriodicGreenProblem): Scene {
  if (lattice.kind === "point-crystal") return crystalScene(lattice.vectors);
  const isGrid = lattice.kind === "point-grid";
  const [a, b]: [Point, Point] = isGrid
    ? lattice.vectors
    : [
        [lattice.period, 0],
        [0, lattice.period],
      ];
  const at = (m: number, n: number): Point => [m * a[0] + n * b[0], m * a[1] + n * b[1]];
  const cell = [at(-0.5, -0.5), at(0.5, -0.5), at(0.5, 0.5), at(-0.5, 0.5)];
  const basis = shortestBasis(a, b);
  const half = Math.max(...basis.map((vector) => CELLS * Math.hypot(...vector)), ...cell.flat());
  const sources = shiftsInto(basis, [0, 0], half).filter(([, y]) => isGrid || y === 0);
  return { views: [{ labels: ["x", isGrid ? "y" : "z"], patches: [{ name: "one cell", polygons: [cell] }], sources }] };
}
