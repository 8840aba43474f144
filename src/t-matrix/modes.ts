/** A T-matrix as data, and the order of its waves. */

import { z } from "zod";

export const HIGHEST_DEGREE = 40;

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

export const modeCount = (degree: number): number => 2 * degree * (degree + 2);

export const tMatrixDataSchema = z
  .object({
    wavelengths: z.array(z.number().positive()).min(1),
    medium: z.array(z.number().positive()),
    degree: z.int().min(1).max(HIGHEST_DEGREE),
    // result.json has them as plain lists.
    matrices: z.array(z.union([z.instanceof(Float64Array<ArrayBufferLike>), z.array(z.number())])),
  })
  .refine(
    ({ wavelengths: { length }, medium, degree, matrices }) =>
      medium.length === length &&
      matrices.length === length &&
      matrices.every((matrix) => matrix.length === 2 * modeCount(degree) ** 2 && matrix.every(Number.isFinite)),
    { error: "must have one index of the medium and one whole matrix per wavelength. Pass the result of tMatrix." },
  );

/** The place of the electric wave. The magnetic one is next. */
export const placeOf = (l: number, m: number): number => 2 * (l * (l + 1) + m - 1);

export const modesUpTo = (degree: number): Mode[] =>
  Array.from({ length: modeCount(degree) }, (_, place) => {
    const pair = (place >> 1) + 1;
    const l = Math.floor(Math.sqrt(pair));
    return { l, m: pair - l * (l + 1), polarization: place % 2 === 0 ? "electric" : "magnetic" };
  });
