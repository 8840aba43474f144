import { controlsSchema } from "../../backend/solve.js";
import { check } from "../../check.js";
import { invalid } from "../../errors.js";
import { greatest, sum } from "../../numerics/lists.js";
import type { Controls } from "../../results.js";
import { rounded } from "../../wording.js";
import { distance, dot, plus, type Vector } from "../optimize/algebra.js";
import { Random } from "../optimize/random.js";
import { descend, type LeastSquares, type Minimum } from "./least-squares.js";
import { checkAngle, type Prediction } from "./model.js";
import { type Residual, residualOf, weigh } from "./residual.js";
import { type Fit, type FittedNumber, misfitWarning, unfixedWarnings } from "./result.js";
import { type CheckedProblem, type FitProblem, fitSchema } from "./schema.js";
import { Trials } from "./trials.js";
import { memoryOf, spreadOf } from "./uncertainty.js";

/** For an exact model and for any other: the starts that are tried per parameter, and those that are followed. */
const [SAMPLES, DESCENTS] = [
  { exact: 100, costly: 2 },
  { exact: 6, costly: 1 },
];
/** An uncertainty above this share of its range leaves a parameter open. */
const WIDEST = 0.3;
/** A second minimum is as good as the first within this χ², and is another one beyond so many uncertainties. */
const [AS_GOOD, APART] = [9, 6];
/** Beyond these the residual is no noise: the correlation of its neighbours, and χ² per degree of freedom. */
const [MOST_MEMORY, MOST_CHI_SQUARED] = [0.6, 4];

const rootMeanSquare = (values: Vector): number => Math.sqrt(dot(values, values) / values.length);

/** One fit: its trials, and the weights of its rows. */
class Fitting {
  readonly problem: CheckedProblem;
  readonly trials: Trials;
  /** For each series. Those that are not given are at first the size of the data, and later that of the residual. */
  errors: Vector[];
  readonly freedom: number;

  constructor(problem: CheckedProblem, controls: Controls) {
    [this.problem, this.trials] = [problem, new Trials(problem, controls)];
    const { rows, space } = this.trials;
    const sizeOf = ({ quantity, values }: (typeof rows.series)[number]): number =>
      ({ psi: 30, delta: 90 })[quantity as string] ?? (rootMeanSquare(values) || 1);
    const isStated = rows.series.every(({ errors }) => errors);
    this.errors = rows.series.map((one) => (isStated && one.errors) || this.#even(sizeOf(one)));
    const linear = Number(problem.scale) + (problem.baseline ? 1 + Number(problem.baseline === "linear") : 0);
    const [count, unknowns] = [rows.wavelengths.length * rows.series.length, space.size + linear * rows.series.length];
    this.freedom = count - unknowns;
    if (this.freedom >= Number(!isStated)) return;
    const remedy = this.freedom === 0 ? "Give data.errors, or more rows" : "Give more rows, or vary less";
    throw invalid(
      `data has ${count} values in the band, which cannot fix ${unknowns} numbers and their errors. ${remedy}.`,
    );
  }

  #even(error: number): Vector {
    return this.trials.rows.wavelengths.map(() => error);
  }

  residual({ values }: Prediction): Residual {
    return residualOf(this.problem, this.trials.rows, values, this.errors);
  }

  readonly leastSquares: LeastSquares = {
    residual: (point) => this.trials.at(point).then((found) => found && this.residual(found).weighted),
    neighbours: (point, axis) => this.trials.neighbours(point, axis),
  };

  /** Gives each series without errors the scatter that it has about the model at a point. */
  async reweigh(point: Vector): Promise<void> {
    const [{ series }, { curves }] = [this.trials.rows, this.residual((await this.trials.at(point)) as Prediction)];
    const correction = Math.sqrt((series.length * this.trials.rows.wavelengths.length) / this.freedom);
    this.errors = series.map(({ values, errors }, i) => {
      const scatter = correction * rootMeanSquare(plus(values, -1, curves[i] as Vector));
      return errors ?? this.#even(Math.max(scatter, 1e-9 * rootMeanSquare(values)) || 1);
    });
  }

