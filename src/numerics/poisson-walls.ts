/** Values and slopes on the walls of `poisson`. The plan's walls hold 0, so they move to the right-hand side. */
import { z } from "zod";
import { invalid } from "../errors.js";
import { doublesSchema } from "./arrays.js";

const onFace = z.union([z.number(), doublesSchema]);
const onAxis = z.tuple([onFace, onFace]).readonly().optional();
export const wallsSchema = z.strictObject({ x: onAxis, y: onAxis, z: onAxis });

/**
 * For an axis, what its low and its high wall hold: u on a Dirichlet wall, and the derivative of u along the axis on a
 * Neumann wall. Each is one number, or one for each node of that face, in the order of the array.
 */
export type PoissonWalls = z.input<typeof wallsSchema>;

interface Grid {
  shape: readonly [number, number, number];
  spacing: readonly number[];
  boundaries: readonly (string | readonly string[])[];
}

/** Checks the walls, and gives the function that adds their terms to a right-hand side. */
export function wallTerms(grid: Grid, walls: z.output<typeof wallsSchema>): (rhs: Float64Array) => void {
  const faces = (["x", "y", "z"] as const).flatMap((name, axis) =>
    (walls[name] ?? []).map((values, side) => faceTerms(grid, { name, axis, side, values })),
  );
  return (rhs) => {
    for (const add of faces) add(rhs);
  };
}

interface Face {
  name: string;
  axis: number;
  /** 0 for the low wall, and 1 for the high. */
  side: number;
  values: number | Float64Array;
}

function faceTerms({ shape, spacing, boundaries }: Grid, face: Face): (rhs: Float64Array) => void {
  const { name, axis, side, values } = face;
  const kind = [boundaries[axis]].flat().at(-side);
  if (kind !== "dirichlet" && kind !== "neumann") {
    const reason = kind ? `that axis is ${kind}` : "zOperator stands for that axis";
    throw invalid(`options.walls.${name} is given, but ${reason} and has no walls. Leave it out.`);
  }
  const [nodes, step] = [shape[axis] as number, spacing[axis] as number];
  const count = (shape[0] * shape[1] * shape[2]) / nodes;
  if (typeof values !== "number" && values.length !== count) {
    const fault = `options.walls.${name}[${side}] has ${values.length} values, but that face has ${count} nodes.`;
    throw invalid(`${fault} Give one for each, or a single number.`);
  }
  if (typeof values !== "number" && !values.every(Number.isFinite)) {
    throw invalid(`options.walls.${name}[${side}] must hold only finite numbers.`);
  }
  // Beyond a Dirichlet wall u₋₁ = g. Beyond a Neumann wall u₋₁ = u₁ − 2 h g, and uₙ = uₙ₋₂ + 2 h g.
  // On an axis of one node, a Neumann wall mirrors the other wall's value, which then counts twice.
  const copies = nodes === 1 && [boundaries[axis]].flat().includes("neumann") ? 2 : 1;
  const factor = kind === "dirichlet" ? -copies / step ** 2 : (side === 0 ? 2 : -2) / step;
  const stride = shape.slice(axis + 1).reduce((product, length) => product * length, 1);
  return (rhs) => {
    for (let i = 0; i < count; i++) {
      const at = (Math.floor(i / stride) * nodes + side * (nodes - 1)) * stride + (i % stride);
      rhs[at] = (rhs[at] as number) + factor * (typeof values === "number" ? values : (values[i] as number));
    }
  };
}
