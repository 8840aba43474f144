/** The tables and the VTK files of a result of `scatter` or `mie`. */

import { gradientColumns } from "../../gradient/show.js";
import { ifFew, type PointTable } from "../../output/sweep-table.js";
import { formatError, type Series, type TableColumn, wavelengthColumn } from "../../output/table.js";
import { rectilinearGrid } from "../../output/vtk.js";
import { rounded } from "../../wording.js";
import { shownSlopes } from "./gradient.js";
import {
  fieldNames,
  multipolesOf,
  outgoingOf,
  patternQuantity,
  quantitiesOf,
  type ScatterResult,
} from "./quantities.js";
import type { FieldPlane, Pattern, ScanMaps, SurfaceCharge } from "./result.js";

/** Five significant digits, with an exponent only for very small or large values. */
export function formatCrossSection(value: number): string {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-3 || size >= 1e9) return value.toExponential(4);
  return size >= 1e4 ? value.toFixed(0) : Number(value.toPrecision(5)).toFixed(4 - Math.floor(Math.log10(size)));
}

const columnIf = (name: string, values: number[] | undefined, unit?: string): TableColumn[] =>
  values ? [{ name, unit, values, format: formatCrossSection }] : [];

/** The wavelengths, the cross sections or decay rates, and their error estimate. */
export function spectrumColumns(result: ScatterResult): TableColumn[] {
  const { absorbed, radiated, total, unit } = quantitiesOf(result);
  return [
    wavelengthColumn(result.wavelengths),
    ...[absorbed, radiated, total, ...outgoingOf(result)].map((series) => ({
      ...series,
      unit,
      format: formatCrossSection,
    })),
    ...columnIf("absorbance", result.absorbance),
    ...columnIf("circular dichroism", result.dichroism?.extinction, unit),
    ...columnIf("asymmetry", result.asymmetry),
    ...columnIf("backscattering", result.backscattering, unit),
    { name: "error estimate", unit: "relative", values: result.errorEstimate, format: formatError },
  ];
}

/** What was measured besides the spectrum, by the name of its file. Each column has one value per wavelength. */
export function measuredTables(result: ScatterResult): Record<string, TableColumn[]> {
  const [{ dichroism, force = [], surface }, { unit }] = [result, quantitiesOf(result)];
  const vectors = (force[0] ?? []).flatMap((_, particle, all) =>
    (["force", "torque"] as const).flatMap((key) =>
      [..."xyz"].flatMap((name, axis) => {
        const values = result[key]?.map((row) => row[particle]?.[axis] as number);
        return columnIf(`${key} ${name}${all.length > 1 ? ` on particles[${particle}]` : ""}`, values, unit);
      }),
    ),
  );
  return {
    dichroism: (["absorption", "scattering", "extinction", "absorbance"] as const).flatMap((key) =>
      columnIf(`dichroism of ${key}`, dichroism?.[key], key === "absorbance" ? undefined : unit),
    ),
    surface: [
      ...columnIf("mean |E|^2", surface?.meanSquare),
      ...columnIf("mean |E|^4", surface?.meanFourth),
      ...columnIf("peak |E|^2", surface?.peakSquare),
      ...columnIf("peak |E|^4", surface?.peakFourth),
    ],
    force: vectors,
    multipoles: multipolesOf(result).flatMap(({ name, values }) => columnIf(name, values, unit)),
  };
}

/** One row for each place on the surface. */
export function chargeColumns({ theta, phi = [], points, areas, density }: SurfaceCharge): TableColumn[] {
  const column = (name: string, value: (row: number) => number | undefined, unit?: string): TableColumn => ({
    name,
    unit,
    values: Array.from({ length: density.length / 2 }, (_, row) => value(row) as number),
    format: rounded,
  });
  return [
    ...(theta
      ? [
          column("theta", (row) => theta[Math.floor(row / phi.length)], "deg"),
          column("phi", (row) => phi[row % phi.length], "deg"),
        ]
      : []),
    ...(points ? ["x", "y", "z"].map((name, axis) => column(name, (row) => points[3 * row + axis], "nm")) : []),
    ...(areas ? [column("area", (row) => areas[row], "nm²")] : []),
    ...partNames(["charge"]).map((name, part) => column(name, (row) => density[2 * row + part])),
  ];
}

