import { check, isRecord } from "../../check.js";
import { invalid } from "../../errors.js";
import { scattererSchema } from "../../geometry/scatterer.js";
import { nearest } from "../../wording.js";
import { type PlanarProblem, planarShapes } from "./planar/schema.js";
import { refuseLightOnRandom } from "./spatial/experiment-keys.js";
import { type Experiment, type SpatialProblem, spatialSchema } from "./spatial/schema.js";

/** The shapes, or the mesh, decide the number of dimensions. */
export type ScatterProblem = SpatialProblem | PlanarProblem;

/** A problem whose source is a dipole or a line. */
export type Emitting<Problem> = Problem & { light: { position: unknown } };

/** A problem whose source is an electron. */
export type Probing = SpatialProblem & { light: { kind: "electron" } };

const SOLID_SHAPES = scattererSchema.options.map(({ shape }) => shape.shape.value as string);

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
  return guess ? planarShapes.includes(guess) : /^[EH]/.test(String(member(member(input, "light"), "polarization")));
}

/** A problem that is not yet checked, with the light that a substrate has by default: from above. */
function withDefaultLight(input: unknown): unknown {
  const light = member(input, "light") ?? {};
  const isDefault = isRecord(light) && [light.direction, light.position, light.energy].every((it) => it === undefined);
  return isDefault && member(input, "substrate") !== undefined
    ? { ...(input as object), light: { ...light, direction: [0, 0, -1] } }
    : input;
}

/** Checks a problem in three dimensions. */
export function checkSpatial(input: unknown): Experiment {
  refuseLightOnRandom(input);
  return check(spatialSchema, withDefaultLight(input));
}
