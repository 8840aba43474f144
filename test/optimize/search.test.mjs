import { optimize } from "oseen";
import { describe, expect, test } from "vitest";
import { ALGORITHMS, bowl, rugged, square } from "../support/searches.mjs";

const near = (values, digits) =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, digits)]));

describe.each(ALGORITHMS)("%s", (algorithm) => {
  const run = (problem) => optimize({ parameters: square, algorithm, maxEvaluations: 400, ...problem });

  test("finds the deepest of a hundred valleys, and stops at the target", async () => {
    const { best, stopped, evaluations } = await run({ objective: rugged, maxEvaluations: 3000, target: 1e-6 });
    expect(best.parameters).toEqual(near({ x: 1.3, y: -2.1 }, 3));
    expect(stopped).toBe("target");
    expect(evaluations).toBeLessThan(3000);
  });

  test("converges without the model too", async () => {
    const { best } = await run({ objective: bowl, model: false, maxEvaluations: 1000 });
    expect(best.value).toBeLessThan(1e-5);
  });

  test("climbs a peak in 60 evaluations", async () => {
    const objective = ({ x, y }) => 1 / (1 + bowl({ x, y }) + (x - 1.3) * (y + 2.1));
    const { best, history } = await run({ objective, goal: "maximize", maxEvaluations: 60 });
    expect(best.value).toBeGreaterThan(0.99);
    expect(best.value).toBe(Math.max(...history.map(({ value }) => value)));
  });

  test("follows a curved constraint, and never evaluates beyond it", async () => {
    const outside = ({ x, y }) => x * x + y * y - 4;
    const { best, history } = await run({ objective: ({ x, y }) => 3 * x + 4 * y, constraints: [outside] });
    expect(best.value).toBeCloseTo(-10, 4);
    expect(Math.max(...history.map(({ parameters }) => outside(parameters)))).toBeLessThanOrEqual(0);
  });

  test("meets a constraint that the objective returns", async () => {
    const { best } = await run({ objective: ({ x, y }) => ({ value: x * x + y * y, constraints: [5 - x - 2 * y] }) });
    expect(best).toMatchObject({ value: expect.closeTo(5, 3), feasible: true, parameters: near({ x: 1, y: 2 }, 1) });
  });

  test("mixes whole numbers, a log scale and an optimum on a bound", async () => {
    const parameters = {
      count: { min: -3, max: 40, integer: true },
      rate: { min: 1e-9, max: 1, scale: "log" },
      size: { min: 0.1, max: 0.7 },
    };
    const objective = ({ count, rate, size }) => (count - 7.3) ** 2 + Math.log10(rate / 2e-7) ** 2 - size;
    const { best, history } = await run({ parameters, objective });
    expect(best.parameters).toEqual({ count: 7, rate: expect.closeTo(2e-7, 8), size: 0.7 });
    expect(history.filter(({ parameters }) => !Number.isInteger(parameters.count))).toEqual([]);
  });

  test("evaluates each of few designs once, and then ends", async () => {
    const parameters = { x: { min: 0, max: 2, integer: true }, y: { min: -3, max: 0, integer: true } };
    const asked = [];
    const result = await run({ parameters, objective: (design) => asked.push(design) && bowl(design) });
    expect(result).toMatchObject({ stopped: "exhausted", evaluations: 12, best: { parameters: { x: 1, y: -2 } } });
    expect(asked).toHaveLength(12);
  });

  test("works round designs that fail, and reports them", async () => {
    const objective = (design) => {
      if (design.x < 0.5) throw new Error("no mesh");
      return design.y > 1 ? Number.NaN : bowl(design);
    };
    const { best, failures, history, warnings } = await run({ objective });
    expect(best.value).toBeLessThan(1e-8);
    expect(history.filter(({ value }) => value === null)).toHaveLength(failures);
    expect(warnings).toEqual([`${failures} of 400 designs failed. The first was { x: 0, y: 0 }: no mesh`]);
  });

  test("begins at the given start, and without restarts ends when it has converged", async () => {
    const parameters = { ...square, x: { min: -5, max: 5, start: 0.1 } };
    const result = await run({ parameters, objective: bowl, restart: false, maxEvaluations: 5000 });
    expect(result.history[0].parameters).toEqual({ x: 0.1, y: 0 });
    expect(result).toMatchObject({ stopped: "converged", best: { value: expect.closeTo(0, 10) } });
  });
});

test.each(["ga", "pso"])("a polish gives %s the last digits", async (algorithm) => {
  const problem = { parameters: square, objective: bowl, algorithm, model: false, maxEvaluations: 100 };
  const [plain, polished] = await Promise.all([optimize(problem), optimize({ ...problem, polish: { after: 30 } })]);
  expect(polished.history.slice(0, 30)).toEqual(plain.history.slice(0, 30));
  expect(polished.best.value).toBeLessThan(1e-6 * plain.best.value);
});

test("if no design is feasible, the nearest is returned with a warning", async () => {
  const objective = ({ x }) => ({ value: x, constraints: [7 - x] });
  const { best, warnings } = await optimize({ parameters: square, objective, maxEvaluations: 200 });
  expect(best).toMatchObject({ feasible: false, constraints: [2] });
  expect(warnings).toEqual([expect.stringContaining("the nearest misses by 2")]);
});

describe("nsga2", () => {
  test("covers a front evenly, with a goal for each objective and a constraint", async () => {
    // The best designs lie on the x axis from 0 to 2, of which the constraint leaves those from 0.5 on.
    const { front } = await optimize({
      parameters: square,
      objective: ({ x, y }) => ({ value: [Math.hypot(x, y), -((x - 2) ** 2 + y * y)], constraints: [0.5 - x] }),
      goal: ["minimize", "maximize"],
      frontSize: 20,
    });
    expect(front).toHaveLength(20);
    for (const [i, { value, feasible }] of front.entries()) {
      expect(feasible).toBe(true);
      expect(value[0] + Math.sqrt(-value[1])).toBeLessThan(2.05);
      expect(value[0] - (front[i - 1]?.value[0] ?? 0.4)).toSatisfy((gap) => gap > 0 && gap < 0.2);
    }
    expect(front.at(-1).value[0]).toBeCloseTo(2, 1);
  });

  test("returns just the evaluated designs that none beats in three objectives", async () => {
    const objective = ({ x, y }) => [bowl({ x, y }), Math.round(x), Math.abs(y)];
    const problem = { parameters: square, objective, algorithm: "nsga2", maxEvaluations: 200, frontSize: 200 };
    const { front, history } = await optimize(problem);
    const beats = (a, b) => a.every((v, k) => v <= b[k]) && a.some((v, k) => v < b[k]);
    const unbeaten = history.filter(({ value }) => !history.some((other) => beats(other.value, value)));
    expect(front).toEqual(unbeaten.toSorted((a, b) => a.value[0] - b.value[0]));
  });
});
