import { setTimeout as sleep } from "node:timers/promises";
import { mie, optimize } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { bowl, outcome, rugged, square } from "../support/searches.mjs";

const stored = (checkpoint) => JSON.parse(JSON.stringify(checkpoint));
const failing = (design) => (design.x > 4 ? Number.NaN : rugged(design));

describe.each([
  ["ga", { algorithm: "ga" }],
  ["pso with a polish", { algorithm: "pso", polish: { after: 20 } }],
  ["pattern", { algorithm: "pattern" }],
  ["nsga2", { algorithm: "nsga2", objective: (design) => [failing(design), design.y] }],
])("%s", (_, settings) => {
  const constraints = [({ x, y }) => x + y - 3];
  const problem = { parameters: square, objective: failing, constraints, seed: 5, maxEvaluations: 70, ...settings };

  test("gives one outcome whatever the threads and the order of finishing, and another for another seed", async () => {
    let [running, most] = [0, 0];
    const objective = async (design) => {
      most = Math.max(most, ++running);
      await sleep(running % 3);
      running--;
      return problem.objective(design);
    };
    const alone = await optimize(problem, { threads: 1 });
    expect(outcome(await optimize({ ...problem, objective }, { threads: 3 }))).toEqual(outcome(alone));
    expect(most).toBe(3);
    expect((await optimize({ ...problem, seed: 6 })).history).not.toEqual(alone.history);
  });

  test("resumes exactly from within a batch, and evaluates nothing again", async () => {
    const { checkpoint } = await optimize({ ...problem, maxEvaluations: 23 });
    let calls = 0;
    const objective = (design) => ++calls && problem.objective(design);
    const resumed = await optimize({ ...problem, objective, resume: stored(checkpoint) });
    expect(outcome(resumed)).toEqual(outcome(await optimize(problem)));
    expect(calls).toBe(70 - 23);
  });
});

const problem = { parameters: square, objective: rugged, maxEvaluations: 60 };

test("an abort stops the evaluations under way, and the last checkpoint has those that had finished", async () => {
  const [controller, reason, checkpoints] = [new AbortController(), new Error("enough"), []];
  let calls = 0;
  const objective = async (design, { signal }) => {
    const call = ++calls;
    if (call === 13) controller.abort(reason);
    if (call === 10 || call === 13) await sleep(1e5, undefined, { signal });
    return rugged(design);
  };
  const controls = { signal: controller.signal, threads: 2, onCheckpoint: (saved) => checkpoints.push(stored(saved)) };
  await expect(optimize({ ...problem, population: 20, objective }, controls)).rejects.toBe(reason);
  expect(checkpoints.map(({ entries }) => entries.length)).toEqual([expect.toBeOneOf([1, 2]), 11]);
  const whole = { ...problem, population: 20 };
  expect(outcome(await optimize({ ...whole, resume: checkpoints.at(-1) }))).toEqual(outcome(await optimize(whole)));
  expect(calls).toBe(13);
});

test("an evaluation that ends just after a checkpoint is saved while the next is still under way", async () => {
  const controller = new AbortController();
  let calls = 0;
  const objective = (design, { signal }) => (++calls < 3 ? rugged(design) : sleep(1e4, 0, { signal }));
  const onCheckpoint = ({ entries }) => entries.length > 1 && controller.abort(entries.length);
  const controls = { signal: controller.signal, threads: 1, onCheckpoint };
  await expect(optimize({ ...problem, objective }, controls)).rejects.toBe(2);
});

test("a quick objective leaves the event loop free for a timer", async () => {
  const run = optimize({ ...problem, maxEvaluations: 1e6 }, { signal: AbortSignal.timeout(50) });
  await expect(run).rejects.toMatchObject({ name: "TimeoutError" });
});

