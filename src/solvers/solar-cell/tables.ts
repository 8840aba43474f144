/** The tables and the summary of `solarCell`. */
import { sum } from "../../numerics/lists.js";
import type { PointTable } from "../../output/sweep-table.js";
import { alignCells, type CsvColumn, formatError, type Series, thinnedSpectrum } from "../../output/table.js";
import { rounded } from "../../wording.js";
import { fractionColumns, hasInclusions } from "../diffract/tables.js";
import type { CellFigures, SolarCell } from "./solar-cell.js";

/** What makes current, and what is lost instead. */
export function cellSeries(cell: SolarCell): Series[] {
  const own = { name: "absorber", values: cell.quantumEfficiency };
  const reflected = { name: "reflectance", values: cell.reflectance };
  if (!hasInclusions(cell)) return [own, reflected];
  const lost = cell.inclusionAbsorptance.map((layers) => sum(layers.flat()));
  const bare = { name: "absorber of the bare cell", values: cell.bare.quantumEfficiency };
  return [own, bare, { name: "loss in inclusions", values: lost }, reflected];
}

export function curveColumns(cell: SolarCell): CsvColumn[] {
  const pair = ({ curve }: CellFigures, prefix: string): CsvColumn[] => [
    { name: `${prefix}voltage`, unit: "V", values: curve.voltage },
    { name: `${prefix}current`, unit: "mA/cm²", values: curve.current },
  ];
  return [...pair(cell, ""), ...(hasInclusions(cell) ? pair(cell.bare, "bare ") : [])];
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

export function cellSweepTable({ jsc, jscErrorEstimate, voc, fillFactor, efficiency, bare }: SolarCell): PointTable {
  const single = (name: string, value: number, unit?: string): CsvColumn => ({ name, unit, values: [value] });
  const columns = [
    single("jsc", jsc, "mA/cm²"),
    single("jsc error estimate", jscErrorEstimate, "mA/cm²"),
    single("voc", voc, "V"),
    single("fill factor", fillFactor),
    single("efficiency", efficiency),
    single("bare jsc", bare.jsc, "mA/cm²"),
    single("bare efficiency", bare.efficiency),
  ];
  return { columns, main: "jsc", reduction: "peak", isCurve: false };
}