/** One row for each wavelength and each position that is not left out. */
export function scanColumns(wavelengths: number[], { axes: [x, y], isAloof, loss, emission }: ScanMaps): TableColumn[] {
  const places = [...isAloof.keys()].filter((place) => isAloof[place]);
  const column = (
    name: string,
    unit: string,
    value: (sample: number, place: number) => number | undefined,
  ): TableColumn => ({
    name,
    unit,
    values: wavelengths.flatMap((_, sample) => places.map((place) => value(sample, place) as number)),
    format: rounded,
  });
  return [
    column("wavelength", "nm", (sample) => wavelengths[sample]),
    column("x", "nm", (_, place) => x[Math.floor(place / y.length)]),
    column("y", "nm", (_, place) => y[place % y.length]),
    column("loss", "1/eV", (sample, place) => loss[sample]?.[place]),
    column("emission", "1/eV", (sample, place) => emission[sample]?.[place]),
  ];
}

/** The cross sections over the geometric one. */
export function efficiencyColumns(result: ScatterResult): TableColumn[] {
  if (!("efficiency" in result)) return [];
  const { absorbed, radiated, total } = quantitiesOf(result.efficiency);
  const column = ({ name, values }: Series) => ({ name: `${name} efficiency`, values, format: formatCrossSection });
  return [absorbed, radiated, total].map(column);
}

/** What each particle and each region absorbs. A list that would only repeat the total or the other is left out. */
export function absorbers({ absorptionByParticle = [], absorptionByRegion = {} }: ScatterResult): Series[] {
  const regions = Object.entries(absorptionByRegion).map(([name, values]) => ({ name, values }));
  const particles = (absorptionByParticle[0] ?? []).map((_, i) => ({
    name: `all of particles[${i}]`,
    values: absorptionByParticle.map((row) => row[i] as number),
  }));
  if (regions.length <= 1) return [];
  return particles.length > 1 && particles.length < regions.length ? [...particles, ...regions] : regions;
}

export function absorptionColumns(result: ScatterResult): TableColumn[] {
  const { absorbed, unit } = quantitiesOf(result);
  const column = ({ name, values }: Series) => ({ name: `${absorbed.name} in ${name}`, unit, values, format: rounded });
  return [wavelengthColumn(result.wavelengths), ...absorbers(result).map(column)];
}

/** The magnitude of the field at the first few probes, which is all that fits beside a spectrum. */
export function magnitudeColumns(result: ScatterResult): TableColumn[] {
  const { fieldMagnitude = [] } = result;
  return (fieldMagnitude[0] ?? []).slice(0, 3).map((_, probe) => ({
    name: `|${fieldNames(result).whole}| at probe ${probe}`,
    values: fieldMagnitude.map((probes) => probes[probe] as number),
    format: (value) => value.toPrecision(4),
  }));
}

const partNames = (components: string[]): string[] => components.flatMap((name) => [`Re ${name}`, `Im ${name}`]);

/** One row for each wavelength and probe. */
export function fieldColumns(result: ScatterResult): TableColumn[] {
  const { wavelengths, field, fieldMagnitude = [], fieldErrorEstimate = [], magneticField, magneticMagnitude } = result;
  const { whole, components } = fieldNames(result);
  const rows = fieldMagnitude.flatMap((probes, i) =>
    probes.map((size, probe) => ({ i, probe, size, parts: [field?.[i]?.[probe]].flat(2) as number[] })),
  );
  const column = (name: string, value: (row: (typeof rows)[number]) => number | undefined): TableColumn => ({
    name,
    values: rows.map((row) => value(row) as number),
    format: rounded,
  });
  return [
    { ...column("wavelength", ({ i }) => wavelengths[i]), unit: "nm" },
    column("probe", ({ probe }) => probe),
    ...partNames(field ? components : []).map((name, part) => column(name, ({ parts }) => parts[part])),
    column(`|${whole}|`, ({ size }) => size),
    ...partNames(magneticField ? ["Hx", "Hy", "Hz"] : []).map((name, part) =>
      column(name, ({ i, probe }) => ([magneticField?.[i]?.[probe]].flat(2) as number[])[part]),
    ),
    ...(magneticMagnitude ? [column("|H|", ({ i, probe }) => magneticMagnitude[i]?.[probe])] : []),
    column("error estimate", ({ i }) => fieldErrorEstimate[i]),
  ];
}

