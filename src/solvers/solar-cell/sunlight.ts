import { interpolate } from "../../materials/dataset.js";
import { PHOTON_EV_NM } from "../../materials/units.js";
import { SUN_IRRADIANCE, SUN_WAVELENGTHS } from "./sunlight-data.js";

/** In mW/cm²: the whole of AM1.5G. */
export const SUN_POWER = 100;
export const SUN_BAND = [SUN_WAVELENGTHS[0], SUN_WAVELENGTHS.at(-1)] as [number, number];

/** q Φ = I λ q/(h c), in mA/(cm² nm). 1 A/m² is 0.1 mA/cm². */
const CURRENTS = {
  wavelengths: [...SUN_WAVELENGTHS],
  values: SUN_WAVELENGTHS.map((wavelength, i) => (0.1 * (SUN_IRRADIANCE[i] as number) * wavelength) / PHOTON_EV_NM),
};

/** For each interval between ascending wavelengths: its ends, and between them the rows of the table. */
export function withSunRows(wavelengths: readonly number[]): number[][] {
  let row = 0;
  return wavelengths.slice(1).map((end, i) => {
    const nodes = [wavelengths[i] as number];
    for (; (SUN_WAVELENGTHS[row] as number) < end; row++) {
      if ((SUN_WAVELENGTHS[row] as number) > (nodes[0] as number)) nodes.push(SUN_WAVELENGTHS[row] as number);
    }
    return [...nodes, end];
  });
}

/** q ∫ share(λ) Φ(λ) dλ in mA/cm², by Simpson's rule between `nodes`. Φ is linear between the table's rows. */
export function photocurrent(nodes: readonly number[], share: (wavelength: number) => number): number {
  const at = (wavelength: number): number => share(wavelength) * interpolate(CURRENTS, wavelength);
  return nodes.slice(1).reduce((sum, b, i) => {
    const a = nodes[i] as number;
    const isLit = a >= SUN_BAND[0] && b <= SUN_BAND[1];
    return isLit ? sum + ((b - a) * (at(a) + 4 * at((a + b) / 2) + at(b))) / 6 : sum;
  }, 0);
}

/** The nodes of an interval, as far as they lie below a wavelength. */
export const upTo = (nodes: number[], longest: number): number[] =>
  (nodes.at(-1) as number) <= longest ? nodes : [...nodes.filter((node) => node < longest), longest];