  /** The minima that the best starts lead to, from the least on. */
  async minima(): Promise<Minimum[]> {
    const { trials, leastSquares } = this;
    const kind = trials.isExact ? "exact" : "costly";
    const points = [
      trials.start,
      ...trials.space.sample(this.problem.samples ?? SAMPLES[kind] * trials.space.size, new Random(1)),
    ];
    const starts: [Vector, number][] = [];
    for (const point of points) {
      const residual = await leastSquares.residual(point);
      if (residual) starts.push([point, dot(residual, residual)]);
    }
    const found: Minimum[] = [];
    for (const [point] of starts.sort((a, b) => a[1] - b[1]).slice(0, DESCENTS[kind]))
      found.push(await descend(leastSquares, point));
    const [best] = found.sort((a, b) => a.cost - b.cost) as [Minimum];
    if (trials.rows.series.every(({ errors }) => errors)) return found;
    await this.reweigh(best.point);
    const again: Minimum[] = [];
    for (const { point } of found) again.push(await descend(leastSquares, point));
    await this.reweigh((again.sort((a, b) => a.cost - b.cost)[0] as Minimum).point);
    return again;
  }

  /** The weighted derivatives of all rows by each parameter in its own unit, and then by each linear term. */
  async columns(point: Vector, { factors, terms }: Residual): Promise<Vector[]> {
    const { trials, errors } = this;
    const joined = (of: (series: number) => Vector): Vector => errors.flatMap((own, i) => weigh(of(i), own));
    const byParameter = async (name: string, axis: number): Promise<Vector> => {
      const tried = await Promise.all(
        [...trials.neighbours(point, axis), point].map(async (at) => ({ at, found: await trials.at(at) })),
      );
      const [first, second = first] = tried.flatMap(({ at, found }) =>
        found ? { values: found.values, x: trials.space.design(at)[name] as number } : [],
      );
      const step = (first?.x as number) - (second?.x as number) || 1;
      return joined((i) =>
        plus(first?.values[i] as Vector, -1, second?.values[i] as Vector).map(
          (it) => (it * (factors[i] as number)) / step,
        ),
      );
    };
    const own = await Promise.all(Object.keys(this.problem.parameters).map(byParameter));
    return [...own, ...terms.map(({ series, column }) => joined((i) => (i === series ? column : column.map(() => 0))))];
  }
}

/** What the search itself leaves in doubt. `deviations` are in the unit box. */
function searchWarnings(
  { trials: { space } }: Fitting,
  minima: Minimum[],
  variance: number,
  deviations: Vector,
): string[] {
  const [{ point, cost, isSettled }, ...others] = minima as [Minimum, ...Minimum[]];
  const written = (at: Vector): string[] =>
    Object.entries(space.design(at)).map(([name, value]) => `${name} = ${rounded(value, 4)}`);
  const inUnits = (at: Vector): Vector => at.map((x, i) => x / (deviations[i] as number));
  const rival = others.find(
    (one) => one.cost - cost < AS_GOOD * variance && distance(inUnits(one.point), inUnits(point)) > APART,
  );
  const atBounds = written(point).filter(
    (_, i) => (point[i] === 0 || point[i] === 1) && (deviations[i] as number) < Infinity,
  );
  return [
    ...(isSettled ? [] : ["The fit has not settled. Start nearer to the answer, or vary fewer numbers."]),
    ...(rival
      ? [
          `The data cannot tell this fit from another, with ${written(rival.point).join(", ")}. Narrow the ranges, or measure more.`,
        ]
      : []),
    ...atBounds.map(
      (text) =>
        `The fit ends at a bound, with ${text}, where its uncertainty is one-sided. Widen that range if it may lie beyond.`,
    ),
  ];
}

