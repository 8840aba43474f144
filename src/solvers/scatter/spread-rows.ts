/** The parts of a result that have a mean over a spread, as one row of numbers for each wavelength. */

import { isRecord } from "../../check.js";
import { sum } from "../../numerics/lists.js";
import { withValue } from "../../text/paths.js";
import type { ScatterResult } from "./quantities.js";
import type { CrossSections, Spectrum } from "./result.js";

type Nested = number | Float64Array | Nested[];

const KINDS = ["absorption", "scattering", "extinction"] as const;
/** The tolerance covers these. What is absorbed and what is radiated come first, whatever the source. */
const POWERS = [
  ...KINDS,
  ...["nonradiative", "radiative", "total"].map((kind) => `decayRate.${kind}`),
  ...["loss", "emission", "radiated.above", "radiated.below", "collected"],
  ...KINDS.map((kind) => `dichroism.${kind}`),
  ...["multipoles.electric", "multipoles.magnetic", "force", "torque", "asymmetry", "backscattering"],
].map((path) => path.split("."));
const OTHERS = [
  ["absorptionByParticle"],
  ["pattern", "intensity"],
  ["pattern", "mueller"],
  ["efficiency", "extinction"],
];

const listAt = (result: object, path: string[]): Nested[] | undefined =>
  path.reduce<unknown>((value, key) => (isRecord(value) ? value[key] : undefined), result) as Nested[] | undefined;

const flat = (value: Nested): number[] =>
  typeof value === "number" ? [value] : Array.isArray(value) ? value.flatMap(flat) : [...value];

/** A ratio has no mean of its own, so this takes what is in proportion to the number of particles in its place. */
function additive(result: ScatterResult, path: string[], index: number): Nested {
  const [value, { scattering, extinction }] = [listAt(result, path)?.[index] as Nested, result as Spectrum];
  if (path[0] === "asymmetry") return (value as number) * (scattering[index] as number);
  // The shadow.
  return path[0] === "efficiency" ? value && (extinction[index] as number) / (value as number) : value;
}

function withRatios(result: Spectrum): Spectrum {
  if (!result.efficiency) return result;
  const over = (values: number[], sizes: number[]): number[] =>
    values.map((value, i) => (sizes[i] ? value / sizes[i] : 0));
  const shares = KINDS.map((kind) => [kind, over(result[kind], result.efficiency.extinction)]);
  const asymmetry = result.asymmetry && { asymmetry: over(result.asymmetry, result.scattering) };
  return { ...result, efficiency: Object.fromEntries(shares) as CrossSections, ...asymmetry };
}

export interface RowLayout {
  /** How many numbers of a row are powers, and how many one result has in all its rows. */
  powers: number;
  values: number;
  row(result: ScatterResult, index: number): number[];
  /** The model, with these rows in place of its own. Amplitudes have no mean, and are left out. */
  result(rows: Float64Array[]): ScatterResult;
}

export function layoutOf(model: ScatterResult): RowLayout {
  const regions = Object.keys(model.absorptionByRegion ?? {}).map((name) => ["absorptionByRegion", name]);
  const present = (all: string[][]): string[][] => all.filter((path) => listAt(model, path));
  const paths = present([...POWERS, ...OTHERS, ...regions]);
  const size = (some: string[][]): number => sum(some.map((path) => flat(additive(model, path, 0)).length));
  return {
    powers: size(present(POWERS)),
    values: size(paths) * model.wavelengths.length,
    row: (result, index) => paths.flatMap((path) => flat(additive(result, path, index))),
    result(rows) {
      const sources = rows.map((row) => row.values());
      const shaped = (like: Nested, index: number): Nested => {
        const next = (): number => sources[index]?.next().value as number;
        if (typeof like === "number") return next();
        return Array.isArray(like) ? like.map((item) => shaped(item, index)) : like.map(next);
      };
      const means = paths.map((path) => (listAt(model, path) as Nested[]).map(shaped));
      const fixed = paths.length - regions.length;
      const result = paths
        .slice(0, fixed)
        .reduce<unknown>((all, path, i) => withValue(all, path, means[i]), model) as Spectrum;
      if (regions.length > 0)
        result.absorptionByRegion = Object.fromEntries(regions.map(([, name], i) => [name, means[fixed + i]]));
      if (result.pattern) {
        const { amplitudeMatrix: _, ...pattern } = result.pattern;
        result.pattern = { ...pattern, amplitude: [] };
      }
      return withRatios(result);
    },
  };
}
