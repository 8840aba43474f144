import { shiftsInto, shortestBasis } from "../../output/scene/copies.js";
import type { Scene } from "../../output/scene/scene.js";
import type { Point } from "../../output/svg.js";
import type { PeriodicGreenProblem } from "./schema.js";

/** To each side of the origin. */
const CELLS = 2.2;

/** The sources near the origin, and the cell around it. */
export function sceneOf({ lattice }: PeriodicGreenProblem): Scene {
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
