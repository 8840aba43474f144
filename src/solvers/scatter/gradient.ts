/** Which numbers of a result of `scatter` or `mie` have derivatives, and what those are called. */

import type { z } from "zod";
import type { Differentiable } from "../../gradient/gradient.js";
import type { ShownSlopes } from "../../gradient/show.js";
import { asDecayRates } from "./powers.js";
import { type Powers, quantitiesOf, type ScatterResult } from "./quantities.js";
import { withAbsorbance } from "./spatial/cuvette.js";
import type { Experiment } from "./spatial/schema.js";

/** The keys that ask for more than the cross sections. */
const EXTRAS = new Set([
  ...["probes", "planes", "pattern", "fieldTolerance", "magnetic", "surface", "collection"],
  ...["multipoles", "force", "asymmetry", "backscattering"],
]);

function named(rows: number[][], model: ScatterResult, problem: object): object {
  const [absorption, scattering] = [0, 1].map((j) => rows.map((row) => row[j] as number)) as [number[], number[]];
  const powers = {
    absorption,
    scattering,
    extinction: absorption.map((value, i) => value + (scattering[i] as number)),
  };
  if ("loss" in model) return { loss: powers.extinction, emission: scattering };
  return "decayRate" in model ? asDecayRates(powers) : withAbsorbance(problem as Experiment, powers);
}

/** A row has what is absorbed, and what is radiated. */
export const differentiable = <Problem extends object, Solved extends ScatterResult>(
  schema: z.ZodType,
): Differentiable<Problem, Solved> => ({
  schema,
  roots: ["particles", "regions", "medium", "substrate", "light", "spread", "surfaceDamping"],
  leastTolerance: 1e-8,
  steps: () => [1e-7],
  method: "adjoint",
  bare: (problem) => Object.fromEntries(Object.entries(problem).filter(([key]) => !EXTRAS.has(key))) as Problem,
  sample(result) {
    const { absorbed, radiated } = quantitiesOf(result);
    const rows = absorbed.values.map((value, i) => [value, radiated.values[i] as number]);
    return { rows, errors: rows.map((row, i) => (result.errorEstimate[i] as number) * Math.max(...row.map(Math.abs))) };
  },
  sizes: (model) => quantitiesOf(model).total.values,
  named,
});

export const shownSlopes = ({ gradient = {} }: ScatterResult): ShownSlopes[] =>
  Object.entries(gradient).map(([path, slopes]) => {
    const { total, radiated, absorbed } = quantitiesOf(slopes as Powers);
    return { path, series: [total, radiated, absorbed], errorEstimate: slopes.errorEstimate, method: slopes.method };
  });
