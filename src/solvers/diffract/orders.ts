import type { stack } from "../../backend/wire.js";
import { OseenError } from "../../errors.js";
import { rounded } from "../../wording.js";

/** Over all wavelengths. Each is an object in the result. */
const MOST_ORDERS = 5_000_000;

/**
 * Refuses a pattern whose result would list too many diffraction orders.
 *
 * @throws {OseenError} `TOO_LARGE`
 */
export function checkOrders({ lattice, wavelengths, materials, above, below }: stack.Problem): void {
  const [[a, b] = [0, 0], second] = lattice;
  const counts = wavelengths.map((wavelength, i) => {
    const squares = [above, below].map(
      (side) => (materials[side]?.eps[i]?.[0] ?? 0) * (materials[side]?.mu[i]?.[0] ?? 0),
    );
    // The orders that propagate lie within this distance, in cycles per nm.
    const reach = Math.sqrt(Math.max(...squares)) / wavelength;
    return second ? Math.PI * reach ** 2 * Math.abs(a * second[1] - b * second[0]) : 2 * reach * Math.hypot(a, b);
  });
  const total = counts.reduce((sum, count) => sum + count);
  if (total <= MOST_ORDERS) return;
  const fault = `About ${rounded(total, 2)} diffraction orders propagate over all wavelengths, but the limit is ${MOST_ORDERS}.`;
  throw new OseenError("TOO_LARGE", `${fault} Check that the period is in nanometres, or use fewer wavelengths.`);
}
