/** The tables and the VTK files of a result of `transient`. */

import type { PointTable } from "../../output/sweep-table.js";
import { type CsvColumn, formatError, type TableColumn, wavelengthColumn } from "../../output/table.js";
import { rectilinearGrid } from "../../output/vtk.js";
import { asTyped, rounded } from "../../wording.js";
import { type Powers, quantitiesOf, unitsOf } from "../scatter/quantities.js";
import { formatCrossSection } from "../scatter/tables.js";
import type { PulseSpectra, Snapshots, Transient } from "./result.js";

export const COMPONENTS = ["Ex", "Ey", "Ez"];

/** A run has cross sections or decay rates only if its pulse covers its wavelengths. */
export const hasPowers = (run: Transient): run is Transient & Powers => Boolean(run.extinction ?? run.decayRate);

/** One of Ex, Ey and Ez out of an array that holds the three in turn. */
export const componentOf = (field: Float64Array, axis: number): number[] =>
  Array.from({ length: field.length / 3 }, (_, i) => field[3 * i + axis] as number);

export const magnitudeOf = (field: Float64Array): number[] =>
  Array.from({ length: field.length / 3 }, (_, i) => Math.hypot(...field.subarray(3 * i, 3 * i + 3)));

export const planeAxes = ({ normal }: Snapshots): string[] => [..."xyz"].filter((name) => name !== normal);

/** A number with its unit, if it has one. */
export const amount = (value: number, unit: string, digits = 4): string =>
  `${rounded(value, digits)} ${unit}`.trimEnd();

export const placeOf = (run: Transient, probe: number): string =>
  `(${run.probes[probe]?.map((coordinate) => asTyped(coordinate)).join(", ")}) ${unitsOf(run).length}`.trimEnd();

export const quantityColumn = (name: string, values: number[], unit?: string): TableColumn => ({
  name,
  unit,
  values,
  format: formatCrossSection,
});

export const timeColumns = (run: Transient): TableColumn[] => [
  { name: "time", unit: unitsOf(run).time, values: Array.from(run.times), format: (time) => rounded(time, 5) },
  { name: "energy", values: Array.from(run.energy), format: (energy) => energy.toExponential(3) },
];

/** The energy and the field at every probe, at every step. */
export const traceColumns = (run: Transient): TableColumn[] => [
  ...timeColumns(run),
  ...run.field.flatMap((field, probe) =>
    COMPONENTS.map((name, axis) => quantityColumn(`${name} at probes[${probe}]`, componentOf(field, axis))),
  ),
];

export const pulseWavelengths = (run: Transient): TableColumn => ({
  ...wavelengthColumn(run.wavelengths),
  unit: unitsOf(run).length,
});

export function powerColumns(run: Transient & Powers): TableColumn[] {
  const { absorbed, radiated, total, unit } = quantitiesOf(run);
  const columns = [absorbed, radiated, total].map(({ name, values }) => quantityColumn(name, values, unit));
  const values = run.errorEstimate;
  return values ? [...columns, { name: "error estimate", unit: "relative", values, format: formatError }] : columns;
}

/** What each of several particles absorbs. */
function shareColumns(run: Transient & Powers): TableColumn[] {
  const { absorbed, unit } = quantitiesOf(run);
  const rows = run.absorptionByParticle ?? [];
  const columns = (rows[0] ?? []).map((_, particle) => {
    const values = rows.map((row) => row[particle] as number);
    return quantityColumn(`${absorbed.name} in particles[${particle}]`, values, unit);
  });
  return columns.length > 1 ? columns : [];
}

export const energyColumns = ({ incident, radiated }: PulseSpectra): TableColumn[] =>
  Object.entries({ incident, radiated }).map(([name, values]) => ({
    name: `${name} spectrum`,
    values,
    format: (value) => value.toExponential(3),
  }));

/** Everything that a run has per wavelength. */
export function pulseSpectrumColumns(run: Transient, spectra: PulseSpectra): TableColumn[] {
  return [
    pulseWavelengths(run),
    ...(hasPowers(run) ? [...powerColumns(run), ...shareColumns(run)] : []),
    ...energyColumns(spectra),
    ...spectra.field.map((values, probe) => quantityColumn(`|E| spectrum at probes[${probe}]`, values)),
  ];
}

/** One row per time and point. */
export function snapshotColumns(run: Transient, snapshots: Snapshots): CsvColumn[] {
  const { axes, times, field } = snapshots;
  const { length, time } = unitsOf(run);
  const points = axes[0].flatMap((u) => axes[1].map((v) => [u, v]));
  return [
    { name: "time", unit: time, values: times.flatMap((moment) => points.map(() => moment)) },
    ...planeAxes(snapshots).map((name, axis) => ({
      name,
      unit: length,
      values: times.flatMap(() => points.map((point) => point[axis] as number)),
    })),
    ...COMPONENTS.map((name, axis) => ({ name, values: field.flatMap((frame) => componentOf(frame, axis)) })),
  ];
}

/** The snapshot of that index. `units` names those of time and length. */
export function vtkSnapshot({ normal, offset, axes, times, field }: Snapshots, index: number, units: string): string {
  return rectilinearGrid(
    `Total field at t = ${times[index]}; ${units}`,
    axes.toSpliced("xyz".indexOf(normal), 0, [offset]) as [number[], number[], number[]],
    [{ name: "E", values: field[index] as Float64Array, stride: 3, parts: [0, 1, 2] }],
  );
}

export function pulseSweepTable(run: Transient): PointTable {
  const curve = { reduction: "peak", isCurve: true } as const;
  if (!run.spectra || run.wavelengths.length === 0) return { ...curve, columns: traceColumns(run), main: "energy" };
  const main = hasPowers(run) ? quantitiesOf(run).total.name : "radiated spectrum";
  return { ...curve, columns: pulseSpectrumColumns(run, run.spectra), main };
}
