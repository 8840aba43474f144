/** The tables and the summary of `diffract`. */

import { gradientColumns, gradientSummary } from "../../gradient/show.js";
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
import { asTyped, distinguishing } from "../../wording.js";
import { shownSlopes } from "./gradient.js";
import type { Complex } from "./light.js";
import { componentsOf, directWave, phaseOf, powersOf, SIDES } from "./phase.js";
import type { Diffraction, Order } from "./result.js";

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

/** The wavelength of some rows, and with a list of angles those too. Angles come first if they alone vary. */
export function sampleColumns({ wavelengths, theta, phi }: Diffraction, rows = [...wavelengths.keys()]): TableColumn[] {
  const pick = (all: number[]): number[] => rows.map((i) => all[i] as number);
  const angles = Object.entries({ theta, phi }).flatMap(([name, all]) =>
    all ? { name, unit: "deg", values: pick(all), format: distinguishing(all) } : [],
  );
  const all = [wavelengthColumn(pick(wavelengths)), ...angles];
  const varying = all.find(({ values }) => values.some((value) => value !== values[0]));
  return varying ? [varying, ...all.filter((column) => column !== varying)] : all;
}

const inDegrees = (name: string, values: number[]): TableColumn => ({
  name,
  unit: "deg",
  values,
  format: (value) => value.toFixed(3),
});

const ellipsometryColumns = ({ psi, delta }: Diffraction): TableColumn[] =>
  psi && delta ? [inDegrees("psi", psi), inDegrees("delta", delta)] : [];

export function fractionColumns(result: Diffraction, series: Series[]): TableColumn[] {
  return [
    ...sampleColumns(result),
    ...series.map((one) => ({ ...one, format: formatFraction })),
    { name: "error estimate", values: result.errorEstimate, format: formatError },
  ];
}

/** The power and the phase of order [0, 0] in each polarisation, and a flat stack's ψ and Δ. */
function phaseColumns(result: Diffraction): TableColumn[] {
  const waves = SIDES.flatMap((side) => {
    const all = directWave(result, side);
    return componentsOf(all).flatMap((component) => [
      { name: `${side} ${component} power`, values: powersOf(all, component), format: formatFraction },
      inDegrees(
        `${side} ${component} phase`,
        all.map((wave) => phaseOf(wave[component] as Complex)),
      ),
    ]);
  });
  return [...waves, ...ellipsometryColumns(result)];
}

/** What each layer absorbs with its inclusions, and each inclusion alone. */
function layerColumns({ absorptance, inclusionAbsorptance }: Diffraction): CsvColumn[] {
  return (inclusionAbsorptance[0] ?? []).flatMap((inclusions, i) => [
    {
      name: `${inclusions.length > 0 ? "all of " : ""}layers[${i}]`,
      values: absorptance.map((row) => row[i] as number),
    },
    ...inclusions.map((_, j) => ({
      name: `layers[${i}].inclusions[${j}]`,
      values: inclusionAbsorptance.map((row) => row[i]?.[j] as number),
    })),
  ]);
}

/** One row per wavelength and order. */
function orderColumns(result: Diffraction): CsvColumn[] {
  const rows = result.orders.flat();
  const [first, samples] = [rows[0] as Order, result.orders.flatMap((list, i) => list.map(() => i))];
  const parts = (stem: string, pick: (order: Order) => object | undefined): CsvColumn[] =>
    Object.keys(pick(first) ?? {}).flatMap((key) =>
      ["Re", "Im"].map((part, i) => ({
        name: `${part} ${stem} ${key}`,
        values: rows.map((row) => Reflect.get(pick(row) as object, key)[i]),
      })),
    );
  return [
    ...sampleColumns(result, samples),
    ...["m", "n"].map((name, axis) => ({ name, values: rows.map(({ order }) => order[axis] as number) })),
    ...(["reflectance", "transmittance"] as const).map((name) => ({ name, values: rows.map((row) => row[name]) })),
    ...SIDES.flatMap((side) => parts(side, (order) => order[side])),
    ...SIDES.flatMap((side) => parts(side, (order) => order.jones?.[side])),
  ];
}

/** One row per wavelength and probe. */
export function probeColumns(result: Diffraction): CsvColumn[] {
  const { field, fieldMagnitude = [] } = result;
  const rows = fieldMagnitude.flatMap((probes, i) =>
    probes.map((size, probe) => ({ i, probe, size, parts: field?.[i]?.[probe]?.flat() })),
  );
  const names = field ? ["Ex", "Ey", "Ez"].flatMap((name) => [`Re ${name}`, `Im ${name}`]) : [];
  return [
    ...sampleColumns(
      result,
      rows.map(({ i }) => i),
    ),
    { name: "probe", values: rows.map(({ probe }) => probe) },
    ...names.map((name, part) => ({ name, values: rows.map(({ parts }) => parts?.[part] as number) })),
    { name: "|E|", values: rows.map(({ size }) => size) },
  ];
}

export function diffractionSummary(result: Diffraction): string {
  const all = fractionColumns(result, powerSeries(result));
  // At normal incidence ψ and Δ tell nothing of an isotropic stack.
  const isOblique = result.psi?.some((psi) => Math.abs(psi - 45) > 1e-9);
  const columns = all.toSpliced(-1, 0, ...(isOblique ? ellipsometryColumns(result) : []));
  const middle = result.wavelengths.length >> 1;
  const place = sampleColumns(result, [middle]).map(({ values, unit }) => `${asTyped(values[0] as number)} ${unit}`);
  return [
    ...thinnedSpectrum(columns, [], result.theta ? "rows" : "wavelengths"),
    ...gradientSummary(shownSlopes(result), middle, `at ${place.join(", ")}`),
    largestError(result),
  ].join("\n");
}

/** The spectrum of `series`, what each layer absorbs, the diffraction orders, and the phases. */
export function fractionFiles(result: Diffraction, series: Series[]): DataFile[] {
  const [files, first] = [[csvFile("spectrum", () => fractionColumns(result, series))], result.orders[0]?.[0]];
  if (result.absorptance[0]?.length)
    files.push(csvFile("absorption", () => [...sampleColumns(result), ...layerColumns(result)]));
  if (hasInclusions(result) || first?.reflected || first?.jones)
    files.push(csvFile("orders", () => orderColumns(result)));
  if (first?.reflected || result.psi)
    files.push(csvFile("phase", () => [...sampleColumns(result), ...phaseColumns(result)]));
  return files;
}

export function diffractionSweepTable(result: Diffraction): PointTable {
  const parts = ifFew(layerColumns(result)).map((part) => ({ ...part, name: `absorptance in ${part.name}` }));
  const probes = (result.fieldMagnitude?.[0] ?? []).map((_, probe) => ({
    name: `|E| at probes[${probe}]`,
    values: (result.fieldMagnitude ?? []).map((row) => row[probe] as number),
  }));
  const columns = [
    ...fractionColumns(result, powerSeries(result)),
    ...parts,
    ...phaseColumns(result),
    ...ifFew(probes),
    ...ifFew(gradientColumns(shownSlopes(result))),
  ];
  const varying = sampleColumns(result).filter(({ values }) => values.some((value) => value !== values[0]));
  return { columns, main: "reflectance", reduction: "mean", isCurve: varying.length < 2 };
}
