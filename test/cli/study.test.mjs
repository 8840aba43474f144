import { parseHTML } from "linkedom";
import { diffract } from "oseen";
import { expect, test } from "vitest";
import { solvers } from "../../dist/solvers/list.js";
import { commandFolder } from "../support/command.mjs";
import { rejection } from "../support/failure.mjs";

/** A coating of index √n and a quarter wave thick reflects nothing: here 1.5 and 100 nm. */
const base = { solver: "diffract", layers: [{ thickness: 50, material: 2 }], below: 2.25, wavelengths: [600] };
const parameters = {
  thickness: { min: 20, max: 150, sets: "layers.0.thickness" },
  index: { min: 1.1, max: 2.2, sets: "layers[0].material" },
};
const study = { base, parameters, objective: "reflectance.0", maxEvaluations: 100 };
const solved = async (changes) => (await solvers.optimize.solve({ ...study, ...changes }, {})).result;

test("a file finds the quarter-wave coating, and shows the search and the best design", () => {
  const { run, read, write } = commandFolder();
  write("below.txt", "400 2.25 0\n800 2.25 0\n");
  const hostile = "=1+1<b>";
  const problem = {
    ...study,
    solver: "optimize",
    base: { ...base, description: "A coating", below: { file: "below.txt", unit: "nm" } },
    parameters: { [hostile]: parameters.thickness, index: parameters.index },
    final: { wavelengths: [500, 600, 700] },
  };
  const { status, stdout, stderr } = run(problem, "--out", ".");
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout).toMatch(
    /100 designs evaluated\.\nBest: =1\+1<b> = (100|99\.9)[\d.]*, index = 1\.(5|49)\d*, with reflectance\.0 = /,
  );
  const { best, solution } = JSON.parse(read("result.json"));
  expect(solution).toMatchObject({ wavelengths: [500, 600, 700], reflectance: { 1: best.value } });
  expect(JSON.parse(read("best.json"))).toMatchObject({
    solver: "diffract",
    layers: [{ thickness: best.parameters[hostile] }],
  });
  const rows = read("designs.csv").trimEnd().split("\n");
  expect([rows.length, rows[0]]).toEqual([101, `evaluation,"'${hostile}",index,reflectance.0,feasible,error`]);
  expect(read("progress.svg")).toMatch(/^<svg .*reflectance\.0.*best so far/s);
  expect(read("progress.svg")).not.toContain("NaN");
  expect(read("spectrum.svg")).toContain("p, best design");
});

test("--checkpoint resumes the same search, and refuses that of another base", async () => {
  const { run, read } = commandFolder();
  const resumed = (changes) =>
    run({ solver: "optimize", ...study, ...changes }, "--json", "--checkpoint", "c/saved.json");
  resumed({ maxEvaluations: 11 });
  expect(JSON.parse(read("c/saved.json")).checkpoint.entries).toHaveLength(11);
  expect(JSON.parse(resumed({ maxEvaluations: 30 }).stdout).history).toEqual(
    (await solved({ maxEvaluations: 30 })).history,
  );
  expect(resumed({ base: { ...base, below: 3 } })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/saved\.json: It was written for another base/),
  });
});

test("a checkpoint outlasts a new order of keys, and one of a newer format is left alone", () => {
  const { run, read, write } = commandFolder();
  const resumed = (changes) => run({ solver: "optimize", ...study, ...changes }, "--json", "--checkpoint", "c.json");
  resumed({ maxEvaluations: 5 });
  expect(resumed({ maxEvaluations: 6, base: Object.fromEntries(Object.entries(base).toReversed()) }).status).toBe(0);
  const saved = JSON.parse(read("c.json"));
  expect([saved.version, saved.checkpoint.entries.length]).toEqual([1, 6]);

  const newer = read(write("c.json", { ...saved, version: 2 }));
  expect(resumed({ maxEvaluations: 7 })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/c\.json: It is of version 2, but this oseen reads version 1\. Update oseen/),
  });
  expect(read("c.json")).toBe(newer);
});

test("an unusable --checkpoint is found before the search", () => {
  expect(commandFolder().run({ solver: "optimize", ...study }, "--checkpoint", "p.json/saved.json")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/--checkpoint lies in "p\.json", which cannot be used as a folder/),
  });
});

