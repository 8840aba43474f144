/** The rows of a measurement that a fit uses. */

import { check } from "../../check.js";
import { invalid } from "../../errors.js";
import { listWavelengths, wavelengthsSchema } from "../../materials/wavelengths.js";
import { greatest, least, sum } from "../../numerics/lists.js";
import { QUANTITIES, type Quantity } from "../../spectra/schema.js";
import { asTyped } from "../../wording.js";
import type { CheckedProblem } from "./schema.js";

export interface Series {
  quantity: Quantity;
  values: number[];
  errors: number[] | undefined;
}

/** They go by angle, and then by wavelength. */
export interface Rows {
  wavelengths: number[];
  theta: number[] | undefined;
  series: Series[];
}

/** Δ goes on through 0 and 360, so it is taken within half a turn of another value. */
export const nearTo = (quantity: Quantity, value: number, other: number): number =>
  quantity === "delta" ? value - 360 * Math.round((value - other) / 360) : value;

const mean = (values: number[]): number => sum(values) / values.length;

/** The indices of each angle. Without angles there is one list. */
export function byAngle({
  wavelengths,
  theta,
}: Pick<Rows, "wavelengths"> & { theta?: number[] | undefined }): number[][] {
  const groups = new Map<number | undefined, number[]>();
  for (const i of wavelengths.keys()) {
    const group = groups.get(theta?.[i]) ?? [];
    groups.set(theta?.[i], group);
    group.push(i);
  }
  return [...groups.values()];
}

export function rowsOf({ base, data, bin }: CheckedProblem): Rows {
  const { wavelengths, theta } = data;
  const band = base.wavelengths
    ? listWavelengths(check(wavelengthsSchema, base.wavelengths, ["base", "wavelengths"]))
    : wavelengths;
  const [from, to, at] = [least(band), greatest(band), (i: number): number => wavelengths[i] as number];
  const bins = byAngle(data)
    .sort(([a = 0], [b = 0]) => (theta?.[a] ?? 0) - (theta?.[b] ?? 0))
    .map((group) =>
      group.filter((i) => at(i) >= from * (1 - 1e-9) && at(i) <= to * (1 + 1e-9)).sort((a, b) => at(a) - at(b)),
    )
    .flatMap((group) =>
      Array.from({ length: Math.ceil(group.length / bin) }, (_, k) => group.slice(k * bin, (k + 1) * bin)),
    );
  if (bins.length === 0) {
    const span = (low: number, high: number): string => `${asTyped(low)} to ${asTyped(high)} nm`;
    const fault = `base.wavelengths span ${span(from, to)}, but data has no row there: it spans ${span(least(wavelengths), greatest(wavelengths))}.`;
    throw invalid(`${fault} Check the unit of both.`);
  }
  const binned = (list: number[], reduce: (values: number[]) => number): number[] =>
    bins.map((rows) => reduce(rows.map((i) => list[i] as number)));
  const series = QUANTITIES.flatMap((quantity): Series[] => {
    const [given, stated] = [data[quantity], data.errors?.[quantity]];
    if (!given) return [];
    const errors = typeof stated === "number" ? wavelengths.map(() => stated) : stated;
    const values = binned(given, (own) => mean(own.map((value) => nearTo(quantity, value, own[0] as number))));
    return [
      {
        quantity,
        values,
        errors: errors && binned(errors, (own) => Math.sqrt(mean(own.map((it) => it * it)) / own.length)),
      },
    ];
  });
  return {
    wavelengths: binned(wavelengths, mean),
    theta: theta && binned(theta, ([first]) => first as number),
    series,
  };
}