/** One row for each wavelength and direction. */
export function patternColumns(result: ScatterResult, pattern: Pattern): TableColumn[] {
  const { theta, phi, intensity, amplitude, amplitudeMatrix, mueller } = pattern;
  const count = theta.length * phi.length;
  const column = (
    name: string,
    value: (wavelength: number, direction: number) => number | undefined,
    unit?: string,
  ) => ({
    name,
    unit,
    values: result.wavelengths.flatMap((_, i) => Array.from({ length: count }, (_, j) => value(i, j) as number)),
    format: rounded,
  });
  const components = result.dimension === 2 ? ["amplitude"] : ["amplitude theta", "amplitude phi"];
  const parts = partNames(amplitude.length > 0 ? components : []);
  const entries = (names: string[], all: Float64Array[] | undefined): TableColumn[] =>
    all ? names.map((part, k) => column(part, (i, j) => all[i]?.[names.length * j + k])) : [];
  const { name, unit } = patternQuantity(result);
  return [
    column("wavelength", (i) => result.wavelengths[i], "nm"),
    ...(result.dimension === 2 ? [] : [column("theta", (_, j) => theta[Math.floor(j / phi.length)], "deg")]),
    column("phi", (_, j) => phi[j % phi.length], "deg"),
    column(name, (i, j) => intensity[i]?.[j], unit),
    ...entries(parts, amplitude),
    ...entries(partNames(["S1", "S2", "S3", "S4"]), amplitudeMatrix),
    ...entries(
      [..."1234"].flatMap((row) => [..."1234"].map((other) => `S${row}${other}`)),
      mueller,
    ),
  ];
}

/** The field called `name` on a plane, at the plane's wavelength of that index. */
export function vtkPlane(plane: FieldPlane, index: number, name: string): string {
  const arrays = (stem: string, magnitude: Float64Array | undefined, values: Float64Array = new Float64Array()) => {
    if (!magnitude) return [];
    const stride = values.length / magnitude.length;
    const real = stride === 2 ? [0] : [0, 2, 4];
    return [
      { name: `${stem}_magnitude`, values: magnitude, stride: 1, parts: [0] },
      { name: `${stem}_real`, values, stride, parts: real },
      { name: `${stem}_imag`, values, stride, parts: real.map((part) => part + 1) },
    ].filter((array) => array.values.length > 0);
  };
  return rectilinearGrid(
    `Total field at ${plane.wavelengths[index]} nm; lengths in nm`,
    plane.axes.toSpliced("xyz".indexOf(plane.normal), 0, [plane.offset]) as [number[], number[], number[]],
    [
      ...arrays(name, plane.magnitude[index], plane.field[index]),
      ...arrays("H", plane.magneticMagnitude?.[index], plane.magneticField?.[index]),
    ],
  );
}

export function spectrumSweepTable(result: ScatterResult): PointTable {
  const parts = [
    absorptionColumns(result).slice(1),
    ...Object.values(measuredTables(result)),
    gradientColumns(shownSlopes(result)),
  ].flatMap(ifFew);
  const columns = [...spectrumColumns(result), ...efficiencyColumns(result), ...parts, ...magnitudeColumns(result)];
  return { columns, main: quantitiesOf(result).total.name, reduction: "peak", isCurve: true };
}
