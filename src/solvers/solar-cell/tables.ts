/** The tables and the summary of `solarCell`. */
import { sum } from "../../numerics/lists.js";
import type { PointTable } from "../../output/sweep-table.js";
import { alignCells, type CsvColumn, formatError, type Series, thinnedSpectrum } from "../../output/table.js";
import { rounded } from "../../wording.js";
import { fractionColumns, hasInclusions } from "../diffract/tables.js";
import type { JunctionFigures, SolarCell } from "./result.js";
import { pathOf } from "./schema.js";

/** A tandem's junctions, each with its name. */
export const namedJunctions = ({ junctions = [] }: SolarCell): [string, JunctionFigures][] =>
  junctions.map((junction, i) => [`junctions[${i}]`, junction]);

/** What makes current, and what is lost instead. */
export function cellSeries(cell: SolarCell): Series[] {
  const reflected = { name: "reflectance", values: cell.reflectance };
  if (cell.junctions)
    return [...namedJunctions(cell).map(([name, own]) => ({ name, values: own.quantumEfficiency })), reflected];
  const own = { name: "absorber", values: cell.quantumEfficiency };
  if (!hasInclusions(cell)) return [own, reflected];
  const useful = (cell.absorbers ?? []).filter(({ inclusion }) => inclusion !== undefined);
  const lost = cell.inclusionAbsorptance.map(
    (layers, i) => sum(layers.flat()) - sum(useful.map((it) => it.quantumEfficiency[i] as number)),
  );
  const bare = { name: "absorber of the bare cell", values: cell.bare.quantumEfficiency };
  return [own, bare, { name: "loss in inclusions", values: lost }, reflected];
}

/** The quantum efficiency of each absorber, unless the one junction has only one. */
export const absorberSeries = ({ absorbers }: SolarCell): Series[] =>
  absorbers.length > 1 ? absorbers.map((own) => ({ name: pathOf(own), values: own.quantumEfficiency })) : [];

export function curveColumns(cell: SolarCell): CsvColumn[] {
  const pair = ({ curve }: JunctionFigures, prefix: string): CsvColumn[] => [
    { name: `${prefix}voltage`, unit: "V", values: curve.voltage },
    { name: `${prefix}current`, unit: "mA/cm²", values: curve.current },
  ];
  const junctions = namedJunctions(cell).flatMap(([name, own]) => pair(own, `${name} `));
  return [...pair(cell, ""), ...(hasInclusions(cell) ? pair(cell.bare, "bare ") : []), ...junctions];
}

/** One row per absorber and depth. */
export function generationColumns({ absorbers }: SolarCell): CsvColumn[] {
  const each = <T>(values: (generation: { depth: number[]; rate: number[] }, path: string) => T[]): T[] =>
    absorbers.flatMap((own) => (own.generation ? values(own.generation, pathOf(own)) : []));
  return [
    { name: "absorber", values: each(({ depth }, path) => depth.map(() => path)) },
    { name: "depth in its layer", unit: "nm", values: each(({ depth }) => depth) },
    { name: "generation rate", unit: "1/(cm³ s)", values: each(({ rate }) => rate) },
  ];
}

const FIGURES = [
  ["Short-circuit current (mA/cm²)", ({ jsc }) => jsc.toFixed(3)],
  ["Its error estimate (mA/cm²)", ({ jscErrorEstimate }) => formatError(jscErrorEstimate)],
  ["Open-circuit voltage (V)", ({ voc }) => voc.toFixed(4)],
  ["Fill factor", ({ fillFactor }) => fillFactor.toFixed(4)],
  ["Efficiency (%)", ({ efficiency }) => (100 * efficiency).toFixed(3)],
] satisfies [string, (figures: JunctionFigures) => string][];

export function cellSummary(cell: SolarCell): string {
  const [isPatterned, { gain }] = [hasInclusions(cell), cell];
  const all: [string, JunctionFigures][] = [[cell.junctions ? "in series" : "cell", cell], ...namedJunctions(cell)];
  if (isPatterned) all.push(["bare cell", cell.bare]);
  const rows = FIGURES.map(([name, text]) => [name, ...all.map(([, figures]) => text(figures))]);
  const percent = (rise: number): string => `${rise > 0 ? "+" : ""}${(100 * rise).toFixed(2)} %`;
  const lines = [
    ...thinnedSpectrum(fractionColumns(cell, cellSeries(cell)), []),
    alignCells(all.length > 1 ? [["", ...all.map(([name]) => name)], ...rows] : rows, "left"),
    `Every photon of the band would give ${rounded(cell.ceiling, 5)} mA/cm².`,
  ];
  if (cell.absorbers.length > (cell.junctions?.length ?? 1))
    lines.push(...cell.absorbers.map((own) => `${pathOf(own)} gives ${own.jsc.toFixed(3)} mA/cm².`));
  if (cell.fourTerminal)
    lines.push(`With four terminals the efficiency is ${(100 * cell.fourTerminal.efficiency).toFixed(3)} %.`);
  if (isPatterned && gain) {
    lines.push(`Gain over the bare cell: ${percent(gain.jsc)} in current, ${percent(gain.efficiency)} in efficiency`);
  }
  if (!cell.converged) lines.push("The current misses the tolerance.");
  return lines.join("\n");
}

export function cellSweepTable(cell: SolarCell): PointTable {
  const { jsc, jscErrorEstimate, voc, fillFactor, efficiency, bare, fourTerminal } = cell;
  const single = (name: string, value: number, unit?: string): CsvColumn => ({ name, unit, values: [value] });
  const columns = [
    single("jsc", jsc, "mA/cm²"),
    single("jsc error estimate", jscErrorEstimate, "mA/cm²"),
    single("voc", voc, "V"),
    single("fill factor", fillFactor),
    single("efficiency", efficiency),
    single("bare jsc", bare.jsc, "mA/cm²"),
    single("bare efficiency", bare.efficiency),
    ...namedJunctions(cell).map(([name, own]) => single(`jsc of ${name}`, own.jsc, "mA/cm²")),
    ...(fourTerminal ? [single("four-terminal efficiency", fourTerminal.efficiency)] : []),
  ];
  return { columns, main: "jsc", reduction: "peak", isCurve: false };
}
