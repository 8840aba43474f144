import { z } from "zod";
import { type Kernels, solve } from "../../backend/solve.js";
import { check } from "../../check.js";
import type { Controls } from "../../results.js";
import { orQuasiNewton, quasiNewton, suitsGradients } from "./bfgs.js";
import { checkpointOf } from "./checkpoint.js";
import type { Checkpoint } from "./checkpoint-schema.js";
import { Evaluator } from "./evaluate.js";
import { geneticAlgorithm } from "./ga.js";
import { Ledger } from "./ledger.js";
import { nsga2 } from "./nsga2.js";
import { patternSearch, withPolish } from "./pattern.js";
import { particleSwarm } from "./pso.js";
import { Random } from "./random.js";
import { findings, type Optimum, type ParetoFront, type SearchRecord } from "./result.js";
import { type CheckedProblem, functionSchema, type OptimizeProblem, optimizeSchema } from "./schema.js";
import { type Algorithm, type Context, isFeasible, type Search } from "./search.js";
import { Space } from "./space.js";

const ALGORITHMS = {
  ga: geneticAlgorithm,
  pso: particleSwarm,
  pattern: patternSearch,
  nsga2,
  bfgs: quasiNewton,
} satisfies Record<string, Algorithm>;
/** The default of `polish.after`, per parameter. */
const POLISH_AFTER = 25;
/** So many proposals in a row with no new design among them end a run. */
const MOST_IDLE_PROPOSALS = 5000;
/** In ms: the longest that quick objectives hold the event loop, and the least time between checkpoints. */
const [LONGEST_TURN, CHECKPOINT_INTERVAL] = [20, 1000];

/** The second argument of `optimize`. */
export interface OptimizeControls extends Controls {
  /** Is given the evaluations so far: as they come but at most once a second, and when the run ends in any way. */
  onCheckpoint?: (checkpoint: Checkpoint) => unknown;
}

/** `solve` checks the other keys. */
const controlsSchema = z.looseObject({
  onCheckpoint: functionSchema<OptimizeControls["onCheckpoint"]>("(checkpoint) => save(checkpoint)").optional(),
});

function* rounds({ algorithm, followsGradients, polish, restart }: CheckedProblem, context: Context): Search {
  const begin = followsGradients && algorithm === "ga" ? orQuasiNewton(geneticAlgorithm) : ALGORITHMS[algorithm];
  const after = typeof polish === "object" ? polish.after : POLISH_AFTER * context.space.size;
  for (let round = 0; round === 0 || restart; round++) {
    const search = begin(context, round);
    yield* polish ? withPolish(context, search, after) : search;
  }
}

/** One optimisation: it passes batches from the algorithm to the objective, and trials back. */
class Run {
  readonly space: Space;
  readonly ledger: Ledger;
  readonly evaluator: Evaluator;
  readonly #problem: CheckedProblem;
  readonly #onCheckpoint: OptimizeControls["onCheckpoint"];
  #saved: { count: number; time: number; done?: Promise<unknown> };
  #nextSave: ReturnType<typeof setTimeout> | undefined;
  #turnBegan = performance.now();

