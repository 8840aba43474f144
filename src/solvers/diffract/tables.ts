/** Tables and summaries of `diffract` and `solarCell`. */

import { sum } from "../../numerics/lists.js";
import { alignCells, type CsvColumn, type TableColumn, thinnedSpectrum } from "../../output/table.js";
import { rounded } from "../../wording.js";
import type { Series } from "../scatter/quantities.js";
import { largestError } from "../scatter/summary.js";
import { formatError, wavelengthColumn } from "../scatter/tables.js";
import type { CellFigures, SolarCell } from "../solar-cell/solar-cell.js";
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

/** What makes current, and what is lost instead. */
export function cellSeries(cell: SolarCell): Series[] {
  const own = { name: "absorber", values: cell.quantumEfficiency };
  const reflected = { name: "reflectance", values: cell.reflectance };
  if (!hasInclusions(cell)) return [own, reflected];
  const lost = cell.inclusionAbsorptance.map((layers) => sum(layers.flat()));
  const bare = { name: "absorber of the bare cell", values: cell.bare.quantumEfficiency };
  return [own, bare, { name: "loss in inclusions", values: lost }, reflected];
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

export function curveColumns(cell: SolarCell): CsvColumn[] {
  const pair = ({ curve }: CellFigures, prefix: string): CsvColumn[] => [
    { name: `${prefix}voltage`, unit: "V", values: curve.voltage },
    { name: `${prefix}current`, unit: "mA/cm²", values: curve.current },
  ];
  return [...pair(cell, ""), ...(hasInclusions(cell) ? pair(cell.bare, "bare ") : [])];
}

export function diffractionSummary(result: Diffraction): string {
  return [...thinnedSpectrum(fractionColumns(result, powerSeries(result)), []), largestError(result)].join("\n");
}

const FIGURES = [
  ["Short-circuit current (mA/cm²)", ({ jsc }) => jsc.toFixed(3)],
  ["Its error estimate (mA/cm²)", ({ jscErrorEstimate }) => formatError(jscErrorEstimate)],
  ["Open-circuit voltage (V)", ({ voc }) => voc.toFixed(4)],
  ["Fill factor", ({ fillFactor }) => fillFactor.toFixed(4)],
  ["Efficiency (%)", ({ efficiency }) => (100 * efficiency).toFixed(3)],
] satisfies [string, (figures: CellFigures) => string][];

export function cellSummary(cell: SolarCell): string {
  const [isPatterned, { gain }] = [hasInclusions(cell), cell];
  const rows = FIGURES.map(([name, text]) => [name, text(cell), ...(isPatterned ? [text(cell.bare)] : [])]);
  const percent = (rise: number): string => `${rise > 0 ? "+" : ""}${(100 * rise).toFixed(2)} %`;
  const lines = [
    ...thinnedSpectrum(fractionColumns(cell, cellSeries(cell)), []),
    alignCells(isPatterned ? [["", "cell", "bare cell"], ...rows] : rows, "left"),
    `Every photon of the band would give ${rounded(cell.ceiling, 5)} mA/cm².`,
  ];
  if (isPatterned && gain) {
    lines.push(`Gain over the bare cell: ${percent(gain.jsc)} in current, ${percent(gain.efficiency)} in efficiency`);
  }
  if (!cell.converged) lines.push("The current misses the tolerance.");
  return lines.join("\n");
}
