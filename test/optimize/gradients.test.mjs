// The quasi-Newton method, on functions and on problems that have a gradient.
import { optimize } from "oseen";
import { expect, test } from "vitest";
import { solvers } from "../../dist/solvers/list.js";
import { rejection } from "../support/failure.mjs";

const names = Array.from({ length: 10 }, (_, i) => `x${i}`);
const parameters = Object.fromEntries(names.map((name) => [name, { min: -2, max: 2 }]));

function rosenbrock(design) {
  const [x, slopes] = [names.map((name) => design[name]), names.map(() => 0)];
  let value = 0;
  for (let i = 0; i + 1 < x.length; i++) {
    const gap = x[i + 1] - x[i] ** 2;
    value += 100 * gap ** 2 + (1 - x[i]) ** 2;
    slopes[i] -= 400 * gap * x[i] + 2 * (1 - x[i]);
    slopes[i + 1] += 200 * gap;
  }
  return { value, gradient: Object.fromEntries(names.map((name, i) => [name, slopes[i]])) };
}
const valley = { parameters, objective: rosenbrock };

test("an objective with a gradient reaches the best of the genetic algorithm with a tenth of its designs", async () => {
  const genetic = await optimize({ ...valley, algorithm: "ga", maxEvaluations: 1000 });
  const found = await optimize({ ...valley, maxEvaluations: 100 });
  expect([genetic.algorithm, found.algorithm]).toEqual(["ga", "bfgs"]);
  expect(found.best.value).toBeLessThan(genetic.best.value);
  expect((await optimize({ ...valley, algorithm: "bfgs", restart: false })).best.value).toBeLessThan(1e-8);
});

test("a gradient changes no other algorithm", async () => {
  const plain = await optimize({ parameters, objective: (design) => rosenbrock(design).value, maxEvaluations: 60 });
  expect((await optimize({ ...valley, algorithm: "ga", maxEvaluations: 60 })).history).toEqual(plain.history);
});

test("it keeps to bounds and constraints, on a log scale and toward a maximum", async () => {
  const { best, stopped, history } = await optimize({
    parameters: {
      a: { min: 1e-3, max: 1e3, scale: "log" },
      b: { min: 0, max: 1 },
      c: { min: 0, max: 5 },
      d: { min: 0, max: 5 },
    },
    objective: ({ a, b, c, d }) => ({
      value: Math.log(a) - a / 0.2 + b - (c - 3) ** 2 - (d - 3) ** 2,
      gradient: { a: 1 / a - 5, b: 1, c: 6 - 2 * c, d: 6 - 2 * d },
    }),
    constraints: [({ c, d }) => c + 2 * d - 4],
    goal: "maximize",
    algorithm: "bfgs",
    restart: false,
  });
  expect(stopped).toBe("converged");
  for (const [name, value] of Object.entries({ a: 0.2, b: 1, c: 2, d: 1 }))
    expect(best.parameters[name]).toBeCloseTo(value, 3);
  expect(history.length).toBeLessThan(60);
});

test("it steps back from designs that fail", async () => {
  const objective = ({ x }) => ({ value: x > 0.52 ? Number.NaN : (x - 0.5) ** 2, gradient: { x: 2 * x - 1 } });
  const { best, failures } = await optimize({
    parameters: { x: { min: 0, max: 1, start: 0.45 } },
    objective,
    algorithm: "bfgs",
    restart: false,
  });
  expect(failures).toBeGreaterThan(0);
  expect(best.parameters.x).toBeCloseTo(0.5, 6);
});

test.each([undefined, "bfgs"])(
  "a run with the algorithm %s resumes exactly, and repeats no design",
  async (algorithm) => {
    let calls = 0;
    const problem = { parameters, algorithm, objective: (design) => ++calls && rosenbrock(design) };
    const whole = await optimize({ ...problem, maxEvaluations: 250 });
    for (const maxEvaluations of [3, 40, 170]) {
      const resume = JSON.parse(JSON.stringify((await optimize({ ...problem, maxEvaluations })).checkpoint));
      calls = 0;
      expect((await optimize({ ...problem, maxEvaluations: 250, resume })).history).toEqual(whole.history);
      expect(calls).toBe(250 - maxEvaluations);
    }
  },
);

test.each([
  [{ objective: () => 1 }, 'no gradient, which "bfgs" needs'],
  [
    { objective: () => ({ value: 1, gradient: { y: 1 } }) },
    "It must have a number for each parameter, and no other key: x.",
  ],
  [
    { objective: () => ({ value: 1, gradient: { x: 1 }, constraints: [0] }) },
    '"bfgs" takes only those of the key constraints',
  ],
  [{ parameters: { x: { min: 0, max: 9, integer: true } } }, "x takes whole numbers"],
])("misuse %# is refused", async (change, message) => {
  const problem = { parameters: { x: { min: 0, max: 1 } }, objective: () => 1, algorithm: "bfgs", ...change };
  expect(await rejection(optimize(problem))).toContain(message);
});

const coating = {
  base: { solver: "diffract", layers: [{ thickness: 50, material: 1.2 }], below: 2.25, wavelengths: [600] },
  parameters: {
    half: { min: 20, max: 70, sets: { path: "layers[0].thickness", scale: 2 } },
    index: { min: 1.1, max: 2, sets: "layers.0.material" },
  },
  objective: { path: "reflectance.*", reduce: "max" },
  restart: false,
};
const study = async (change) => (await solvers.optimize.solve({ ...coating, ...change }, {})).result;

test("a study follows the gradient of its base when either asks for it", async () => {
  for (const change of [{ algorithm: "bfgs" }, { base: { ...coating.base, gradient: ["below"] } }]) {
    const { algorithm, best, evaluations } = await study(change);
    expect(algorithm).toBe("bfgs");
    expect(evaluations).toBeLessThan(30);
    expect(best.parameters.index).toBeCloseTo(1.5, 4);
    expect(best.parameters.half).toBeCloseTo(50, 2);
  }
  expect((await study({ maxEvaluations: 5 })).algorithm).toBe("ga");
});

test("a study that has no derivatives to follow says why", async () => {
  const limited = { algorithm: "bfgs", constraints: [{ path: "transmittance.0", min: 0.5 }] };
  expect(await rejection(study(limited))).toContain('algorithm is "bfgs", but a constraint has a path');
  expect(await rejection(study({ algorithm: "bfgs", objective: "stats.seconds" }))).toContain(
    '"bfgs" needs its derivative',
  );
});
