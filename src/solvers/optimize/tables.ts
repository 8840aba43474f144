/** Tables and the summary of `optimize`. `labels` are the names of the objectives. */

import { printable } from "../../output/labels.js";
import type { PointTable } from "../../output/sweep-table.js";
import { type CsvColumn, type TableColumn, textTable, thinRows } from "../../output/table.js";
import { distinguishing, listed, rounded } from "../../wording.js";
import type { Candidate, FailedDesign, Optimum, ParetoFront } from "./result.js";
import type { Goal } from "./schema.js";

export type SearchResult = Optimum | ParetoFront;
type Row = Candidate<string, number | number[]> | FailedDesign;

const MOST_ROWS = 15;
const ENDINGS = {
  maxEvaluations: "",
  target: ", until the target was reached",
  converged: ", until the search converged",
  exhausted: ", until no new design was left",
} satisfies Record<SearchResult["stopped"], string>;

/** The indices in the history of the feasible designs that beat all before them. */
export function records({ history, best }: Pick<Optimum, "history" | "best">): number[] {
  const feasible = [...history.entries()].filter(([, design]) => design.feasible) as [number, Candidate][];
  const sign = feasible.some(([, { value }]) => value < best.value) ? -1 : 1;
  let record = Infinity;
  return feasible.flatMap(([i, { value }]) => {
    if (sign * value >= record) return [];
    record = sign * value;
    return [i];
  });
}

/** The parameters, and then the objectives. */
export function designColumns(rows: Row[], labels: string[]): CsvColumn[] {
  const names = Object.keys(rows[0]?.parameters ?? {});
  return [
    ...names.map((name) => ({ name, values: rows.map(({ parameters }) => parameters[name] as number) })),
    ...labels.map((name, k) => ({ name, values: rows.map(({ value }) => [value].flat()[k] ?? null) })),
  ];
}

export function historyColumns({ history }: { history: Row[] }, labels: string[]): CsvColumn[] {
  return [
    { name: "evaluation", values: history.map((_, i) => i + 1) },
    ...designColumns(history, labels),
    { name: "feasible", values: history.map(({ feasible }) => feasible) },
    { name: "error", values: history.map((design) => ("error" in design ? design.error : null)) },
  ];
}

function table(columns: CsvColumn[], rows: number[]): string {
  const shown = columns.map(({ name, values }): TableColumn => {
    const format = distinguishing(rows.map((row) => values[row] as number));
    return { name: printable(name, 30), values: values as number[], format };
  });
  return textTable(
    shown,
    thinRows(rows.length, MOST_ROWS, []).map((i) => rows[i] as number),
  );
}

export function searchSummary(result: SearchResult, labels: string[], goals: Goal[]): string {
  const { evaluations, failures, stopped } = result;
  const aims = labels.map((label, k) => `${goals[k]} ${printable(label, 40)}`);
  const effort = `Goal: ${listed(aims, "and")}.\n${evaluations} designs evaluated${result.algorithm === "bfgs" ? " with their gradients" : ""}${ENDINGS[stopped]}${failures > 0 ? `; ${failures} failed` : ""}.`;
  if ("front" in result) {
    const { front } = result;
    const extent = `The front has ${front.length}${front.length > MOST_ROWS ? "; the saved files have them all" : ""}.`;
    return `${table(designColumns(front, labels), [...front.keys()])}\n\n${effort} ${extent}`;
  }
  const { parameters, value, feasible } = result.best;
  const pairs = [...Object.entries(parameters), [labels[0], value] as [string, number]];
  const texts = pairs.map(([name, number]) => `${printable(name, 40)} = ${rounded(number)}`);
  const verdict = `${feasible ? "Best" : "Nearest to feasible"}: ${texts.slice(0, -1).join(", ")}, with ${texts.at(-1)}`;
  const gains = feasible ? [table(historyColumns(result, labels).slice(0, -2), records(result)), ""] : [];
  return [...gains, effort, verdict].join("\n");
}

/** The best design, or each design of the front. */
export function searchSweepTable(search: SearchResult): PointTable {
  const designs = "front" in search ? search.front : [search.best];
  const count = [designs[0]?.value].flat().length;
  const labels = Array.from({ length: count }, (_, k) => (count > 1 ? `objective ${k + 1}` : "objective"));
  const columns = designColumns(designs, labels).map((column) => ({ ...column, name: `best ${column.name}` }));
  const evaluations = { name: "evaluations", values: designs.map(() => search.evaluations) };
  return { columns: [...columns, evaluations], main: `best ${labels[0]}`, reduction: "peak", isCurve: false };
}