  constructor(problem: CheckedProblem, onCheckpoint: OptimizeControls["onCheckpoint"]) {
    [this.#problem, this.#onCheckpoint] = [problem, onCheckpoint];
    this.space = new Space(problem.parameters, problem.constraints);
    this.ledger = new Ledger(problem, this.space);
    this.evaluator = new Evaluator(problem.objective);
    this.#saved = { count: this.ledger.count, time: -Infinity };
  }

  /** The one that runs, as far as the evaluations show. */
  get algorithm(): SearchRecord["algorithm"] {
    const [{ algorithm, followsGradients }, { seen }] = [this.#problem, this.ledger];
    return followsGradients && algorithm === "ga" && suitsGradients({ seen, space: this.space }) ? "bfgs" : algorithm;
  }

  async search({ threads, report }: Kernels): Promise<{ stopped: SearchRecord["stopped"]; iterations: number }> {
    const { space, ledger, evaluator } = this;
    const { maxEvaluations: total, seed, target, resolution, model, population } = this.#problem;
    const search = rounds(this.#problem, {
      space,
      random: new Random(seed),
      seen: ledger.seen,
      resolution,
      model,
      population,
    });
    const enough = target === undefined ? -Infinity : (ledger.costsOf([target])[0] as number);
    report({ done: ledger.count, total, stage: this.algorithm });
    for (let step = search.next([]), idle = 0, iterations = 1; ; iterations++) {
      if (step.done) return { stopped: "converged", iterations };
      const batch = step.value.map((proposal) => space.settle(proposal));
      const { fresh, unknown } = ledger.plan(batch);
      const jobs = unknown.map((point) => {
        const design = space.design(point);
        return { point, design, stretches: space.stretches(design) };
      });
      await evaluator.run(jobs, threads, async (entry) => {
        ledger.receive(entry);
        report({ done: Math.min(ledger.count, total), total, stage: this.algorithm });
        await this.#saveSoon();
        await this.#giveWay();
      });
      await this.#giveWay();
      evaluator.throwIfStopped();
      const isEnough = ledger.enter(fresh).some((trial) => isFeasible(trial) && (trial.costs[0] as number) <= enough);
      idle = fresh.length > 0 ? 0 : idle + batch.length;
      if (isEnough) return { stopped: "target", iterations };
      if (ledger.rows.length === total) return { stopped: "maxEvaluations", iterations };
      if (idle > MOST_IDLE_PROPOSALS) return { stopped: "exhausted", iterations };
      step = search.next(batch.map((point) => ledger.trialAt(point)));
    }
  }

  checkpoint(): Checkpoint {
    return checkpointOf(this.#problem, this.ledger.entries());
  }

  /** Calls `onCheckpoint` if there is anything new, and never while its last call is under way. */
  async save(): Promise<void> {
    clearTimeout(this.#nextSave);
    this.#nextSave = undefined;
    const [{ count }, onCheckpoint] = [this.ledger, this.#onCheckpoint];
    if (onCheckpoint && count > this.#saved.count) {
      const done = Promise.resolve(this.#saved.done).then(() => onCheckpoint(this.checkpoint()));
      this.#saved = { count, time: performance.now(), done };
    }
    await this.#saved.done;
  }

  /** An evaluation that ends just after a checkpoint must not wait for the next to end, which may take hours. */
  async #saveSoon(): Promise<void> {
    const wait = this.#saved.time + CHECKPOINT_INTERVAL - performance.now();
    if (wait <= 0) return this.save();
    // A failure stays in `#saved.done`, and the next call of `save` throws it.
    if (this.#onCheckpoint) this.#nextSave ??= setTimeout(() => this.save().catch(() => {}), wait);
  }

  async #giveWay(): Promise<void> {
    if (performance.now() - this.#turnBegan < LONGEST_TURN) return;
    await new Promise((resume) => setTimeout(resume));
    this.#turnBegan = performance.now();
  }
}

/**
 * Seeks the design with the best value of `objective`, or with "nsga2" the front of several objectives.
 * An objective that returns `{ value, gradient }` gets a quasi-Newton method.
 * The outcome depends on the seed, but not on `threads`, which is how many designs are evaluated at a time.
 *
 * @example
 * const { best } = await optimize({
 *   parameters: { radius: { min: 10, max: 90 } },
 *   objective: async ({ radius }) => {
 *     const { efficiency } = await mie({ particles: [{ shape: "sphere", radius, material: "Au" }], wavelengths: [530] });
 *     return efficiency.absorption[0];
 *   },
 *   goal: "maximize",
 *   maxEvaluations: 40,
 * });
 *
 * @throws {OseenError} If every design fails: the code of the first one's error, or else `NOT_CONVERGED`.
 */
export function optimize<Name extends string>(
  problem: OptimizeProblem<Name>,
  controls?: OptimizeControls,
): Promise<Optimum<Name>>;
export function optimize<Name extends string>(
  problem: OptimizeProblem<Name, readonly number[]>,
  controls?: OptimizeControls,
): Promise<ParetoFront<Name>>;
export async function optimize(
  input: unknown,
  controls: OptimizeControls = {},
): Promise<SearchRecord<string, unknown>> {
  const problem = check(optimizeSchema, input);
  const { onCheckpoint, ...common } = check(controlsSchema, controls, ["controls"]);
  const run = new Run(problem, onCheckpoint);
  // At once, so that an evaluation that the abort cuts short is not recorded as a failure.
  const abort = (): void => run.evaluator.stop(controls.signal?.reason);
  try {
    return await solve(common, async (kernels) => {
      controls.signal?.addEventListener("abort", abort);
      const { stopped, iterations } = await run.search(kernels);
      const found = findings(problem, run.space, run.ledger, run.evaluator.causes);
      kernels.report({ done: problem.maxEvaluations, total: problem.maxEvaluations, stage: run.algorithm });
      const stats = { ...kernels.stats(), unknowns: run.space.size, iterations };
      return { ...found, algorithm: run.algorithm, stopped, checkpoint: run.checkpoint(), stats };
    });
  } finally {
    if (controls.signal instanceof AbortSignal) controls.signal.removeEventListener("abort", abort);
    run.evaluator.stop();
    await run.save();
  }
}
