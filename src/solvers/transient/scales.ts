import { invalid } from "../../errors.js";
import { surroundingsOf } from "../../materials/medium.js";
import type { Material } from "../../materials/schema.js";
import { rounded } from "../../wording.js";
import type { CheckedProblem } from "./schema.js";

/** In nm/fs. */
const LIGHT_SPEED = 299.792458;
/** In nm. Where a medium that has a table or a model is read, to suggest an index. */
const GREEN = 550;

/** What turns the user's units into the kernel's, where the surroundings have c = ε = μ = 1. */
export interface Scales {
  /** Of the surroundings. */
  index: number;
  /** Of light in them. A time times this is the kernel's. */
  speed: number;
  /** With a leading space, or empty in natural units. */
  timeName: string;
  lengthName: string;
}

export const isConstant = (material: Material): boolean =>
  typeof material === "number" || (typeof material === "object" && !("model" in material));

export function scalesOf({ medium, units }: CheckedProblem): Scales {
  const [index = 1] = surroundingsOf(medium, [GREEN]).index;
  if (!isConstant(medium)) {
    const fault = "medium is dispersive, but a pulse needs surroundings with one index for all wavelengths.";
    throw invalid(`${fault} Give that index, such as medium: ${rounded(index, 5)}.`);
  }
  if (units === "natural") return { index, speed: 1 / index, timeName: "", lengthName: "" };
  return { index, speed: LIGHT_SPEED / index, timeName: " fs", lengthName: " nm" };
}

/** The wavenumber in the surroundings at a vacuum wavelength, and the other way round. */
export const reciprocal = ({ index }: Scales, value: number): number => (2 * Math.PI * index) / value;
