/**
 * From a tolerance to a cell size.
 *
 * Two grids cannot bound the error: near a resonance, part of it falls so slowly that they agree while both are some
 * percent off. So the spectrum of a run is compared with that of `scatter`, which solves the same linear problem and has its own
 * estimate. The difference counts the grid, the fit of the materials and the cut-off alike.
 */
import { OseenError } from "../../errors.js";
import { greatest } from "../../numerics/lists.js";
import type { Controls } from "../../results.js";
import { type Powers, quantitiesOf, type ScatterResult } from "../scatter/quantities.js";
import { scatter } from "../scatter/scatter.js";
import type { Transient } from "./result.js";
import type { CheckedProblem } from "./schema.js";

/** The tolerance of `scatter` over that of the run. */
const REFERENCE_SHARE = 0.05;
/** The order at which the error is expected to fall with the cell size. */
const ORDER = 1.5;
/** The least and the most by which one grid is finer than the last. */
const STEP = { least: 1.2, most: 2 };
/** Unknowns times steps. A run of this size takes about a minute on the addon. */
const MOST_WORK = 6e10;

/** Runs the problem on cells that are so many times finer than the usual ones. */
export type RunAt = (fineness: number) => Promise<Transient>;

async function referenceOf(problem: CheckedProblem, tolerance: number, controls: Controls): Promise<ScatterResult> {
  const { particles, medium, source, wavelengths = [] } = problem;
  const common = { particles, medium, wavelengths, tolerance: REFERENCE_SHARE * tolerance };
  try {
    return source.kind === "dipole"
      ? await scatter({ ...common, light: { position: source.position, orientation: source.orientation } }, controls)
      : await scatter(
          { ...common, light: { direction: source.direction, polarization: source.polarization } },
          controls,
        );
  } catch (cause) {
    if (!(cause instanceof OseenError)) throw cause;
    const fault = `tolerance needs the spectrum of scatter, which failed: ${cause.message}`;
    throw new OseenError(cause.code, `${fault} Or leave tolerance out, and compare two values of cellSize.`, { cause });
  }
}

/** In the measure of `scatter`: the worst of the three powers, each against at least 1 % of the total. */
function errorsOf(run: Transient, reference: ScatterResult): number[] {
  const [own, exact] = [quantitiesOf(run as Powers), quantitiesOf(reference)];
  return reference.errorEstimate.map((uncertainty, i) => {
    const floor = Math.max((exact.total.values[i] as number) / 100, Number.MIN_VALUE);
    const distances = (["absorbed", "radiated", "total"] as const).map((key) => {
      const [value, wanted] = [own[key].values[i], exact[key].values[i]] as [number, number];
      return Math.abs(value - wanted) / Math.max(wanted, floor);
    });
    return (1 + Math.max(...distances)) * (1 + uncertainty) - 1;
  });
}

/** Refines the grid until the spectrum meets the tolerance, and returns the most accurate run. */
export async function runToTolerance(
  problem: CheckedProblem,
  tolerance: number,
  runAt: RunAt,
  controls: Controls,
): Promise<Transient> {
  const start = performance.now();
  let fineness = problem.cellSize ? 1 : 0.75;
  let run = await runAt(fineness);
  const reference = await referenceOf(problem, tolerance, controls);
  const worstOf = (one: Transient): number => greatest(errorsOf(one, reference));
  let [best, obstacle] = [run, problem.cellSize ? "Leave cellSize out, so that the tolerance can choose it." : ""];
  if (greatest(reference.errorEstimate) > tolerance / 2) {
    obstacle = `The spectrum of scatter, with which it is compared, is itself uncertain. ${reference.warnings[0] ?? ""}`;
  }
  while (worstOf(run) > tolerance && !obstacle) {
    const affordable = (MOST_WORK / (run.stats.unknowns * run.stats.iterations)) ** 0.25;
    if (affordable < STEP.least) {
      obstacle = "A finer grid would take minutes: give it as cellSize. For a spectrum alone, use scatter.";
      break;
    }
    const wanted = (worstOf(run) / (0.8 * tolerance)) ** (1 / ORDER);
    fineness *= Math.min(Math.max(wanted, STEP.least), STEP.most, affordable);
    try {
      run = await runAt(fineness);
    } catch (cause) {
      if (!(cause instanceof OseenError && cause.code === "TOO_LARGE")) throw cause;
      obstacle = `A finer grid is too large: ${cause.message}`;
    }
    if (worstOf(run) < worstOf(best)) best = run;
  }
  const converged = worstOf(best) <= tolerance;
  const missed = `The tolerance ${tolerance} is missed: the largest error estimate is ${worstOf(best).toExponential(1)}.`;
  return {
    ...best,
    errorEstimate: errorsOf(best, reference),
    converged,
    warnings: converged ? best.warnings : [`${missed} ${obstacle}`.trimEnd(), ...best.warnings],
    stats: { ...best.stats, seconds: (performance.now() - start) / 1000 },
  };
}
