import { describe, expect, test } from "vitest";
import { readDraft } from "../../dist/playground/draft.js";
import { schemaOf, withSolver } from "../../dist/playground/form/recast.js";
import { blankOf, formOf, formsOf, isMaterial, isMesh, itemsOf, shapeOf } from "../../dist/playground/form/shape.js";
import { solvers } from "../../dist/solvers/list.js";

const particles = [{ shape: "sphere", radius: 40, material: { file: "film.csv" } }];
const problem = { solver: "scatter", particles, wavelengths: [500] };

describe("a change of solver", () => {
  const examples = [{ solver: "diffract", description: "A pane", layers: [], wavelengths: [600] }];

  test("keeps the bodies and the settings that the new one takes", () => {
    const given = { ...problem, description: "Mine", light: { direction: [1, 0, 0] }, tolerance: 0.1 };
    expect(withSolver(given, "transient", examples)).toEqual({ ...problem, solver: "transient", description: "Mine" });
  });

  test("starts from an example if no body is left, and drops an example's description", () => {
    expect(withSolver(problem, "diffract", examples)).toEqual(examples[0]);
    expect(withSolver(examples[0], "solarCell", examples)).toEqual({
      solver: "solarCell",
      layers: [],
      wavelengths: [600],
    });
  });

  test("makes the problem the base of a search, and takes it out again", () => {
    const search = withSolver(problem, "optimize", examples);
    expect(search).toMatchObject({ solver: "optimize", base: problem });
    expect(withSolver(search, "mie", examples)).toEqual({ ...problem, solver: "mie" });
  });
});

test.each([
  ["scatter", "wavelengths", "list", { from: 400, to: 700, count: 5 }, [400, 700]],
  ["scatter", "wavelengths", "from, to, count", [400, 500, 700], { from: 400, to: 700 }],
  ["diffract", "period", "pair", 300, [300, 300]],
  ["diffract", "period", "value", [300, 200], 300],
  ["optimize", "objective", "list", "jsc", ["jsc"]],
  ["optimize", "objective", "list", undefined, [""]],
  ["optimize", "objective", "path, reduce, linear", [{ path: "jsc" }, "voc"], { path: "jsc" }],
])("%s's %s in the form %j keeps what it can of %j", (solver, key, name, former, wanted) => {
  const form = formsOf(shapeOf(schemaOf({ solver }).shape[key]).core).find((one) => one.name === name);
  expect(blankOf(form.core, former)).toEqual(wanted);
});

test("every form of every setting is still shown once it is chosen", () => {
  const shown = [];
  const visit = (schema, path) => {
    const { core: whole } = shapeOf(schema);
    if (isMaterial(whole) || isMesh(whole)) return;
    for (const { name, core } of formsOf(whole)) {
      if (formsOf(whole).length > 1) shown.push([path, name, formOf(whole, blankOf(core)).name]);
      const parts = core.shape ?? (core.valueType ? [core.valueType] : itemsOf(core));
      for (const [key, part] of Object.entries(parts)) visit(part, `${path}.${key}`);
    }
  };
  for (const [solver, { schemas }] of Object.entries(solvers)) for (const schema of schemas) visit(schema, solver);
  expect(shown).toContainEqual(["diffract.period", "value", "value"]);
  expect(shown.filter(([, chosen, name]) => chosen !== name)).toEqual([]);
});

test("a sweep is sent to the command", async () => {
  const text = JSON.stringify({ ...problem, vary: { medium: [1, 2] } });
  await expect(readDraft({ text, files: new Map() })).rejects.toThrow(/^vary .*oseen sweep/);
});
