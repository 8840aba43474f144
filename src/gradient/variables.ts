/** The numbers of a problem by which a result is differentiated. */

import { z } from "zod";
import { invalid } from "../errors.js";
import { DeadEnd, keysOf, numbersAt, spelledAs, withValue } from "../text/paths.js";
import { listed } from "../wording.js";

const MOST_PATHS = 200;

export const gradientSchema = z
  .array(z.string().min(1))
  .min(1)
  .max(MOST_PATHS)
  .optional()
  .describe("Paths to the numbers of the problem by which to give derivatives: sizes, places, indices, thicknesses");

export interface Variable {
  path: string;
  /** The clause with which a message about it begins. */
  name: string;
  value: number;
  /** A change that would be large. Steps are shares of it, and small derivatives are measured against it. */
  scale: number;
  isLength: boolean;
}

/** The one number that a path leads to, which must begin with one of `roots`. `name` begins a message. */
export function numberAt(problem: object, path: string, roots: string[], name: string): number {
  if (!roots.includes(spelledAs(keysOf(path)[0] as string, roots)))
    throw invalid(`${name}, but it must begin with ${listed(roots, "or")}${EXAMPLES[roots[0] as string] ?? ""}.`);
  try {
    const [value, ...others] = numbersAt(problem, path, "the problem") as [number, ...number[]];
    if (others.every((other) => other === value)) return value;
  } catch (cause) {
    throw cause instanceof DeadEnd ? invalid(`${name}, but ${cause.message}`) : cause;
  }
  throw invalid(`${name}, but the numbers there differ. Give them one value, or name one of them.`);
}

const EXAMPLES: Record<string, string> = {
  particles: ', as "particles.0.radius" does',
  layers: ', as "layers.0.thickness" does',
};

const OF_MATERIALS = /(^|\.)(material|medium|above|below|regions|surfacedamping)(\.|$)|^substrate(?!\.layers)/;
const INDICES =
  /(^|\.)(material|medium|above|below|substrate|regions\.[^.]*|n|k|(eps|mu)(\.\d)?|\w*ordinary|principal\.\d)$/;
const ANGLES = /\.(rotation(\.\w+)*|theta|phi)(\.\*)?$/;
const VECTORS = /\.(direction|polarization|orientation|axis)\./;
const PLACES = /\.(center|position|focus|profile|vertices|skew)(\.|$)/;
/** Where one of these is 0, a step adds a face or an edge. */
const BIRTHS = /\.(rounding(\.\w+)?|cornerradius|facet|topradius|topwidth|topsize\.\d|profile\.[\d*]+\.0)$/;

/** `wavelength` is the shortest. */
function scaleOf(spelled: string, value: number, wavelength: number): Pick<Variable, "scale" | "isLength"> {
  const size = Math.abs(value);
  if (VECTORS.test(spelled) || INDICES.test(spelled)) return { scale: Math.max(1, size / 4), isLength: false };
  if (OF_MATERIALS.test(spelled) || spelled === "light.energy") return { scale: size / 4 || 1, isLength: false };
  if (ANGLES.test(spelled)) return { scale: 30, isLength: false };
  return { scale: Math.min(wavelength / 10, (!PLACES.test(spelled) && size) || Infinity), isLength: true };
}

/** Checks the paths of `gradient`. */
export function variablesOf(problem: object, paths: string[], roots: string[], wavelength: number): Variable[] {
  return [...new Set(paths)].map((path) => {
    const name = `gradient[${paths.indexOf(path)}] is "${path}"`;
    const [value, spelled] = [numberAt(problem, path, roots, name), keysOf(path).join(".").toLowerCase()];
    if (value === 0 && BIRTHS.test(spelled)) {
      const fault = "that number is 0, where any change adds a face and so changes the topology";
      throw invalid(`${name}, but ${fault}. There is no derivative then. Leave it out, or start from a small value.`);
    }
    return { path, name, value, ...scaleOf(spelled, value, wavelength) };
  });
}

export const moved = <Problem>(problem: Problem, { path, value }: Variable, step: number): Problem =>
  withValue(problem, keysOf(path), value + step) as Problem;
