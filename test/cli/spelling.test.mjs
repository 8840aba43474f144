import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { parseData } from "../../dist/jobs/problem-file.js";
import { decodeText } from "../../dist/text/decode.js";
import { commandFolder } from "../support/command.mjs";
import { examples } from "../support/examples.mjs";

const read = (content, format) => parseData(decodeText(content), format);

/** The same data with its keys and its values changed. What the user names or writes freely is left alone. */
function rewritten(value, changeKey, changeValue, owner) {
  if (["description", "sets", "objective", "$schema"].includes(owner)) return value;
  if (Array.isArray(value)) return value.map((item) => rewritten(item, changeKey, changeValue, owner));
  if (typeof value !== "object") return changeValue(value);
  const isOwn = (key) => owner === "parameters" || owner === "linear" || key === "$schema";
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [
      isOwn(key) ? key : changeKey(key),
      rewritten(item, changeKey, changeValue, key),
    ]),
  );
}

const inCase = (method) => (data) => {
  const change = (word) => (typeof word === "string" ? word[method]() : word);
  return JSON.stringify(rewritten(data, change, change));
};
const indented = (data) => JSON.stringify(data, null, "\t");

describe.each([
  ["capitals", "JSON", inCase("toUpperCase")],
  ["small letters", "JSON", inCase("toLowerCase")],
  [
    "numbers in quotes and padded names",
    "JSON",
    (data) => JSON.stringify(rewritten(data, String, (value) => (typeof value === "boolean" ? value : ` ${value} `))),
  ],
  [
    "UTF-16 with Windows line ends",
    "JSON",
    (data) => Buffer.from(`\ufeff${indented(data)}`.replaceAll("\n", "\r\n"), "utf16le"),
  ],
  [
    "comments and a last comma",
    "JSON",
    (data) => `// Run 3: "new"\n/* a\nb */${indented(data).replace(/\n}$/, ", // end\n}")}`,
  ],
  ["a code fence", "JSON", (data) => `\`\`\`json\n${indented(data)}\n\`\`\`\n`],
  [
    "YAML with a title and tabs",
    "YAML",
    (data) => `# Run 3\n\n${stringify(data).replace(/^( {2})+/gm, (spaces) => "\t".repeat(spaces.length / 2))}`,
  ],
])("written with %s", (_, format, save) => {
  test("every example means the same", () => {
    for (const [name, data] of Object.entries(examples)) {
      expect(read(save(data), format), name).toEqual(data);
    }
  });
});

test("full-width characters and curly quotes are read in keys, names and numbers", () => {
  const text = `{ “solver”: "ｍｉｅ", "particles": [{ "shape": “sphere”, "ｒａｄｉｕｓ": ４０．５, "material": { “file”: "Ａ.csv" } }],
    "medium": „1.33“ }`;
  expect(read(text, "JSON")).toEqual({
    solver: "mie",
    particles: [{ shape: "sphere", radius: 40.5, material: { file: "Ａ.csv" } }],
    medium: 1.33,
  });
});

test("the paths and values of a sweep are read likewise", () => {
  const text = `Solver: MIE
VARY:
  Particles[0].Material: { Values: [AU, { FILE: A.csv, Unit: NM }], Labels: [AU, "1"] }
  Light.Polarization: { values: [hz, EZ], With: "PARTICLES[0].MATERIAL" }
  Medium: { From: "1", To: 2, Count: 3, Scale: LOG }`;
  expect(read(text, "YAML").vary).toEqual({
    "particles[0].material": { values: ["Au", { file: "A.csv", unit: "nm" }], labels: ["AU", "1"] },
    "light.polarization": { values: ["Hz", "Ez"], with: "particles[0].material" },
    medium: { from: 1, to: 2, count: 3, scale: "log" },
  });
});

test("the user's own names and text stay as they are", () => {
  const data = { solver: "scatter", description: "AU // 12", regions: { File: "Au", Medium: 1 } };
  expect(read(JSON.stringify(data), "JSON")).toEqual(data);
});

test("a search finds its paths in any letter case, and a key given in two cases is refused", () => {
  const { run } = commandFolder();
  const base = { Solver: "Diffract", Layers: [{ Thickness: 1, Material: 2 }], Below: 4, Wavelengths: [600] };
  const parameters = { D: { min: 50, max: 100, sets: "Layers.0.Thickness" } };
  const search = { solver: "optimize", base, parameters, objective: "Reflectance.0", maxEvaluations: 40 };
  expect(JSON.parse(run(search, "--json").stdout).best.parameters.D).toBeCloseTo(75, 0);
  expect(run({ ...base, below: 3 }).stderr).toMatch(/unknown key "Below"/);
});
