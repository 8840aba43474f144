import { createRequire } from "node:module";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { solvers } from "../dist/solvers/list.js";
import { examples } from "./support/examples.mjs";
import { sphere } from "./support/spectra.mjs";

const require = createRequire(import.meta.url);

// Strict mode refuses a schema with an unknown or a misplaced keyword.
const ajv = new Ajv({ strict: true, allowUnionTypes: true, inlineRefs: false, code: { optimize: false } });

/** The places at which the schema of that name finds fault. */
function faults(name, data) {
  const validate = ajv.compile(require(`oseen/schemas/${name}.json`));
  return validate(data) ? [] : validate.errors.map(({ instancePath }) => instancePath);
}

const silver = { solver: "scatter", ...sphere(40, "Ag") };
const study = {
  solver: "optimize",
  base: silver,
  parameters: { radius: { min: 10, max: 90, sets: "particles.0.radius" } },
  objective: "extinction.0",
};
const triangle = { tag: 1, kind: "triangle", region: 0, nodes: [0, 1, 2] };
const mesh = {
  dimension: 2,
  nodes: [0, 0, 0, 9, 0, 0, 0, 9, 0],
  cells: [triangle],
  regions: [{ name: "a", groups: [] }],
};
const meshed = { solver: "scatter", regions: { a: "Au" }, wavelengths: [500] };

test.each(Object.keys(solvers))("%s has a schema, which an empty problem fails", (name) => {
  expect(faults(name, {})).toContain("");
});

describe("the schemas of the file and of its solver", () => {
  test.each([
    ...Object.entries(examples),
    ["a reference to the schema", { $schema: "./problem.json", version: 1, ...silver }],
    ["a sweep", { ...silver, vary: { "particles.0.radius": { from: 20, to: 40, count: 3 }, medium: [1, "SiO2"] } }],
    ["a material in a file", { ...silver, medium: { file: "water.csv", unit: "nm" } }],
    ["a mesh in a file", { ...meshed, mesh: { file: "a.msh", unit: "nm" } }],
    ["a mesh in full", { ...meshed, mesh }],
    ["a study", study],
    [
      "a sweep in steps",
      { ...silver, vary: { medium: [1, "SiO2"], "particles.0.radius": { from: 20, to: 60, step: 10 } } },
    ],
  ])("accept %s", (_, file) => {
    expect(faults("problem", file)).toEqual([]);
    expect(faults(file.solver, file)).toEqual([]);
  });

  const { thunderstorm: storm, "periodic-green": green, "pulse-on-sphere": pulse } = examples;
  const cell = { solver: "solarCell", layers: [{ thickness: 300, material: "aSi" }], absorber: 0 };
  const particle = (changes) => ({ ...silver, particles: [{ ...silver.particles[0], ...changes }] });
  test.each([
    ["a misspelt key", { ...silver, tolerence: 1e-3 }, ""],
    ["no wavelengths", { ...silver, wavelengths: undefined }, ""],
    ["a later version", { ...silver, version: 2 }, "/version"],
    ["a negative radius", particle({ radius: -1 }), "/particles/0/radius"],
    ["an unknown material", particle({ material: "Unobtainium" }), "/particles/0/material"],
    ["gain", particle({ material: { n: 1.5, k: -1 } }), "/particles/0/material/k"],
    ["a centre of one number", particle({ center: [0] }), "/particles/0/center"],
    ["a mesh file without its unit", { ...meshed, mesh: { file: "a.msh" } }, "/mesh"],
    ["text among a mesh's nodes", { ...meshed, mesh: { ...mesh, nodes: ["0"] } }, "/mesh/nodes/0"],
    ["no band", cell, ""],
    ["a band without its end", { ...cell, wavelengths: { from: 300 } }, "/wavelengths"],
    ["a sweep over nothing", { ...silver, vary: { medium: [] } }, "/vary/medium"],
    ["a number in quotes", { ...storm, height: "70000" }, "/height"],
    ["an odd number of samples", { ...green, map: { samples: 7 } }, "/map/samples"],
    ["an unknown scheme", { ...pulse, scheme: "fast" }, "/scheme"],
    ["a fault in a study's base", { ...study, base: particle({ radius: "big" }) }, "/base/particles/0/radius"],
  ])("refuse %s", (_, file, place) => {
    expect(faults("problem", file)).toContain(place);
    expect(faults(file.solver, file)).toContain(place);
  });
});

test("a file must name a known solver, and a solver's schema takes no other's name", () => {
  const { solver: _, ...argument } = silver;
  expect(faults("scatter", argument)).toEqual([]);
  expect(faults("problem", argument)).toContain("");
  expect(faults("problem", { ...silver, solver: "scater" })).toContain("/solver");
  expect(faults("mie", silver)).toContain("/solver");
});

test("an editor is given defaults and descriptions", () => {
  const { tolerance, layers } = require("oseen/schemas/diffract.json").properties;
  expect(tolerance).toMatchObject({ default: 1e-3, description: expect.stringContaining("incident power") });
  expect(layers.items.required).toEqual(["thickness", "material"]);
  expect(require("oseen/schemas/periodicGreen.json").properties.bloch.default).toEqual([0, 0]);
});
