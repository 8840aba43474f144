import { invalid } from "../../errors.js";
import { nearest } from "../../wording.js";
import { type PlanarProblem, planarShapes } from "./planar/schema.js";
import type { SpatialProblem } from "./spatial/schema.js";

/** The shapes, or the mesh, decide the number of dimensions. */
export type ScatterProblem = SpatialProblem | PlanarProblem;

/** A problem whose source is a dipole or a line. */
export type Emitting<Problem> = Problem & { light: { position: unknown } };

const SOLID_SHAPES = ["sphere", "ellipsoid", "rod", "cylinder", "box"];

const member = (value: unknown, key: string): unknown =>
  typeof value === "object" && value !== null ? Reflect.get(value, key) : undefined;

/**
 * Whether a problem that is not yet checked is meant to have two dimensions, so that the right schema judges it.
 *
 * @throws {OseenError} `INVALID_INPUT` if it has shapes of both kinds.
 */
export function isPlanar(input: unknown): boolean {
  const [dimension, particles] = [member(member(input, "mesh"), "dimension"), member(input, "particles")];
  if (dimension !== undefined) return dimension === 2;
  const shapes = (Array.isArray(particles) ? particles : [particles]).map((one) => String(member(one, "shape")));
  const first = (names: string[]): number => shapes.findIndex((shape) => names.includes(shape));
  const [flat, solid] = [first(planarShapes), first(SOLID_SHAPES)];
  if (flat >= 0 && solid >= 0) {
    const fault = `particles[${flat}] is a 2-D "${shapes[flat]}", but particles[${solid}] is a 3-D "${shapes[solid]}".`;
    throw invalid(`${fault} Give all particles the same number of dimensions.`);
  }
  if (flat >= 0 || solid >= 0) return flat >= 0;
  const guess = nearest(shapes[0] ?? "", [...SOLID_SHAPES, ...planarShapes]);
  return guess ? planarShapes.includes(guess) : typeof member(member(input, "light"), "polarization") === "string";
}
