/** Where the absorptance of a stack will change quickly, as far as that is known before a solve. */

import { radians } from "../../geometry/vector.js";
import { builtInDataset } from "../../materials/built-in.js";
import { complexIndex } from "../../materials/response.js";
import { type Material, principalParts } from "../../materials/schema.js";
import { latticeOf } from "../diffract/pattern.js";
import { bisect } from "./bisect.js";
import type { CheckedCell } from "./schema.js";

export type Stack = Omit<CheckedCell, "wavelengths" | "absorber" | "diode" | "junctions" | "generation">;
type Pair = [number, number];

/** Higher orders than this leave too weak a mark to deserve a sample. */
const HIGHEST_ORDER = 3;

/** For each interval between ascending wavelengths, how many interference fringes the coherent layers put in it. */
export function fringesBetween({ layers, tolerance }: Stack, wavelengths: number[]): number[] {
  const counts = wavelengths.slice(1).map(() => 0);
  for (const [number, { thickness, material: given, coherent }] of layers.entries()) {
    // The axes of an anisotropic layer have about as many fringes as each other.
    const [[key, material]] = principalParts(given) as [[string, Material]];
    if (!coherent || material === "pec") continue;
    // The optical path of a round trip, in waves. Its imaginary part damps the fringes.
    const trips = complexIndex(material, wavelengths, `layers[${number}].material${key}`).map(
      (index, i) => index.map((part) => (2 * thickness * part) / (wavelengths[i] as number)) as Pair,
    );
    for (const [i, count] of counts.entries()) {
      const [a, b] = trips.slice(i, i + 2) as [Pair, Pair];
      if (Math.exp(-2 * Math.PI * Math.min(a[1], b[1])) > tolerance / 10) counts[i] = count + Math.abs(a[0] - b[0]);
    }
  }
  return counts;
}

/** The rows of each of the materials' tables, at which n and k have corners. */
export function tableRows({ above, below, layers }: Stack): number[][] {
  const inside = layers.flatMap(({ material, inclusions }) => [material, ...inclusions.map((it) => it.material)]);
  const parts = inside.flatMap(principalParts).map(([, part]) => part);
  return [...new Set([...parts, above, below])].flatMap((material) => {
    const data = typeof material === "string" && material !== "pec" ? builtInDataset(material) : material;
    if (typeof data !== "object" || !("model" in data) || data.model !== "dataset") return [];
    return [data.n, data.k].flatMap((curve) => (curve && "wavelengths" in curve ? [curve.wavelengths] : []));
  });
}

/** The low reciprocal vectors, over 2π. */
function reciprocalVectors(lattice: Pair[]): Pair[] {
  const [[ax, ay], [bx, by] = [0, 1]] = lattice as [Pair, Pair?];
  const area = ax * by - ay * bx;
  const orders = Array.from({ length: 2 * HIGHEST_ORDER + 1 }, (_, i) => i - HIGHEST_ORDER);
  return orders.flatMap((m) =>
    (lattice.length > 1 ? orders : [0]).map((n): Pair => [(m * by - n * ay) / area, (n * ax - m * bx) / area]),
  );
}

/** The wavelengths at which an order grazes `above` or a transparent `below`: |k_t + G| = n k₀. */
export function woodAnomalies({ period, above, below, light }: Stack, [from, to]: Pair): number[] {
  const indexAt = (material: Material, wavelength: number): Pair =>
    material === "pec" ? [0, Infinity] : (complexIndex(material, [wavelength], "material")[0] as Pair);
  const [sine, phi] = [Math.sin(radians(light.theta)), radians(light.phi)];
  const media = [above, below].filter((medium) => [from, to].every((end) => indexAt(medium, end)[1] < 0.01));
  return media.flatMap((medium) =>
    reciprocalVectors(latticeOf(period)).flatMap(([gx, gy]) => {
      const propagates = (wavelength: number): boolean => {
        const tilt = sine * indexAt(above, wavelength)[0];
        const [x, y] = [tilt * Math.cos(phi) + gx * wavelength, tilt * Math.sin(phi) + gy * wavelength];
        return Math.hypot(x, y) < indexAt(medium, wavelength)[0];
      };
      const atFirst = propagates(from);
      return atFirst === propagates(to) ? [] : [bisect(from, to, (wavelength) => propagates(wavelength) === atFirst)];
    }),
  );
}
