import { readMaterial } from "oseen";
import { describe, expect, test } from "vitest";
import { readDraft } from "../../dist/playground/draft.js";
import { readFiles, withContents } from "../../dist/playground/files/intake.js";

const table = (value, heading = "n") => `wavelength (nm),${heading}\n300,${value}\n900,${value}\n`;
const stack = (...materials) => ({
  solver: "diffract",
  layers: materials.map((material) => ({ thickness: 10, material })),
  wavelengths: [500],
});
const layer = (i, key = "material") => ["layers", i, key];

/** The draft after these drops. Each is its files by name, and the path that they fall on. */
async function draftAfter(problem, ...drops) {
  let draft = { text: JSON.stringify(problem), files: new Map() };
  for (const [files, target] of drops) {
    const contents = await readFiles(Object.entries(files).map(([name, content]) => new File([content], name)));
    draft = withContents(draft, contents, target);
  }
  return draft;
}
const problemAfter = async (...given) => JSON.parse((await draftAfter(...given)).text);

describe("a dropped file", () => {
  test.each([
    ["cube.geo", "Point(1) = {0, 0, 0};", /Mesh it there/],
    ["notes.txt", "Ask about the film", /no rows of numbers/],
    ["film.csv", "wavelength,n,k\n400,2,0\n500,two,0\n600,2,0\n", /Line 3/],
  ])("%s is no material, and is not kept", async (name, content, pattern) => {
    const { text, files, notices } = await draftAfter(stack("Au"), [{ [name]: content }]);
    expect([text, files.size, notices]).toEqual([JSON.stringify(stack("Au")), 0, [expect.stringMatching(pattern)]]);
  });

  test("is a material although it speaks of a solver", async () => {
    const text =
      "COMMENTS: Fitted by a solver\nDATA:\n  - type: tabulated nk\n    data: |\n      0.4 2 0\n      0.8 2 0\n";
    expect(await problemAfter(stack("Au"), [{ "fit.yml": text }])).toEqual(stack({ file: "fit.yml" }));
  });

  test("that is a damaged problem comes as it is, to be mended", async () => {
    const text = '{ "solver": "mie", "particles": [ }';
    expect((await draftAfter(stack("Au"), [{ "p.json": text }])).text).toBe(text);
  });
});

describe("the place of a dropped material", () => {
  const data = (n) => ({ "data.csv": table(n) });
  const [first, second] = [{ file: "data.csv" }, { file: "data (2).csv" }];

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
    expect(await problemAfter(problem, [data(2), target])).toEqual(wanted);
  });

  test("is a second field too, if the same file falls on that", async () => {
    expect(await problemAfter(stack("Au", "Ag"), [data(2), layer(0)], [data(2), layer(1)])).toEqual(
      stack(first, first),
    );
  });

  test("is none, if it falls on no field and has the name of one in use", async () => {
    const { text, files } = await draftAfter(stack("Au", "Ag"), [data(2)], [data(3)]);
    expect([JSON.parse(text), [...files.keys()]]).toEqual([stack(first, "Ag"), [first.file, second.file]]);
  });

  test("is none, if it is the second of one drop", async () => {
    const { text, files } = await draftAfter(stack("Au", "Ag"), [{ ...data(2), "other.csv": table(3) }, layer(1)]);
    expect([JSON.parse(text), files.size]).toEqual([stack("Au", first), 2]);
  });

  test.each([3, 2])(
    "must be shown for each of two files that differ only in their folders (n = 2 and %d)",
    async (n) => {
      const problem = stack({ file: "a/data.csv" }, { file: "b/data.csv" });
      await expect(readDraft(await draftAfter(problem, [data(2)]))).rejects.toThrow(
        /cannot tell from "a\/data.csv".*its own field/,
      );
      const { layers } = (await readDraft(await draftAfter(problem, [data(2), layer(0)], [data(n), layer(1)]))).problem;
      expect(layers.map(({ material }) => material)).toEqual([2, n].map((index) => readMaterial(table(index))));
    },
  );
});

describe("files of n and of k", () => {
  const [n, k] = [{ "Si_n.txt": "300 2\n900 2\n" }, { "Si_k.txt": "300 0.1\n900 0.1\n" }];
  const pair = { file: { n: "Si_n.txt", k: "Si_k.txt" } };

  test.each([
    ["together", [{ ...k, ...n }]],
    ["n first", [n], [k]],
    ["k first", [k], [n]],
    ["k first, on a field that holds another file", [{ "old.csv": table(3) }], [k, layer(0)], [n, layer(0)]],
  ])("make one material when they are dropped %s", async (_, ...drops) => {
    expect(await problemAfter(stack("Au", "Ag"), ...drops)).toEqual(stack(pair, "Ag"));
  });

  test("are told by their headings, whatever their names", async () => {
    const files = { "a.csv": table(0.1, "k"), "b.csv": table(2) };
    expect(await problemAfter(stack("Au"), [files])).toEqual(stack({ file: { n: "b.csv", k: "a.csv" } }));
  });

  test("of two materials are paired by their names", async () => {
    const files = { ...n, "Ge_n.txt": "300 4\n900 4\n", "Ge_k.txt": "300 1\n900 1\n", ...k };
    const germanium = { file: { n: "Ge_n.txt", k: "Ge_k.txt" } };
    expect(await problemAfter(stack(undefined, undefined), [files])).toEqual(stack(pair, germanium));
  });

  test("that a problem names are read into it", async () => {
    const problem = stack({ file: { n: "data/Si_n.txt", k: "data/Si_k.txt" }, unit: "nm" });
    const { layers } = (
      await readDraft(await draftAfter(stack("Au"), [{ ...n, ...k, "p.json": JSON.stringify(problem) }]))
    ).problem;
    expect(layers[0].material).toEqual(readMaterial({ n: n["Si_n.txt"], k: k["Si_k.txt"] }, { unit: "nm" }));
  });

  test("k alone is never taken for n", async () => {
    const { text, notices } = await draftAfter(stack("Au"), [k, layer(0)]);
    expect([JSON.parse(text), notices]).toEqual([stack("Au"), [expect.stringMatching(/k alone.*file of n/)]]);
  });

  test.each([
    ["Si 300 K.txt", "300 2\n900 2\n"],
    ["high-k.txt", "300 2 0.1\n900 2 0.1\n"],
    ["high-k.csv", table(2)],
  ])("%s is no file of k", async (file, content) => {
    expect(await problemAfter(stack("Au"), [{ [file]: content }])).toEqual(stack({ file }));
  });
});
