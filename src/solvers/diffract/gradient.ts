/** Which numbers of a result of `diffract` have derivatives. The derivatives have the names and the places of those. */

import type { stack } from "../../backend/wire.js";
import type { Slopes } from "../../gradient/differences.js";
import type { Differentiable } from "../../gradient/gradient.js";
import type { ShownSlopes } from "../../gradient/show.js";
import { sum } from "../../numerics/lists.js";
import { prepare } from "./request.js";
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

/** In a pattern. A large permittivity counts as one, since its edges are graded alike. */
const hasMetal = ({ layers, materials }: stack.Problem): boolean =>
  layers
    .flatMap((layer) => (layer.inclusions.length > 0 ? [layer, ...layer.inclusions] : []))
    .map(({ material }) => materials[material])
    .some((one) => one === null || one?.eps.some(([re, im]) => re <= 0 || Math.hypot(re, im) >= 30));

export const differentiable: Differentiable<CheckedProblem, Diffraction> = {
  schema: diffractSchema,
  roots: ["layers", "above", "below", "period", "light"],
  leastTolerance: 1e-12,
  // Tiny cells at edges leave round-off in a power: 1e-7 with a metal, 1e-9 at a high order. Longer steps go both ways.
  steps: (problem) => (hasMetal(prepare(problem)) ? [2e-3, -2e-3] : problem.tolerance < 1e-3 ? [1e-4, -1e-4] : [1e-6]),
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
  const [slopes, unfollowed] = [new Map<string, Slopes>(), [] as string[]];
  const before = varied.length > 0 ? differentiable.sample(result, result).rows : [];
  for (const [index, { path, variation }] of varied.entries()) {
    const own = answers.flatMap(({ varied }) => (varied[index] ? [varied[index]] : []));
    if (own.length < answers.length) {
      unfollowed.push(path);
      continue;
    }
    const after = present(
      own.map(([powers]) => ({ powers, errorEstimate: 0, varied: [] })),
      variation.problem,
    );
    const [other, share] = [slopes.get(path), slopes.has(path) ? 0.5 : 1];
    // The mean of a step forward and one back is the central difference.
    const rows = before.map((row, i) =>
      rowOf(after, result, i).map(
        (value, j) =>
          (share * (value - (row[j] as number))) / variation.step + (1 - share) * (other?.rows[i]?.[j] ?? 0),
      ),
    );
    slopes.set(path, { rows, errorEstimate: own.map(([, error], i) => Math.max(error, other?.errorEstimate[i] ?? 0)) });
  }
  return new Map([...slopes].filter(([path]) => !unfollowed.includes(path)));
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