test("a parameter sets several paths, parameters add up at one, and a path may be reduced", async () => {
  const layers = [base.layers[0], { thickness: 1, material: 1.2 }];
  const { best } = await solved({
    base: { ...base, layers, wavelengths: [500, 700] },
    parameters: {
      a: {
        min: 1,
        max: 9,
        start: 4,
        sets: ["layers.0.thickness", { path: "layers.1.thickness", scale: 2, offset: 5 }],
      },
      b: { min: 1, max: 9, start: 7, sets: "layers[1].thickness" },
    },
    objective: { path: "reflectance.*", reduce: "mean" },
    maxEvaluations: 1,
  });
  const set = layers.map((layer, i) => ({ ...layer, thickness: [4, 20][i] }));
  const { reflectance } = await diffract({ layers: set, below: 2.25, wavelengths: [500, 700] });
  expect(best.value).toBe((reflectance[0] + reflectance[1]) / 2);
});

test("constraints may be linear in the parameters, or paths into the result", async () => {
  const constraints = [
    { linear: { thickness: 1, index: 100 }, max: 230 },
    { path: "transmittance.0", min: 0.9 },
  ];
  const { best, history, solution } = await solved({ objective: { linear: { thickness: 1 } }, constraints });
  expect(Math.max(...history.map(({ parameters: p }) => p.thickness + 100 * p.index))).toBeLessThanOrEqual(230);
  expect(best).toMatchObject({ feasible: true, value: best.parameters.thickness });
  expect(solution.transmittance[0]).toSatisfy((value) => value >= 0.9 && value < 0.901);
});

test("designs that missed their tolerance are counted across a resume", async () => {
  const rough = {
    ...study,
    base: {
      ...base,
      tolerance: 1e-12,
      layers: [
        { thickness: 50, material: 2 },
        { thickness: 1e9, material: 2 },
      ],
    },
  };
  const store = { save: (resume) => void Object.assign(store, { resume }) };
  for (const maxEvaluations of [3, 5]) {
    const { result } = await solvers.optimize.solve({ ...rough, maxEvaluations }, {}, { checkpoints: () => store });
    expect(result.warnings[0]).toMatch(`${maxEvaluations} of the designs missed their tolerance`);
  }
});

test("several objectives give a front, with its table and its plot", async () => {
  const solution = await solvers.optimize.solve(
    { ...study, objective: ["reflectance.0", { linear: { thickness: 1 } }] },
    {},
  );
  const [{ front }, [figure]] = [solution.result, await solution.figures()];
  const table = solution.files().find(({ name }) => name === "front.csv");
  expect(solution.summary()).toContain(`The front has ${front.length}`);
  expect(table.text().split("\n")[1]).toBe([...Object.values(front[0].parameters), ...front[0].value].join());
  expect(figure.name).toBe("front.svg");
  expect(figure.draw({ title: "t", document: parseHTML("<html>").document }).outerHTML).toMatch(
    /reflectance\.0.*>front</s,
  );
});

const setting = (sets) => ({ parameters: { thickness: { min: 1, max: 2, sets } } });

test.each([
  [{ base: { ...base, solver: "optimize" } }, /base\.solver is "optimize", but must be "scatter"/],
  [{ base: { ...base, tolerence: 1 } }, /Every design failed.*unknown key "tolerence"/],
  [setting("layers.0.thicknes"), /parameters\.thickness\.sets .* has no key "thicknes"\. Did you mean "thickness"/],
  [setting("layers.1.thickness"), /layers of base is a list\. Go on with an index from 0 to 0/],
  [setting("__proto__.x"), /base has no key "__proto__"/],
  [setting({ path: "below", scale: "2" }), /sets\.scale is "2".*without quotes/],
  [setting(undefined), /parameters\.thickness\.sets is missing/],
  [{ objective: "reflectence.0" }, /the result has no key "reflectence"\. Did you mean "reflectance"/],
  [{ objective: "reflectance" }, /reflectance of the result is a list/],
  [{ objective: "reflectance.*" }, /objective has "\*" in its path.*reduce/],
  [{ objective: { linear: { thicknes: 1 } } }, /"thicknes" in linear, which is no parameter\. Did you mean/],
  [{ goal: ["minimize", "maximize"] }, /goal has 2 items, but objective has 1/],
  [{ constraints: [{ path: "reflectance.0" }] }, /constraints\[0\] has neither min nor max/],
  [{ final: { tolerance: -1 } }, /final does not suit base: tolerance is -1/],
  [{ final: { layers: [] } }, /final\.layers is given, but the best design must keep/],
])("refuses %j", async (changes, message) => {
  const text = await rejection(solved(changes));
  expect(text).toMatch(message);
  expect(text).toContain("INVALID_INPUT");
});
