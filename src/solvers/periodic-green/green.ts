import { Resident } from "../../backend/resident.js";
import { readReply, solve } from "../../backend/solve.js";
import { check } from "../../check.js";
import { invalid, OseenError } from "../../errors.js";
import { isDoubles } from "../../numerics/arrays.js";
import type { Controls, Result } from "../../results.js";
import { show } from "../../wording.js";
import {
  type DyadicOptions,
  dyadicOptionsSchema,
  type EvaluateOptions,
  evaluateOptionsSchema,
  greenSchema,
  type PeriodicGreenProblem,
} from "./schema.js";

/** What a plan chose, and how far its results can be trusted. */
export interface GreenPlan {
  /** Ewald's E, an inverse length. It is null for a direct sum, and for the published scheme. */
  split: number | null;
  /** The most sources and harmonics that a point near the lattice takes. Both are 0 for the published scheme. */
  spatialTerms: number;
  spectralTerms: number;
  /** From this distance from the lattice on, the plain spectral sum is used alone. */
  farHeight: number | null;
  /** The factor by which rounding errors of the inputs are amplified in the central cell. */
  condition: number;
  /** The error there, relative to the size of the function around a point. */
  errorEstimate: number;
  /** About how much memory the plan and its table take. */
  bytes: number;
}

/** Complex numbers as `re, im`, point by point. */
export interface GreenValues {
  /** 2 numbers a point. */
  value: Float64Array;
  /** 6 numbers a point. */
  gradient?: Float64Array;
  /** 18 numbers a point, by rows. */
  hessian?: Float64Array;
}

/** x, y and z of each observer, measured from the source at the origin. */
export type Points = Float64Array | readonly number[];

/** A planned Green's function. Its methods run on the calling thread. */
export interface PeriodicGreen extends Result {
  plan: GreenPlan;
  /**
   * The function, and its derivatives with respect to the observer.
   *
   * @throws {OseenError} `INVALID_INPUT` for a point on a source.
   */
  evaluate(points: Points, options: EvaluateOptions & { derivatives: 2 }): Required<GreenValues>;
  evaluate(points: Points, options: EvaluateOptions & { derivatives: 1 }): GreenValues & { gradient: Float64Array };
  evaluate(points: Points, options?: EvaluateOptions): GreenValues;
  /** The electric dyadic Green's function (I + ∇∇/k²) G: 18 numbers a point, by rows. */
  dyadic(points: Points, options?: DyadicOptions): Float64Array;
  /** Frees the plan now. Otherwise that happens when it is garbage collected. */
  dispose(): void;
}

/** Numbers for each point in the value, the gradient and the Hessian. */
const WIDTHS = [2, 6, 18] as const;
const NONE = new Float64Array(0);
/** A batch and its results exist twice on WebAssembly, which addresses 4 GiB. */
const MOST_BATCH_BYTES = 2 ** 30;
const TABLE_STEPS = 100;

/**
 * Plans the Green's function of a phased lattice of sources, G(r) = Σ exp(−j k_t·a) g(|r − a|), where
 * (∇² + k²) g = −δ. Lengths are in any one unit.
 *
 * @example
 * const green = await periodicGreen({ lattice: { kind: "point-chain", period: 1 }, k: 9, bloch: 0.5 });
 * green.evaluate([0.2, 0, 0.1], { derivatives: 1 }); // { value, gradient }
 *
 * @throws {OseenError} `WOOD_ANOMALY` if a harmonic grazes the lattice, where G is infinite.
 */
export async function periodicGreen(input: PeriodicGreenProblem, controls: Controls = {}): Promise<PeriodicGreen> {
  const {
    table: range,
    bloch: [x, y, z = 0],
    blochImag: [xImag, yImag, zImag = 0],
    ...checked
  } = check(greenSchema, input);
  const wave = { bloch: [x, y], blochImag: [xImag, yImag], blochZ: [z, zImag] } satisfies Record<
    string,
    [number, number]
  >;
  return solve(controls, async (kernels) => {
    const problem = { ...checked, ...wave, memoryLimit: kernels.memoryLimit };
    let done = 0;
    const report = (steps: number): void => {
      done = Math.max(done, steps);
      kernels.report({ done, total: TABLE_STEPS, stage: range ? "table" : "plan" });
    };
    const onProgress = (fraction: number): void => report(Math.floor(fraction * (TABLE_STEPS - 1)));
    const table = range && (await kernels.call("green.table", { problem, range }, { onProgress }));
    const resident = await Resident.open(
      kernels,
      "Green",
      { problem, table },
      { maker: "periodicGreen", weigh: ({ bytes }) => bytes },
    );
    report(TABLE_STEPS);
    const { warnings, ...plan } = resident.description;
    const stats = { ...kernels.stats(), unknowns: 0, iterations: 0 };
    return { plan, warnings, stats, ...methods(resident, Math.min(kernels.memoryLimit, MOST_BATCH_BYTES)) };
  });
}

function methods(resident: Resident<"Green">, mostBytes: number) {
  function run(input: Points, derivatives: number, regular: boolean, isDyadic: boolean): GreenValues {
    const points = checkPoints(input);
    const count = points.length / 3;
    const bytes = 8 * count * WIDTHS.slice(0, derivatives + 1).reduce((sum: number, width) => sum + width, 3);
    if (bytes > mostBytes) {
      const most = Math.floor((count * mostBytes) / bytes);
      const fault = `points holds ${count} points, but one call with these derivatives takes at most ${most}.`;
      throw new OseenError("TOO_LARGE", `${fault} Pass them in several batches.`);
    }
    const room = (order: 0 | 1 | 2) => (order <= derivatives ? new Float64Array(WIDTHS[order] * count) : NONE);
    const [value, gradient, hessian] = [room(0), room(1), room(2)];
    const failure =
      count > 0 && resident.use((plan) => plan.evaluate(points, regular, isDyadic, value, gradient, hessian));
    if (failure) readReply(failure);
    return derivatives === 0 ? { value } : derivatives === 1 ? { value, gradient } : { value, gradient, hessian };
  }
  return {
    evaluate(points: Points, options: EvaluateOptions = {}) {
      const { derivatives, regular } = check(evaluateOptionsSchema, options, ["options"]);
      return run(points, derivatives, regular, false);
    },
    dyadic: (points: Points, options: DyadicOptions = {}) =>
      run(points, 2, check(dyadicOptionsSchema, options, ["options"]).regular, true).hessian,
    dispose: () => resident.free(),
  } as Pick<PeriodicGreen, "evaluate" | "dyadic" | "dispose">;
}

/** A schema would copy the batch, and take longer over a point than the sums do. */
function checkPoints(points: Points): Float64Array {
  const isTyped = isDoubles(points);
  if (!isTyped && !(Array.isArray(points) && points.every((number) => typeof number === "number"))) {
    const allowed = "a Float64Array or a flat list of numbers: x, y and z of each point in turn";
    throw invalid(`points is ${show(points)}, but must be ${allowed}.`);
  }
  if (points.length % 3 !== 0) {
    const fault = `points holds ${points.length} numbers, which is not a multiple of 3.`;
    throw invalid(`${fault} Give x, y and z for every point, also beside line sources.`);
  }
  return isTyped ? points : Float64Array.from(points);
}
