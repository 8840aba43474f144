import { describe, expect, test } from "vitest";
import { particleSchema } from "../../dist/geometry/particle.js";
import { withoutStaleDescription } from "../../dist/playground/description.js";
import { FormMemory, reshaped } from "../../dist/playground/form/reshape.js";
import { formsOf } from "../../dist/playground/form/shape.js";
import { UndoHistory } from "../../dist/playground/history.js";
import { inclusionSchema } from "../../dist/solvers/diffract/schema.js";
import { particleSchema as wireSchema } from "../../dist/solvers/scatter/planar/schema.js";

const particleForms = [particleSchema, wireSchema].flatMap(formsOf);
const formNamed = (shape) => particleForms.find(({ name }) => name === shape).core;

describe("a change of shape", () => {
  test.each([
    ["particles", particleForms],
    ["inclusions", formsOf(inclusionSchema)],
  ])("among %s always gives a valid body of the same size and material", (_, forms) => {
    const sphere = forms.find(({ name }) => name === "sphere").core;
    const ball = { shape: "sphere", radius: 40, material: "Au" };
    for (const first of forms) {
      for (const second of forms) {
        const body = reshaped(reshaped(ball, sphere, first.core), first.core, second.core);
        expect(second.core.safeParse(body).error, `${first.name} to ${second.name}`).toBeUndefined();
        expect(reshaped(body, second.core, sphere)).toEqual(ball);
      }
    }
  });

  test("keeps what is half typed or names a file", () => {
    const coatings = [{ thickness: 5, material: { file: "film.csv" } }, { material: "Au" }];
    const rod = reshaped({ shape: "sphere", radius: "4,500", coatings }, formNamed("sphere"), formNamed("rod"));
    expect(rod).toMatchObject({ radius: "4,500", coatings });
  });

  test("and back brings the former values, with the edits made since", () => {
    const memory = new FormMemory();
    const change = (body, shape) => {
      const [before, after] = [formNamed(body.shape), formNamed(shape)];
      return memory.change(body, before, after, (earlier) => reshaped(body, before, after, earlier));
    };
    const box = { shape: "box", size: [60, 40, 20], rounding: 3, material: "Ag", center: [1, 2, 3] };
    expect(change(change(change(box, "circle"), "rod"), "box")).toEqual(box);
    const { center: _, ...sphere } = change(box, "sphere");
    expect(change({ ...sphere, material: "Au" }, "box")).toEqual({ ...box, material: "Au", center: undefined });
  });
});

test("an example's description goes once the problem differs, and the user's own stays", () => {
  const example = { solver: "mie", description: "Glass", medium: 1.5, wavelengths: { from: 1, to: 2 } };
  const described = (data) => withoutStaleDescription(data, [example]).description;
  expect(described({ version: 1, ...example, wavelengths: { to: 2, from: 1 } })).toBe("Glass");
  expect(described({ ...example, medium: 1 })).toBeUndefined();
  expect(described({ ...example, medium: 1, description: "Air" })).toBe("Air");
});

describe("the history", () => {
  function historyOf(...steps) {
    const history = new UndoHistory();
    for (const [text, control] of steps) history.record({ text, files: new Map() }, control, control !== undefined);
    return history;
  }
  const undoAll = (history) => (history.canUndo ? [history.undo().draft.text, ...undoAll(history)] : []);

  test("makes one step of the keystrokes in a control, and none of those that are taken back", () => {
    const history = historyOf(["a"], ["b", "x"], ["bc", "x"], ["d", "y"], ["e", "x"], ["d", "x"], ["f"], ["f"]);
    expect(undoAll(history)).toEqual(["d", "bc", "a"]);
  });

  test("forgets what was undone once there is a new change, which is a step of its own", () => {
    const history = historyOf(["a"], ["b", "x"], ["c", "y"]);
    history.undo();
    history.record({ text: "d", files: new Map() }, "x", true);
    expect(history.redo()).toBeUndefined();
    expect(undoAll(history)).toEqual(["b", "a"]);
  });

  test("keeps the last 200 steps", () => {
    const texts = undoAll(historyOf(...Array.from({ length: 300 }, (_, i) => [String(i)])));
    expect([texts.length, texts.at(-1)]).toEqual([200, "99"]);
  });
});
