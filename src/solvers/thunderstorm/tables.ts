/** The tables and the VTK files of a result of `thunderstorm`. */

import type { PointTable } from "../../output/sweep-table.js";
import { type CsvColumn, formatError, type TableColumn, textTable, thinRows } from "../../output/table.js";
import { rectilinearGrid, vtkFile } from "../../output/vtk.js";
import { distinguishing, rounded } from "../../wording.js";
import type { Flash, Storm, StormGrid, StormHistory } from "./result.js";
import type { ThunderstormProblem } from "./schema.js";

export type Probes = readonly (readonly [number, number, number])[];

const MOST_ROWS = 24;

function column(name: string, unit: string | undefined, values: readonly number[]): TableColumn {
  const format = (value: number): string =>
    value === 0 || (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e6) ? rounded(value, 5) : value.toExponential(4);
  return { name, unit, values, format };
}

/** The times and the places that the user has asked for, which must not read the same where they differ. */
const givenColumn = (name: string, unit: string, values: readonly number[]): TableColumn => ({
  name,
  unit,
  values,
  format: distinguishing(values, 5),
});

/** One row for each time and probe. */
export function probeColumns({ times, potential, field }: StormHistory, probes: Probes): TableColumn[] {
  const [places, fields] = [times.flatMap(() => probes), field.flat()];
  const axes = [0, 1, 2] as const;
  return [
    givenColumn(
      "time",
      "s",
      times.flatMap((time) => probes.map(() => time)),
    ),
    ...axes.map((axis) =>
      givenColumn(
        "xyz".charAt(axis),
        "m",
        places.map((place) => place[axis]),
      ),
    ),
    column("potential", "V", potential.flat()),
    ...axes.map((axis) =>
      column(
        `E${"xyz".charAt(axis)}`,
        "V/m",
        fields.map((vector) => vector[axis]),
      ),
    ),
  ];
}

/** In the rows of `probeColumns`. A result that an earlier release stored has no densities. */
export function densityColumn({ potential, chargeDensity }: Storm): CsvColumn {
  const values = (chargeDensity as number[][] | undefined)?.flat() ?? potential.flat().map(() => null);
  return { name: "charge density", unit: "C/m^3", values };
}

/** One row for each flash and probe. */
export function fieldChangeColumns(flashes: readonly Flash[], probes: Probes): CsvColumn[] {
  const rows = flashes.flatMap(({ time, fieldChange }) =>
    fieldChange.map((change, i) => [time, ...(probes[i] ?? []), ...change]),
  );
  const heads = [
    ["flash at", "s"],
    ...[..."xyz"].map((axis) => [axis, "m"]),
    ...[..."xyz"].map((axis) => [`change of E${axis}`, "V/m"]),
  ];
  return heads.map(([name = "", unit], i) => ({ name, unit, values: rows.map((row) => row[i] as number) }));
}

export function currentColumns({ times, groundCurrent, ionosphereCurrent }: Storm): TableColumn[] {
  const upper = ionosphereCurrent.every((current) => current !== null)
    ? [column("into ionosphere", "A", ionosphereCurrent)]
    : [];
  return [givenColumn("time", "s", times), column("into ground", "A", groundCurrent), ...upper];
}

export function flashColumns(flashes: readonly Flash[]): TableColumn[] {
  return [
    column(
      "flash at",
      "s",
      flashes.map(({ time }) => time),
    ),
    column(
      "arcs",
      undefined,
      flashes.map(({ channel }) => channel.length),
    ),
    column(
      "charge",
      "C",
      flashes.map(({ charge }) => charge),
    ),
    column(
      "into ground",
      "C",
      flashes.map(({ groundCharge }) => groundCharge),
    ),
    column(
      "energy",
      "J",
      flashes.map(({ energy }) => energy),
    ),
  ];
}

function shortTable(columns: TableColumn[]): string[] {
  const count = columns[0]?.values.length ?? 0;
  const rows = thinRows(count, MOST_ROWS, []);
  const note = rows.length < count ? `\nShowing ${rows.length} of ${count} rows; the saved files have them all.` : "";
  return count > 0 ? [textTable(columns, rows) + note] : [];
}

export function stormSummary(storm: Storm, probes: Probes): string {
  const { breakdown, errorEstimate, converged } = storm;
  const figures: string[] = [];
  if (breakdown) {
    figures.push(`Breakdown: ${rounded(breakdown.time, 5)} s, at (${breakdown.position.map(Math.round).join(", ")}) m`);
  }
  const estimates = [...errorEstimate, breakdown?.errorEstimate].filter((estimate) => typeof estimate === "number");
  const worst = estimates.length > 0 ? formatError(Math.max(...estimates)) : "none";
  const scope = storm.flashes.length > 0 ? " up to the first flash" : "";
  figures.push(`Largest error estimate${scope}: ${worst}${converged ? "" : ", which misses the tolerance"}`);
  const tables = [probeColumns(storm, probes), currentColumns(storm), flashColumns(storm.flashes)];
  return [...tables.flatMap(shortTable), figures.join("\n")].join("\n\n");
}

/** The potential, the field and the charge density on a rectilinear grid. */
export function vtkGrid({ time, x, y, z, potential, field, chargeDensity }: StormGrid): string {
  return rectilinearGrid(
    `Potential in V, field in V/m and charge density in C/m^3 at ${time} s; lengths in m`,
    [x, y, z],
    [
      { name: "potential", values: potential, stride: 1, parts: [0] },
      { name: "field", values: field, stride: 3, parts: [0, 1, 2] },
      { name: "chargeDensity", values: chargeDensity, stride: 1, parts: [0] },
    ],
  );
}

/** One line for each arc, with the time of its flash. */
export function vtkChannels(flashes: readonly Flash[]): string {
  const arcs = flashes.flatMap(({ channel }) => channel);
  return vtkFile("Lightning channels; lengths in m and times in s", "POLYDATA", [
    `POINTS ${2 * arcs.length} double`,
    ...arcs.map((ends) => ends.flat().join(" ")),
    `LINES ${arcs.length} ${3 * arcs.length}`,
    ...arcs.map((_, i) => `2 ${2 * i} ${2 * i + 1}`),
    `CELL_DATA ${arcs.length}`,
    "SCALARS time double 1\nLOOKUP_TABLE default",
    ...flashes.flatMap(({ time, channel }) => channel.map(() => String(time))),
  ]);
}

export function stormSweepTable(storm: Storm, { probes = [] }: ThunderstormProblem): PointTable {
  const byTime = [
    ...currentColumns(storm),
    { name: "error estimate", values: storm.errorEstimate },
    { name: "breakdown time", unit: "s", values: storm.times.map(() => storm.breakdown?.time ?? null) },
    { name: "flashes", values: storm.times.map((time) => storm.flashes.filter((flash) => flash.time <= time).length) },
  ];
  if (probes.length === 0) return { columns: byTime, main: "into ground", reduction: "peak", isCurve: true };
  const repeated = byTime.slice(1).map((column: CsvColumn) => ({
    ...column,
    values: column.values.flatMap((value) => probes.map(() => value)),
  }));
  const columns = [...probeColumns(storm, probes), ...repeated, densityColumn(storm)];
  return { columns, main: "Ez", reduction: "peak", isCurve: probes.length === 1 };
}
