import { readMaterial } from "oseen";
import { describe, expect, test } from "vitest";
import { schemas } from "../../dist/jobs/schemas.js";
import { readDraft } from "../../dist/playground/draft.js";
import { schemaOf, withSolver } from "../../dist/playground/form/recast.js";
import { blankOf, formOf, formsOf, isMaterial, isMesh, itemsOf, shapeOf } from "../../dist/playground/form/shape.js";
import { takeFile } from "../../dist/playground/intake.js";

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
  for (const [solver, own] of Object.entries(schemas)) for (const schema of own) visit(schema, solver);
  expect(shown).toContainEqual(["diffract.period", "value", "value"]);
  expect(shown.filter(([, chosen, name]) => chosen !== name)).toEqual([]);
});

describe("a dropped file", () => {
  const take = (name, content, files = new Map()) =>
    takeFile({ text: JSON.stringify(problem), files }, new File([content], name));

  test.each([
    ["cube.geo", "Point(1) = {0, 0, 0};", /Mesh it there/],
    ["notes.txt", "Ask about the film", /no rows of numbers/],
    ["film.csv", "wavelength,n,k\n400,2,0\n500,-,0\n600,2,0\n", /Line 3/],
  ])("%s is no material, and is not kept", async (name, content, pattern) => {
    const files = new Map();
    await expect(take(name, content, files)).rejects.toThrow(pattern);
    expect(files.size).toBe(0);
  });

  test("is a material although it speaks of a solver", async () => {
    const text =
      "COMMENTS: Fitted by a solver\nDATA:\n  - type: tabulated nk\n    data: |\n      0.4 2 0\n      0.8 2 0\n";
    expect((await take("fit.yml", text)).notice).toMatch(/is now particles\[0\]\.material/);
  });

  test("that is a damaged problem comes as it is, to be mended", async () => {
    const text = '{ "solver": "mie", "particles": [ }';
    expect((await take("p.json", text)).text).toBe(text);
  });
});

describe("the place of a dropped material", () => {
  const table = (n) => `wavelength (nm),n\n300,${n}\n900,${n}\n`;
  const stack = (...materials) => ({
    solver: "diffract",
    layers: materials.map((material) => ({ thickness: 10, material })),
    wavelengths: [500],
  });
  /** Gives the problem after each of the drops, which are [content, target]. All the files are named data.csv. */
  async function dropped(problem, ...drops) {
    const draft = { text: JSON.stringify(problem), files: new Map() };
    for (const [content, target] of drops)
      draft.text = (await takeFile(draft, new File([content], "data.csv"), { target })).text;
    return { draft, data: JSON.parse(draft.text) };
  }
  const [first, second] = [{ file: "data.csv" }, { file: "data (2).csv" }];
  const layer = (i, key = "material") => ["layers", i, key];

  test.each([
    ["the body around the field that it falls on", stack("Au", 2), layer(1, "thickness"), stack("Au", first)],
    ["an empty field, if it falls on none", stack("Au", undefined), undefined, stack("Au", first)],
    [
      "a half-space of a search's base",
      { base: stack("Au") },
      ["base", "below"],
      { base: { ...stack("Au"), below: first } },
    ],
    ["an emptied region", { regions: { a: "Au" } }, ["regions", "b"], { regions: { a: "Au", b: first } }],
  ])("is %s", async (_, problem, target, wanted) => {
    expect((await dropped(problem, [table(2), target])).data).toEqual(wanted);
  });

  test("is a second field too, if the same file falls on that", async () => {
    const { data } = await dropped(stack("Au", "Ag"), [table(2), layer(0)], [table(2), layer(1)]);
    expect(data).toEqual(stack(first, first));
  });

  test("is none, if it falls on no field and has the name of one in use", async () => {
    const { data, draft } = await dropped(stack("Au", "Ag"), [table(2)], [table(3)]);
    expect([data, [...draft.files.keys()]]).toEqual([stack(first, "Ag"), [first.file, second.file]]);
  });

  test.each([3, 2])(
    "must be shown for each of two files that differ only in their folders (n = 2 and %d)",
    async (n) => {
      const problem = stack({ file: "a/data.csv" }, { file: "b/data.csv" });
      const { draft } = await dropped(problem, [table(2)]);
      await expect(readDraft(draft)).rejects.toThrow(/cannot tell from "a\/data.csv".*its own field/);
      const mended = await dropped(problem, [table(2), layer(0)], [table(n), layer(1)]);
      const { layers } = (await readDraft(mended.draft)).problem;
      expect(layers.map(({ material }) => material)).toEqual([2, n].map((index) => readMaterial(table(index))));
    },
  );
});

test("a sweep is sent to the command", async () => {
  const text = JSON.stringify({ ...problem, vary: { medium: [1, 2] } });
  await expect(readDraft({ text, files: new Map() })).rejects.toThrow(/^vary .*oseen sweep/);
});
