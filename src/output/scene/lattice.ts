import type { Lattice } from "../../periodic/schema.js";
import type { Point } from "../chart.js";
import type { Scene } from "./scene.js";

const STEPS = [-2, -1, 0, 1, 2];

/** The sources near the origin, and the cell around it. */
export function latticeScene(lattice: Lattice): Scene {
  const isGrid = lattice.kind === "point-grid";
  const [a, b]: [Point, Point] = isGrid
    ? lattice.vectors
    : [
        [lattice.period, 0],
        [0, lattice.period],
      ];
  const at = (m: number, n: number): Point => [m * a[0] + n * b[0], m * a[1] + n * b[1]];
  const cell = [at(-0.5, -0.5), at(0.5, -0.5), at(0.5, 0.5), at(-0.5, 0.5)];
  const sources = STEPS.flatMap((m) => (isGrid ? STEPS : [0]).map((n) => at(m, n)));
  return { views: [{ labels: ["x", isGrid ? "y" : "z"], patches: [{ name: "one cell", polygons: [cell] }], sources }] };
}
