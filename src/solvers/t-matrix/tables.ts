/** Tables of `tMatrix`. */

import { indexOfLargest } from "../../numerics/lists.js";
import {
  type CsvColumn,
  formatError,
  largestError,
  type TableColumn,
  thinnedSpectrum,
  wavelengthColumn,
} from "../../output/table.js";
import { formatCrossSection } from "../scatter/tables.js";
import type { TMatrix } from "./t-matrix.js";

/** The means over all orientations. */
export function meanColumns(result: TMatrix): TableColumn[] {
  const column = (name: string, values: number[]): TableColumn => ({
    name,
    unit: "nm²",
    values,
    format: formatCrossSection,
  });
  return [
    wavelengthColumn(result.wavelengths),
    ...(["absorption", "scattering", "extinction"] as const).map((name) => column(name, result[name])),
    column("circular dichroism", result.dichroism.extinction),
    { name: "error estimate", unit: "relative", values: result.errorEstimate, format: formatError },
  ];
}

/** One row for each wavelength and wave. */
export function diagonalColumns({ wavelengths, modes, matrices }: TMatrix): CsvColumn[] {
  const column = (name: string, value: (sample: number, place: number) => number | string | undefined): CsvColumn => ({
    name,
    values: wavelengths.flatMap((_, sample) => modes.map((_, place) => value(sample, place) as number | string)),
  });
  return [
    { ...column("wavelength", (sample) => wavelengths[sample]), unit: "nm" },
    ...(["l", "m", "polarization"] as const).map((key) => column(key, (_, place) => modes[place]?.[key])),
    ...["Re T", "Im T"].map((name, part) =>
      column(name, (sample, place) => matrices[sample]?.[2 * place * (modes.length + 1) + part]),
    ),
  ];
}

export function matrixSummary(result: TMatrix): string {
  const table = thinnedSpectrum(meanColumns(result), [indexOfLargest(result.extinction)]);
  const size = `The T-matrix has ${result.modes.length} waves, up to the degree ${result.degree}.`;
  return [...table, `${size} The cross sections are means over all orientations.`, largestError(result)].join("\n");
}
