/** A T-matrix as data, and the order of its waves. */

import { modeCount } from "../scatter/spatial/t-matrices.js";

/** A vector spherical wave. */
export interface Mode {
  l: number;
  m: number;
  polarization: "electric" | "magnetic";
}

/** T-matrices in the convention of the `.tmat.h5` format, with e^{−iωt}. */
export interface TMatrixData {
  /** In vacuum, in nm. */
  wavelengths: number[];
  /** The medium's index at each wavelength. */
  medium: number[];
  /** The last l. */
  degree: number;
  /** By l, then m from −l, then electric before magnetic. */
  modes: Mode[];
  /** Per wavelength, the entries by rows as [re, im]. A row is a scattered wave, and a column an incident one. */
  matrices: Float64Array[];
}

/** The place of the electric wave. The magnetic one is next. */
export const placeOf = (l: number, m: number): number => 2 * (l * (l + 1) + m - 1);

export const modesUpTo = (degree: number): Mode[] =>
  Array.from({ length: modeCount(degree) }, (_, place) => {
    const pair = (place >> 1) + 1;
    const l = Math.floor(Math.sqrt(pair));
    return { l, m: pair - l * (l + 1), polarization: place % 2 === 0 ? "electric" : "magnetic" };
  });
