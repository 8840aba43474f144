// optimize beside pymoo: the median result over seeds, for the same number of evaluations. Both use their defaults.
import { optimize } from "oseen";
import { measure, ONE_THREAD, peerPython, printTable } from "./support.mjs";
import { frontDistance, shifted, shiftedValue, ZDT, zdtValues } from "./test-functions.mjs";

const SEEDS = Array.from({ length: 11 }, (_, i) => i + 1);
const [BUDGETS, FRONT_BUDGETS] = [
  [60, 500, 3000],
  [100, 2000, 10000],
];
/** A smaller value counts as this one: the problem is solved. */
const SOLVED = 1e-8;
/**
 * Name, parameters, bound, and whether the axes are turned.
 * @type {[string, number, number, boolean][]}
 */
const PROBLEMS = [
  ["sphere", 10, 5, false],
  ["ellipsoid", 5, 5, true],
  ["rosenbrock", 2, 5, false],
  ["rosenbrock", 8, 5, false],
  ["schwefel 2.22", 6, 10, false],
  ["rastrigin", 2, 5, false],
  ["rastrigin", 10, 5, false],
  ["rastrigin", 4, 5, true],
  ["ackley", 8, 32, true],
  ["griewank", 5, 600, false],
  ["levy", 20, 10, false],
];
const python = peerPython();

/** @type {(algorithm: string, problems: object[], budgets: number[]) => any[][]} */
const pymoo = (algorithm, problems, budgets) =>
  measure(python, "bench/peers/pymoo_search.py", { algorithm, problems, budgets }, ONE_THREAD).runs;
/** @type {(size: number, min: number, max: number) => Record<string, { min: number, max: number }>} */
const box = (size, min, max) => Object.fromEntries(Array.from({ length: size }, (_, i) => [`x${i}`, { min, max }]));

const tally = { better: 0, equal: 0, worse: 0 };

/**
 * A row of medians. Each contestant has a list of runs, and each run a result per budget.
 * @type {(problem: string, budgets: number[], own: number[][], peer: number[][]) => Record<string, string>}
 */
function rowOf(problem, budgets, own, peer) {
  const cells = budgets.map((budget, k) => {
    const [a = 0, b = 0] = [own, peer].map((runs) => {
      const sorted = runs.map((run) => Math.max(SOLVED, run[k] ?? Number.NaN)).sort((x, y) => x - y);
      return Number(sorted[runs.length >> 1]?.toPrecision(3));
    });
    tally[a < b ? "better" : a === b ? "equal" : "worse"]++;
    return [`${budget} evaluations`, `${a.toExponential(2)} / ${b.toExponential(2)}${a <= b ? "" : " (worse)"}`];
  });
  return { problem, ...Object.fromEntries(cells) };
}

for (const algorithm of /** @type {const} */ (["ga", "pso", "pattern"])) {
  const rows = [];
  for (const [name, size, bound, isRotated] of PROBLEMS) {
    const problems = SEEDS.map((seed) => shifted(name, size, bound, isRotated, seed));
    const own = [];
    for (const problem of problems) {
      const { history } = await optimize({
        parameters: box(size, -bound, bound),
        objective: (design) => shiftedValue(problem, Object.values(design)),
        algorithm,
        seed: problem.seed,
        maxEvaluations: Math.max(...BUDGETS),
      });
      own.push(BUDGETS.map((budget) => Math.min(...history.slice(0, budget).map(({ value }) => value ?? Infinity))));
    }
    rows.push(
      rowOf(`${name}, ${size}${isRotated ? ", rotated" : ""}`, BUDGETS, own, pymoo(algorithm, problems, BUDGETS)),
    );
  }
  printTable(`${algorithm}: the median best value of ${SEEDS.length} seeds, oseen / pymoo`, rows);
}

const rows = [];
for (const [name, problem] of Object.entries(ZDT)) {
  const own = [];
  for (const seed of SEEDS) {
    const distances = [];
    for (const maxEvaluations of FRONT_BUDGETS) {
      const { front } = await optimize({
        parameters: box(problem.size, 0, 1),
        objective: (design) => zdtValues(problem, Object.values(design)),
        algorithm: "nsga2",
        seed,
        maxEvaluations,
      });
      distances.push(
        frontDistance(
          problem,
          front.map(({ value }) => value),
        ),
      );
    }
    own.push(distances);
  }
  const runs = pymoo(
    "nsga2",
    SEEDS.map((seed) => ({ name, size: problem.size, seed })),
    FRONT_BUDGETS,
  );
  const peer = runs.map((fronts) => fronts.map((front) => frontDistance(problem, front)));
  rows.push(rowOf(`${name}, ${problem.size}`, FRONT_BUDGETS, own, peer));
}
printTable("nsga2: the median distance of the true front from at most 100 designs, oseen / pymoo", rows);
console.log(
  `\noseen's median is better in ${tally.better} cells, equal in ${tally.equal} and worse in ${tally.worse}.`,
);
