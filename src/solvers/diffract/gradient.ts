/** Which numbers of a result of `diffract` have derivatives. The derivatives have the names and the places of those. */

import type { stack } from "../../backend/wire.js";
import type { Slopes } from "../../gradient/differences.js";
import type { Differentiable } from "../../gradient/gradient.js";
import type { ShownSlopes } from "../../gradient/show.js";
import { sum } from "../../numerics/lists.js";
import type { Diffraction, DiffractionSlopes } from "./result.js";
import { type CheckedProblem, diffractSchema } from "./schema.js";

const KEYS = ["reflectance", "transmittance", "absorptance", "inclusionAbsorptance", "orders", "psi", "delta"] as const;
/** ψ and Δ count in radians, as the phase of an amplitude does. */
const UNITS: Record<string, number> = { psi: 180 / Math.PI, delta: 180 / Math.PI };

/** The numbers of `value` at the places of those of `model`. An order that has ceased to propagate has zeros. */
function flattened(value: unknown, model: unknown): number[] {
  if (typeof model === "number") return [(value as number | undefined) ?? 0];
  return Object.entries(model as object).flatMap(([key, part]) => {
    if (key === "order") return [];
    const isTwin = (other: { order?: unknown }): boolean => String(other.order) === String(part.order);
    return flattened(part.order ? (value as object[]).find(isTwin) : value && Reflect.get(value, key), part);
  });
}

/** A copy of `model` with the next numbers in place of its own. */
function filled(model: unknown, next: () => number): unknown {
  if (typeof model === "number") return next();
  if (Array.isArray(model)) return model.map((part) => filled(part, next));
  return Object.fromEntries(
    Object.entries(model as object).map(([key, part]) => [key, key === "order" ? part : filled(part, next)]),
  );
}

function rowOf(result: Diffraction, model: Diffraction, index: number): number[] {
  return KEYS.filter((key) => model[key]).flatMap((key) => {
    const [value, like] = [result[key]?.[index], model[key]?.[index]];
    // Δ goes on through 0 and 360.
    const turns = key === "delta" ? Math.round(((value as number) - (like as number)) / 360) : 0;
    return flattened(value, like).map((one) => (one - 360 * turns) / (UNITS[key] ?? 1));
  });
}

export const differentiable: Differentiable<CheckedProblem, Diffraction> = {
  schema: diffractSchema,
  roots: ["layers", "above", "below", "period", "light"],
  leastTolerance: 1e-12,
  step: 1e-6,
  method: "tangent",
  bare: ({ probes: _, planes: __, fieldTolerance: ___, ...problem }) => problem,
  sample: (result, model) => ({
    rows: model.wavelengths.map((_, i) => rowOf(result, model, i)),
    errors: result.errorEstimate,
  }),
  sizes: ({ wavelengths }) => wavelengths.map(() => 1),
  named(rows, model) {
    const sources = rows.map((row) => row.values());
    const of = (key: (typeof KEYS)[number]): unknown[] =>
      sources.map((source, i) => filled(model[key]?.[i], () => (source.next().value as number) * (UNITS[key] ?? 1)));
    return Object.fromEntries(KEYS.filter((key) => model[key]).map((key) => [key, of(key)]));
  },
};

/** The derivatives by those variations that a route has followed. `present` makes a result of the answers to a request. */
export function slopesOf(
  result: Diffraction,
  { answers }: stack.Solved,
  varied: { path: string; variation: stack.Variation }[],
  present: (answers: stack.Answer[], request: stack.Problem) => Diffraction,
): Map<string, Slopes> {
  const slopes = new Map<string, Slopes>();
  const before = varied.length > 0 ? differentiable.sample(result, result).rows : [];
  for (const [index, { path, variation }] of varied.entries()) {
    const own = answers.flatMap(({ varied }) => (varied[index] ? [varied[index]] : []));
    if (own.length < answers.length) continue;
    const after = present(
      own.map(([powers]) => ({ powers, errorEstimate: 0, varied: [] })),
      variation.problem,
    );
    const rows = before.map((row, i) =>
      rowOf(after, result, i).map((value, j) => (value - (row[j] as number)) / variation.step),
    );
    slopes.set(path, { rows, errorEstimate: own.map(([, error]) => error) });
  }
  return slopes;
}

export const shownSlopes = ({ gradient = {} }: Diffraction): ShownSlopes[] =>
  Object.entries(gradient).map(([path, slopes]: [string, DiffractionSlopes]) => ({
    path,
    series: [
      { name: "reflectance", values: slopes.reflectance },
      { name: "transmittance", values: slopes.transmittance },
      { name: "absorptance", values: slopes.absorptance.map(sum) },
    ],
    errorEstimate: slopes.errorEstimate,
    method: slopes.method,
  }));
