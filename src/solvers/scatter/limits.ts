/** The limits on how much of the field a problem may ask for. Each check throws `TOO_LARGE`. */
import { OseenError } from "../../errors.js";

/** Probes times wavelengths. */
const MOST_FIELD_VALUES = 200_000;
/** Points of all planes, each times its wavelengths; and directions of the pattern times wavelengths. */
const MOST_GRID_VALUES = 2_000_000;

function checkProduct(count: number, noun: string, { length }: number[], most: number): void {
  if (count * length <= most) return;
  const fault = `${count} ${noun} at ${length} wavelengths are more than ${most} values.`;
  throw new OseenError("TOO_LARGE", `${fault} Use fewer of either.`);
}

export const checkProbes = (count: number, wavelengths: number[]): void =>
  checkProduct(count, "probes", wavelengths, MOST_FIELD_VALUES);

/** Each direction counts `size` times. */
export const checkDirections = (count: number, wavelengths: number[], size = 1): void =>
  checkProduct(count, "directions of the pattern", wavelengths, Math.floor(MOST_GRID_VALUES / size));

export const checkScanPositions = (count: number, wavelengths: number[]): void =>
  checkProduct(count, "positions of light.scan", wavelengths, MOST_GRID_VALUES);

export function checkPlanePoints(points: number): void {
  if (points <= MOST_GRID_VALUES) return;
  const fault = `planes have ${points} points over all their wavelengths, but the limit is ${MOST_GRID_VALUES}.`;
  throw new OseenError("TOO_LARGE", `${fault} Lower their count, or name fewer wavelengths.`);
}
