import { expect, test } from "vitest";
import { commandFolder } from "../support/command.mjs";

const problem = { solver: "resonances", particles: [{ shape: "sphere", radius: 100, material: 3.5 }], minQ: 4 };

test("resonances prints the modes, and writes their table, plot and maps", () => {
  const { run, read } = commandFolder();
  const planes = [{ normal: "y", count: [9, 9] }];
  const { status, stdout } = run({ ...problem, band: [700, 800], planes, probes: [[0, 0, 50]] }, "--out", "o");
  expect(status).toBe(0);
  expect(stdout).toMatch(/735\.16\d* +11\.5 +3 .*\|m\| = 0, 1\n/);
  expect(read("o/modes.csv")).toMatch(/^wavelength \(nm\),Q,multiplicity,volume \(nm\^3\).*\n735\.16/);
  expect(read("o/field.csv").trim().split("\n")).toHaveLength(4);
  expect(read("o/modes.svg")).toContain("Quality factor");
  expect(read("o/mode-0-plane-0.svg")).toContain("735.16");
  expect(read("o/mode-0-plane-0.vtk")).toContain("E_magnitude");
});

test("a band without modes says so, and still has its files", () => {
  const { run, read } = commandFolder();
  const { status, stdout } = run({ ...problem, band: [900, 1000], planes: [{ normal: "y" }] }, "--out", "o");
  expect([status, stdout.includes("Found no resonances from 900 to 1000 nm.")]).toEqual([0, true]);
  expect(read("o/report.html")).toContain("Quality factor");
});
