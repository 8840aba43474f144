/** Cheaper forms of a problem, which are solved and shown before it, so that its result fills in. */

import { check } from "../check.js";
import type { ProblemFile } from "../jobs/problem-file.js";
import { listWavelengths, wavelengthsSchema } from "../materials/wavelengths.js";
import { thinRows } from "../output/table.js";
import type { Data } from "../playground/draft.js";
import type { SolverName } from "./list.js";
import { isBand } from "./solar-cell/schema.js";

const FEW_WAVELENGTHS = 9;
const LOOSE_TOLERANCE = 0.1;
const FEW_SAMPLES = 32;
/** Shares of a search's evaluations. Each search resumes the one before, so none is made twice. */
const SEARCH_SHARES = [1 / 16, 1 / 4, 1 / 2];

function fewWavelengths({ planes: _, pattern: __, ...problem }: Data): Data[] {
  const given = isBand(problem.wavelengths)
    ? { ...(problem.wavelengths as Data), count: FEW_WAVELENGTHS }
    : problem.wavelengths;
  const all = listWavelengths(check(wavelengthsSchema, given));
  const wavelengths = thinRows(all.length, FEW_WAVELENGTHS, []).map((i) => all[i]);
  return [{ ...problem, wavelengths, tolerance: Math.max(LOOSE_TOLERANCE, Number(problem.tolerance ?? 0)) }];
}

const PREVIEWS: Record<SolverName, (problem: Data) => Data[]> = {
  scatter: fewWavelengths,
  polarizability: fewWavelengths,
  diffract: fewWavelengths,
  solarCell: fewWavelengths,
  // The series takes no time.
  mie: () => [],
  periodicGreen: (problem) => [{ ...problem, map: { ...(problem.map as Data), samples: FEW_SAMPLES } }],
  thunderstorm: ({ grids: _, times, ...problem }) =>
    problem.method ? [] : [{ ...problem, times: [Math.min(...(times as number[]))], tolerance: LOOSE_TOLERANCE }],
  transient: ({ cellSize, timeStep, steps, ...problem }) =>
    typeof cellSize === "number" && !timeStep && !steps ? [{ ...problem, cellSize: 2 * cellSize }] : [],
  optimize: ({ final: _, maxEvaluations = 2000, ...study }) =>
    SEARCH_SHARES.map((share) => ({ ...study, maxEvaluations: Math.ceil(share * Number(maxEvaluations)) })),
};

/** The problem must have passed its solver's checks. A preview may still fail, and is then skipped. */
export const previewsOf = ({ solver, problem }: ProblemFile): Data[] => PREVIEWS[solver](problem);
