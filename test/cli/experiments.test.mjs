import { readFileSync } from "node:fs";
import { readTMatrix } from "oseen";
import { expect, test } from "vitest";
import { commandFolder } from "../support/command.mjs";
import { sphere } from "../support/spectra.mjs";

test("tMatrix prints the means, and writes its file, its diagonal and its plots", async () => {
  const { run, read, at } = commandFolder();
  const { status, stdout } = run({ solver: "tMatrix", ...sphere(40, "Au", { degree: 3 }) }, "--out", "o");
  expect([status, stdout]).toEqual([0, expect.stringMatching(/30 waves, up to the degree 3/)]);
  const { matrices } = await readTMatrix(readFileSync(at("o/particles.tmat.h5")));
  expect([...matrices[0]].map((value) => value + 0)).toEqual(JSON.parse(read("o/result.json")).matrices[0]);
  expect(read("o/diagonal.csv").split("\n")[1]).toBe(`500,1,-1,electric,${matrices[0][0]},${matrices[0][1]}`);
  expect(read("o/matrix.svg")).toContain("|T|");
});

test("a sweep of T-matrices has their mean extinction", async () => {
  const { oseen, write, read } = commandFolder();
  write("p.json", JSON.stringify({ solver: "tMatrix", ...sphere(40, "Au"), vary: { medium: [1, 1.33] } }));
  expect((await oseen("sweep", "p.json", "--out", "o")).status).toBe(0);
  expect(read("o/sweep.csv")).toContain("extinction (nm^2)");
});

test("each measurement has its table and its plot", () => {
  const { run, read } = commandFolder();
  const views = {
    probes: [[0, 0, 50]],
    planes: [{ normal: "y", count: [9, 9] }],
    pattern: { mueller: true },
    magnetic: true,
  };
  const keys = { multipoles: 2, force: true, asymmetry: true, backscattering: true, surface: true, ...views };
  const problem = sphere(40, "Au", { ...keys, cuvette: { molarity: 1e-10 }, light: { polarization: "left" } });
  const { status, stdout } = run({ solver: "mie", ...problem }, "--out", "o");
  expect([status, stdout]).toEqual([
    0,
    expect.stringMatching(/absorbance.*asymmetry.*peak \|E\|\^4.*magnetic quadrupole/s),
  ]);
  const headings = {
    multipoles: "electric dipole (nm^2)",
    force: "torque z",
    surface: "mean |E|^2",
    charge: "Re charge",
    pattern: "S44",
    field: "Im Hz",
  };
  for (const [name, heading] of Object.entries(headings)) {
    expect(read(`o/${name}.csv`).split("\n")[0]).toContain(heading);
    expect(read(`o/${name}.csv`)).not.toMatch(/NaN|,,|,\n/);
  }
  for (const name of [
    "absorbance",
    "multipoles",
    "force",
    "torque",
    "asymmetry",
    "backscattering",
    "surface",
    "charge",
    "plane-0-500nm-H",
  ])
    expect(read(`o/${name}.svg`)).not.toMatch(/NaN|Infinity/);
  expect(read("o/plane-0-500nm.vtk")).toContain("H_magnitude");
});

test("an electron has its loss in place of the cross sections", () => {
  const { run, read } = commandFolder();
  const light = { kind: "electron", energy: 100, position: [50, 0] };
  const { status, stdout } = run({ solver: "scatter", ...sphere(40, "Au", { light, pattern: {} }) }, "--out", "o");
  expect([status, stdout]).toEqual([0, expect.stringMatching(/Peak loss: \S+ per eV at 500 nm/)]);
  expect(read("o/spectrum.csv")).toContain("emission (1/eV),loss (1/eV)");
  expect(read("o/report.html")).not.toMatch(/NaN|undefined/);
});

test("a scan has its table and its maps", () => {
  const { run, read } = commandFolder();
  const light = { kind: "electron", energy: 100, scan: { count: [3, 3] } };
  expect(run({ solver: "mie", ...sphere(40, "Au", { light }) }, "--out", "o").status).toBe(0);
  const [heading, ...rows] = read("o/scan.csv").trim().split("\n");
  expect([heading, rows.length]).toEqual(["wavelength (nm),x (nm),y (nm),loss (1/eV),emission (1/eV)", 8]);
  expect(read("o/scan.svg")).not.toMatch(/NaN|Infinity/);
});

test("the charge of the 3-D route has its table and its plot", () => {
  const { run, read } = commandFolder();
  const problem = sphere(40, "Au", { surface: true, tolerance: 1e-2, method: { route: "3d" } });
  expect(run({ solver: "scatter", ...problem }, "--out", "o").status).toBe(0);
  expect(read("o/charge.csv")).toMatch(/^x \(nm\),y \(nm\),z \(nm\),area \(nm\^2\),Re charge,Im charge/);
  expect(read("o/charge.svg")).not.toMatch(/NaN|Infinity/);
});

test("a problem file takes a particle from a .tmat.h5 file", () => {
  const { run, read } = commandFolder();
  run({ solver: "tMatrix", ...sphere(40, "Au") }, "--out", "t");
  const tMatrices = [{ data: { file: "t/particles.tmat.h5" }, radius: 40 }];
  expect(run({ solver: "scatter", tMatrices, wavelengths: [500] }, "--out", "o").status).toBe(0);
  const [got, own] = ["o", "t"].map((folder) => JSON.parse(read(`${folder}/result.json`)));
  expect(Math.abs(got.extinction[0] / own.extinction[0] - 1)).toBeLessThan(own.errorEstimate[0]);
  expect(read("o/report.html")).not.toMatch(/NaN|undefined/);
});
