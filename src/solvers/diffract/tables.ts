/** The tables and the summary of `diffract`. */

import { sum } from "../../numerics/lists.js";
import { csvFile, type DataFile } from "../../output/files.js";
import { ifFew, type PointTable } from "../../output/sweep-table.js";
import {
  type CsvColumn,
  formatError,
  largestError,
  type Series,
  type TableColumn,
  thinnedSpectrum,
  wavelengthColumn,
} from "../../output/table.js";
import type { Diffraction } from "./result.js";

/** Round-off below 0 is not shown as "-0.00000". */
const formatFraction = (value: number): string => value.toFixed(5).replace(/^-(?=[0.]+$)/, "");

export const hasInclusions = ({ inclusionAbsorptance }: Diffraction): boolean =>
  (inclusionAbsorptance[0] ?? []).some((layer) => layer.length > 0);

/** Where the light goes. The three add up to 1. */
export function powerSeries({ reflectance, transmittance, absorptance }: Diffraction): Series[] {
  return [
    { name: "reflectance", values: reflectance },
    { name: "transmittance", values: transmittance },
    { name: "absorptance", values: absorptance.map(sum) },
  ];
}

export function fractionColumns({ wavelengths, errorEstimate }: Diffraction, series: Series[]): TableColumn[] {
  return [
    wavelengthColumn(wavelengths),
    ...series.map((one) => ({ ...one, format: formatFraction })),
    { name: "error estimate", values: errorEstimate, format: formatError },
  ];
}

/** What each layer absorbs with its inclusions, and each inclusion alone. */
export function layerColumns({ wavelengths, absorptance, inclusionAbsorptance }: Diffraction): CsvColumn[] {
  const parts = (inclusionAbsorptance[0] ?? []).flatMap((inclusions, i) => [
    {
      name: `${inclusions.length > 0 ? "all of " : ""}layers[${i}]`,
      values: absorptance.map((row) => row[i] as number),
    },
    ...inclusions.map((_, j) => ({
      name: `layers[${i}].inclusions[${j}]`,
      values: inclusionAbsorptance.map((row) => row[i]?.[j] as number),
    })),
  ]);
  return [wavelengthColumn(wavelengths), ...parts];
}

/** One row per wavelength and order. */
export function orderColumns({ wavelengths, orders }: Diffraction): CsvColumn[] {
  const rows = orders.flatMap((list, i) => list.map((order) => ({ ...order, wavelength: wavelengths[i] as number })));
  return [
    wavelengthColumn(rows.map(({ wavelength }) => wavelength)),
    ...["m", "n"].map((name, axis) => ({ name, values: rows.map(({ order }) => order[axis] as number) })),
    ...(["reflectance", "transmittance"] as const).map((name) => ({ name, values: rows.map((row) => row[name]) })),
  ];
}

export function diffractionSummary(result: Diffraction): string {
  return [...thinnedSpectrum(fractionColumns(result, powerSeries(result)), []), largestError(result)].join("\n");
}

/** The spectrum of `series`, what each layer absorbs, and the diffraction orders. */
export function fractionFiles(result: Diffraction, series: Series[]): DataFile[] {
  const files = [csvFile("spectrum", () => fractionColumns(result, series))];
  if (result.absorptance[0]?.length) files.push(csvFile("absorption", () => layerColumns(result)));
  if (hasInclusions(result)) files.push(csvFile("orders", () => orderColumns(result)));
  return files;
}

export function diffractionSweepTable(result: Diffraction): PointTable {
  const parts = ifFew(layerColumns(result).slice(1)).map((part) => ({ ...part, name: `absorptance in ${part.name}` }));
  const columns = [...fractionColumns(result, powerSeries(result)), ...parts];
  return { columns, main: "reflectance", reduction: "mean", isCurve: true };
}