test("progress counts the evaluations, and an error in a callback ends the run", async () => {
  const reports = [];
  await optimize(problem, { onProgress: ({ done, total }) => reports.push(`${done}/${total}`) });
  expect([...new Set(reports)]).toEqual(Array.from({ length: 61 }, (_, done) => `${done}/60`));
  const full = new Error("disk full");
  for (const name of ["onProgress", "onCheckpoint"]) {
    const callback = () => {
      throw full;
    };
    await expect(optimize(problem, { [name]: callback })).rejects.toBe(full);
  }
});

test("if every design fails, the first cause is thrown with its code", async () => {
  const objective = ({ x }, controls) =>
    mie({ particles: [{ shape: "sphere", radius: 10 + x, material: "Au" }], wavelengths: [0.5] }, controls);
  expect(await rejection(optimize({ ...problem, objective }))).toMatch(
    /MATERIAL_RANGE.*Every design failed, 60 in all\. The first was \{ x: 0, y: 0 \}: wavelengths\[0\] is 0\.5/,
  );
  expect(await rejection(optimize({ ...problem, objective: () => Infinity }))).toMatch(/NOT_CONVERGED.*Infinity/);
});

const withX = (x) => ({ parameters: { ...square, x } });

test.each([
  [{ parameters: {} }, /parameters is empty/],
  [withX({ min: 2, max: 2 }), /parameters\.x\.max is 2, but must be greater than min/],
  [withX({ min: 0.5, max: 3, integer: true }), /parameters\.x\.min is 0\.5.*whole number/],
  [withX({ min: 0, max: 3, scale: "log" }), /parameters\.x\.min is 0.*log scale/],
  [withX({ min: 0, max: 3, start: 4 }), /parameters\.x\.start is 4, but must be from 0 to 3/],
  [{ objective: undefined }, /objective is missing\. It must be a function/],
  [{ objective: () => {} }, /objective returned undefined for \{ x: 0, y: 0 \}/],
  [{ objective: () => ({ value: 1, constraint: [1] }) }, /objective returned \{ value: 1, constraint: /],
  [{ objective: () => [1, 2] }, /returned 2 values, but "ga" takes one\. Use algorithm: "nsga2"/],
  [{ algorithm: "nsga2" }, /returned one value, but "nsga2" takes a list/],
  [{ goal: ["minimize", "maximize"], objective: () => [1, 2, 3] }, /3 values, but goal has 2/],
  [{ objective: ({ x }) => ({ value: x, constraints: x ? [x] : [] }) }, /Return as many for every design/],
  [{ algorithm: "pattern", polish: true }, /polish is given, but follows only "ga" or "pso"/],
  [{ goal: "maximise" }, /Did you mean "maximize"/],
  [{ maxEvaluation: 5 }, /Did you mean "maxEvaluations"/],
  [{ constraints: [({ x }) => x > 0] }, /constraints\[0\] returned (true|false).*at most 0/],
  [{ constraints: [() => 1] }, /No design was found that meets the constraints/],
  [{ resume: {} }, /resume\.version is missing/],
  [{ resume: { version: 2 } }, /resume\.version is 2, but this oseen resumes checkpoints of version 1/],
])("refuses %o", async (changes, message) => {
  const text = await rejection(optimize({ ...problem, ...changes }));
  expect(text).toMatch(message);
  expect(text).toContain("INVALID_INPUT");
});

test.each([
  [{ seed: 2 }, /another problem: seed is 2, but was 1/],
  [withX({ min: -5, max: 6 }), /parameters\.x\.max is 6, but was 5/],
  [{ parameters: { y: square.y, x: square.x } }, /the list of parameters is "y, x", but was "x, y"/],
  [{ constraints: [({ x }) => x - 1] }, /a constraint or the checkpoint was changed/],
  [{ maxEvaluations: 10 }, /maxEvaluations is 10, but resume already holds 30/],
])("a checkpoint does not fit %o", async (changes, message) => {
  const first = { ...problem, objective: bowl, constraints: [({ x }) => x - 4] };
  const { checkpoint } = await optimize({ ...first, maxEvaluations: 30 });
  expect(await rejection(optimize({ ...first, ...changes, resume: checkpoint }))).toMatch(message);
});