/** `fit` for a problem that has passed its schema. */
export async function fitChecked(problem: CheckedProblem, controls: Controls): Promise<Fit> {
  const began = performance.now();
  checkAngle(problem);
  const fitting = new Fitting(problem, check(controlsSchema, controls, ["controls"]) as Controls);
  const { trials, freedom } = fitting;
  const { rows, space } = trials;
  await trials.begin();
  const minima = await fitting.minima();
  const { point, isSettled } = minima[0] as Minimum;
  const best = (await trials.at(point)) as Prediction;
  const residual = fitting.residual(best);
  const { weighted, factors, terms, curves } = residual;

  const bounds = fitting.errors.flatMap((own, i) => {
    // No model is taken to be better than this, so that round-off cannot fix a number.
    const floor = 1e-8 * greatest((best.values[i] as Vector).map(Math.abs));
    return weigh(
      (best.errors[i] as Vector).map((error) => Math.max(error, floor) * Math.abs(factors[i] as number)),
      own,
    );
  });
  const [reduced, isStated] = [
    dot(weighted, weighted) / Math.max(1, freedom),
    rows.series.every(({ errors }) => errors),
  ];
  const memory = memoryOf(weighted);
  const variance = (Math.max(1, reduced) * (1 + memory)) / (1 - memory);
  const { deviations, shifts, isDependent, correlations } = spreadOf(
    await fitting.columns(point, residual),
    variance,
    bounds,
  );

  const design = space.design(point);
  const values = [...Object.entries(design), ...terms.map(({ name, value }): [string, number] => [name, value])];
  const shares = space.stretches(design).map((stretch, i) => (deviations[i] as number) / stretch);
  const isOpen = values.map((_, i) => (isDependent[i] as boolean) || !((shares[i] ?? 0) <= WIDEST));
  const numberOf = (value: number, i: number): FittedNumber =>
    isOpen[i]
      ? { value, uncertainty: null, solverError: null }
      : { value, uncertainty: deviations[i] as number, solverError: shifts[i] as number };
  const named = <Item>(of: (index: number, value: number) => Item): Record<string, Item> =>
    Object.fromEntries(values.map(([name, value], i) => [name, of(i, value)]));
  const found = {
    parameters: named((i, value) => numberOf(value, i)),
    correlations: named((i) => named((j) => correlations[i]?.[j] as number)),
  };

  const isMisfit =
    dot(weighted, weighted) > dot(bounds, bounds) &&
    (memory > MOST_MEMORY || (isStated && freedom > 2 && reduced > MOST_CHI_SQUARED));
  const doubts = searchWarnings(
    fitting,
    minima,
    variance,
    shares.map((share, i) => (isOpen[i] ? Infinity : share)),
  );
  const curveOf = ({ quantity, values: data }: (typeof rows.series)[number], i: number) => [
    quantity,
    { data, fit: curves[i], residual: plus(data, -1, curves[i] as Vector), errors: fitting.errors[i] },
  ];
  const stats = best.results.map((result) => result.stats);
  trials.finish();
  return {
    ...found,
    wavelengths: rows.wavelengths,
    ...(rows.theta && { theta: rows.theta }),
    curves: Object.fromEntries(rows.series.map(curveOf)),
    ...(isStated && freedom > 0 && { reducedChiSquared: reduced }),
    evaluations: trials.count,
    converged: isSettled && !isOpen.includes(true) && best.results.every(({ converged }) => converged),
    warnings: [
      ...unfixedWarnings(found),
      ...(isMisfit ? [misfitWarning(memory, memory > MOST_MEMORY ? undefined : reduced)] : []),
      ...doubts,
      ...new Set([...(problem.data.notes ?? []), ...best.results.flatMap(({ warnings }) => warnings)]),
    ],
    stats: {
      backend: stats[0]?.backend ?? "native",
      unknowns: greatest(stats.map(({ unknowns }) => unknowns)),
      iterations: sum(stats.map(({ iterations }) => iterations)),
      seconds: (performance.now() - began) / 1000,
    },
  };
}

/**
 * Finds the numbers of a model of `scatter`, `mie` or `diffract` that reproduce a measured spectrum best, by least squares,
 * with their uncertainties and correlations.
 *
 * @example
 * const { parameters } = await fit({
 *   base: { solver: "diffract", layers: [{ thickness: 100, material: "SiO2" }], below: "Si", light: { theta: 70 } },
 *   data: readSpectrum(bytes),
 *   parameters: { thickness: { min: 0, max: 500, sets: "layers.0.thickness" } },
 * });
 *
 * @throws {OseenError} `INVALID_INPUT` if the model does not give what was measured, and the errors of its solver at the start.
 */
export async function fit(problem: FitProblem, controls: Controls = {}): Promise<Fit> {
  return fitChecked(check(fitSchema, problem), controls);
}
