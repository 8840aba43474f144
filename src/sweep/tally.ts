import { labelText } from "../output/sweep-table.js";
import type { SweepPoint } from "./point.js";

/** How many points of a sweep, or of its shard, there are of each kind. */
export interface SweepCounts {
  total: number;
  /** Those that this run worked on. The others were in the folder, or repeat another. */
  attempted: number;
  failed: number;
  /** Those whose result misses its tolerance. */
  unconverged: number;
  /** Those that `merge` did not find. */
  missing: number;
}

const WORDS = {
  failed: "failed",
  unconverged: "missed the tolerance",
  missing: "are missing",
  warned: "gave a warning",
};

type Kind = keyof typeof WORDS;

function kindOf({ result, error }: SweepPoint): Kind | undefined {
  if (error) return error.code === "MISSING" ? "missing" : "failed";
  if (result.converged === false) return "unconverged";
  return result.warnings.length > 0 ? "warned" : undefined;
}

/** Counts points as they pass, and remembers the first of each kind that needs attention. */
export class Tally {
  readonly #kinds = new Map<Kind, { count: number; first: string }>();
  #total = 0;
  /** The largest system, and the iterations of all points. */
  readonly work = { unknowns: 0, iterations: 0 };

  add(point: SweepPoint): void {
    const { values, result, error } = point;
    this.#total++;
    this.work.unknowns = Math.max(this.work.unknowns, result?.stats.unknowns ?? 0);
    this.work.iterations += result?.stats.iterations ?? 0;
    const kind = kindOf(point);
    if (!kind) return;
    const place = Object.entries(values).map(([path, label]) => `${path} = ${labelText(label)}`);
    const { count = 0, first = `${place.join(", ")}: ${error?.message ?? result?.warnings.join(" ")}` } =
      this.#kinds.get(kind) ?? {};
    this.#kinds.set(kind, { count: count + 1, first });
  }

  counts(attempted: number): SweepCounts {
    const of = (kind: Kind): number => this.#kinds.get(kind)?.count ?? 0;
    return {
      total: this.#total,
      attempted,
      failed: of("failed"),
      unconverged: of("unconverged"),
      missing: of("missing"),
    };
  }

  warnings(): string[] {
    return [...this.#kinds].map(
      ([kind, { count, first }]) => `${count} of ${this.#total} points ${WORDS[kind]}. The first has ${first}`,
    );
  }
}
