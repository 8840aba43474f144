/** The rows that a point of a sweep adds to the merged table, for each solver. */

import { isRecord } from "../check.js";
import type { Diffraction } from "../solvers/diffract/result.js";
import { fractionColumns, layerColumns, powerSeries } from "../solvers/diffract/tables.js";
import { designColumns, type Search } from "../solvers/optimize/tables.js";
import type { GreenMap } from "../solvers/periodic-green/map.js";
import { greenColumns } from "../solvers/periodic-green/tables.js";
import type { Polarizability } from "../solvers/polarizability/polarizability.js";
import { tensorColumns } from "../solvers/polarizability/tables.js";
import { quantitiesOf, type ScatterResult } from "../solvers/scatter/quantities.js";
import { absorptionColumns, efficiencyColumns, magnitudeColumns, spectrumColumns } from "../solvers/scatter/tables.js";
import type { SolarCell } from "../solvers/solar-cell/solar-cell.js";
import type { Storm } from "../solvers/thunderstorm/result.js";
import { currentColumns, type Probes, probeColumns } from "../solvers/thunderstorm/tables.js";
import type { Transient } from "../solvers/transient/result.js";
import { hasPowers, pulseSpectrumColumns, traceColumns } from "../solvers/transient/tables.js";
import { asTyped } from "../wording.js";
import type { CsvCell, CsvColumn } from "./table.js";

/** Up to so many curves of a sweep are drawn as lines, and more as the rows of a map. */
export const MOST_LINES = 8;
/** What so many layers or regions absorb still gets a column each. */
const MOST_PARTS = 12;

export interface PointTable {
  columns: CsvColumn[];
  /** The name of the column that is plotted, unless another is asked for. */
  main: string;
  /** How one number is made of its rows. The peak is the value of largest magnitude. */
  reduction: "peak" | "mean";
  /** Whether the rows lie along the first column, as a spectrum's do. */
  isCurve: boolean;
}

type Problem = Record<string, unknown>;

const curve = (columns: CsvColumn[], main: string, reduction: PointTable["reduction"] = "peak"): PointTable => ({
  columns,
  main,
  reduction,
  isCurve: true,
});

const rows = (columns: CsvColumn[], main: string): PointTable => ({ columns, main, reduction: "peak", isCurve: false });

const single = (name: string, value: CsvCell, unit?: string): CsvColumn => ({ name, unit, values: [value] });

const ifFew = (parts: CsvColumn[]): CsvColumn[] => (parts.length <= MOST_PARTS ? parts : []);

function spectrumTable(result: ScatterResult): PointTable {
  const parts = ifFew(absorptionColumns(result).slice(1));
  const columns = [...spectrumColumns(result), ...efficiencyColumns(result), ...parts, ...magnitudeColumns(result)];
  return curve(columns, quantitiesOf(result).total.name);
}

function diffractionTable(result: Diffraction): PointTable {
  const parts = ifFew(layerColumns(result).slice(1)).map((part) => ({ ...part, name: `absorptance in ${part.name}` }));
  return curve([...fractionColumns(result, powerSeries(result)), ...parts], "reflectance", "mean");
}

function cellTable({ jsc, jscErrorEstimate, voc, fillFactor, efficiency, bare }: SolarCell): PointTable {
  const columns = [
    single("jsc", jsc, "mA/cm²"),
    single("jsc error estimate", jscErrorEstimate, "mA/cm²"),
    single("voc", voc, "V"),
    single("fill factor", fillFactor),
    single("efficiency", efficiency),
    single("bare jsc", bare.jsc, "mA/cm²"),
    single("bare efficiency", bare.efficiency),
  ];
  return rows(columns, "jsc");
}

function pulseTable(run: Transient): PointTable {
  if (!run.spectra || run.wavelengths.length === 0) return curve(traceColumns(run), "energy");
  const main = hasPowers(run) ? quantitiesOf(run).total.name : "radiated spectrum";
  return curve(pulseSpectrumColumns(run, run.spectra), main);
}

function stormTable(storm: Storm, problem: Problem): PointTable {
  const probes = (problem.probes ?? []) as Probes;
  const byTime = [
    ...currentColumns(storm),
    { name: "error estimate", values: storm.errorEstimate },
    { name: "breakdown time", unit: "s", values: storm.times.map(() => storm.breakdown?.time ?? null) },
    { name: "flashes", values: storm.times.map((time) => storm.flashes.filter((flash) => flash.time <= time).length) },
  ];
  if (probes.length === 0) return curve(byTime, "into ground");
  const repeated = byTime.slice(1).map((column: CsvColumn) => ({
    ...column,
    values: column.values.flatMap((value) => probes.map(() => value)),
  }));
  return (probes.length === 1 ? curve : rows)([...probeColumns(storm, probes), ...repeated], "Ez");
}

const greenTable = (map: GreenMap): PointTable => ({ ...rows(greenColumns(map), "Im G"), reduction: "mean" });

/** The best design, or each design of the front. */
function searchTable(search: Search): PointTable {
  const designs = "front" in search ? search.front : [search.best];
  const count = [designs[0]?.value].flat().length;
  const labels = Array.from({ length: count }, (_, k) => (count > 1 ? `objective ${k + 1}` : "objective"));
  const columns = designColumns(designs, labels).map((column) => ({ ...column, name: `best ${column.name}` }));
  const evaluations = { name: "evaluations", values: designs.map(() => search.evaluations) };
  return rows([...columns, evaluations], `best ${labels[0]}`);
}

const TABLES = {
  scatter: spectrumTable,
  mie: spectrumTable,
  polarizability: (result: Polarizability) => curve(tensorColumns(result), "Im xx"),
  periodicGreen: greenTable,
  thunderstorm: stormTable,
  diffract: diffractionTable,
  solarCell: cellTable,
  transient: pulseTable,
  optimize: searchTable,
};

export const pointTable = (solver: keyof typeof TABLES, problem: Problem, result: object): PointTable =>
  TABLES[solver](result as never, problem);

/** A value of a sweep as text. With `digits`, a number that was computed is rounded to so many. */
export function labelText(label: unknown, digits?: number): string {
  if (typeof label === "number" && digits !== undefined) return asTyped(label, digits);
  if (isRecord(label) && typeof label.file === "string") return label.file;
  return typeof label === "object" ? JSON.stringify(label) : String(label);
}
