import { checkMemory } from "../backend/memory.js";
import { currentSettings } from "../backend/settings.js";
import { OseenError } from "../errors.js";

const MOST_VALUES = 5_000_000;
/** Of eps and mu as lists, as a request, and of the absorption in the result. */
const BYTES_PER_VALUE = 250;

/**
 * Refuses more parts at more wavelengths than their materials can be evaluated for. `noun` says what the parts are.
 *
 * @throws {OseenError} `TOO_LARGE`
 */
export function checkParts(parts: number, noun: string, { length }: readonly number[]): void {
  const subject = `${parts} ${noun} at ${length} wavelengths`;
  if (parts * length > MOST_VALUES) {
    throw new OseenError("TOO_LARGE", `${subject} are more than ${MOST_VALUES} values. Use fewer of either.`);
  }
  const bytes = BYTES_PER_VALUE * parts * length;
  checkMemory(`A problem of ${subject}`, bytes, currentSettings().memoryLimit, "Use fewer of either");
}

/** Counts the cores and the coatings. */
export function checkLayers(particles: readonly { coatings?: readonly unknown[] }[], wavelengths: number[]): void {
  const layers = particles.reduce((sum, { coatings = [] }) => sum + 1 + coatings.length, 0);
  checkParts(layers, "particles and coatings", wavelengths);
}
