import { invalid, OseenError } from "../../errors.js";
import type { Result } from "../../results.js";
import { rounded, show } from "../../wording.js";
import type { Checkpoint, Entry } from "./checkpoint-schema.js";
import type { Ledger } from "./ledger.js";
import { fronts, spreadOut } from "./pareto.js";
import type { CheckedProblem, Design } from "./schema.js";
import { bestOf, isFeasible, type Trial } from "./search.js";
import type { Space } from "./space.js";

const DEFAULT_FRONT_SIZE = 100;

/** A design that was evaluated. */
export interface Candidate<Name extends string = string, Value = number> {
  parameters: Design<Name>;
  value: Value;
  /** Those that the objective returned, if any. */
  constraints?: number[];
  feasible: boolean;
}

/** A design for which the objective threw, or gave a number that is not finite. */
export interface FailedDesign<Name extends string = string> {
  parameters: Design<Name>;
  value: null;
  feasible: false;
  error: string;
}

/** What every search reports. */
export interface SearchRecord<Name extends string = string, Value = number> extends Result {
  /** Every evaluation, in an order that does not depend on `threads`. */
  history: (Candidate<Name, Value> | FailedDesign<Name>)[];
  evaluations: number;
  /** How many of the evaluations failed. */
  failures: number;
  /** The one that has run. */
  algorithm: "ga" | "pso" | "pattern" | "nsga2" | "bfgs";
  /** Why the run ended. "exhausted" means that the search came to no design that was new and allowed. */
  stopped: "maxEvaluations" | "target" | "converged" | "exhausted";
  /** For `resume`. */
  checkpoint: Checkpoint;
}

/** The result for one objective. */
export interface Optimum<Name extends string = string> extends SearchRecord<Name> {
  best: Candidate<Name>;
}

/** The result for several objectives. */
export interface ParetoFront<Name extends string = string> extends SearchRecord<Name, number[]> {
  /** Designs that no other beats in every objective, from the best in the first objective on. */
  front: Candidate<Name, number[]>[];
}

type Findings = Pick<SearchRecord<string, number | number[]>, "history" | "evaluations" | "failures" | "warnings"> & {
  best?: Candidate<string, number | number[]>;
  front?: Candidate<string, number | number[]>[];
};

/** @throws {OseenError} if no design was evaluated with success. `causes` has what the objective threw. */
export function findings(
  problem: CheckedProblem,
  space: Space,
  ledger: Ledger,
  causes: WeakMap<Entry, unknown>,
): Findings {
  const { rows, seen } = ledger;
  const isMultiple = problem.algorithm === "nsga2";
  const history = rows.map(({ entry, trial }): Findings["history"][number] => {
    const parameters = space.design(trial.point);
    if ("error" in entry) return { parameters, value: null, feasible: false, error: entry.error };
    const { values, constraints } = entry;
    const value = isMultiple ? [...values] : (values[0] as number);
    return { parameters, value, ...(constraints && { constraints: [...constraints] }), feasible: isFeasible(trial) };
  });
  if (!rows[0]) {
    const remedy = "Each must be at most 0 for an allowed design: check their signs, or give a start that meets them.";
    throw invalid(`No design was found that meets the constraints. ${remedy}`);
  }
  const failed = history.filter((design) => "error" in design);
  const first = failed[0] && `The first was ${show(failed[0].parameters)}: ${failed[0].error}`;
  if (seen.length === 0) {
    const cause = causes.get(rows[0].entry);
    const code = cause instanceof OseenError ? cause.code : "NOT_CONVERGED";
    throw new OseenError(code, `Every design failed, ${rows.length} in all. ${first}`, { cause });
  }

  const warnings = first ? [`${failed.length} of ${rows.length} designs failed. ${first}`] : [];
  const misses = rows.filter(({ entry }) => "converged" in entry).length;
  if (misses > 0) warnings.push(`${misses} of the designs missed their tolerance, so their order is less sure.`);
  const best = bestOf(seen);
  if (!isFeasible(best)) {
    const remedy = "Loosen them, widen the parameters' ranges or raise maxEvaluations.";
    warnings.push(`No design meets the constraints; the nearest misses by ${rounded(best.violation, 3)}. ${remedy}`);
  }
  const chosen = isMultiple ? spreadOut(fronts(seen).next().value, problem.frontSize ?? DEFAULT_FRONT_SIZE) : [best];
  const places = new Map(rows.map(({ trial }, i) => [trial, i]));
  const candidates = chosen
    .sort((a, b) => (a.costs[0] as number) - (b.costs[0] as number))
    .map(
      (trial: Trial) => structuredClone(history[places.get(trial) as number]) as Candidate<string, number | number[]>,
    );
  const found = isMultiple ? { front: candidates } : { best: candidates[0] };
  return { ...found, history, evaluations: rows.length, failures: failed.length, warnings };
}
