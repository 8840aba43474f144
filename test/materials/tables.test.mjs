import { readMaterial, refractiveIndex } from "oseen";
import { describe, expect, test } from "vitest";
import { failure } from "../support/failure.mjs";
import { film, rowsOf } from "../support/material-files.mjs";

const rows = rowsOf("NK", ",");
const csv = `wavelength (nm),n,k\n${rows}`;
const noted = (pattern) => ({ ...film, notes: [expect.stringMatching(pattern)] });
const refusal = (text, options) => failure(() => readMaterial(text, options));

describe("columns of permittivity", () => {
  const permittivities = rowsOf("E1E2", ",");

  test.each([
    "eps1,eps2",
    "e1,e2",
    "<e1>,<e2>",
    "ε₁,ε₂",
    "ε′,ε″",
    "eps',eps''",
    "Re(e),Im(e)",
    "Re(epsilon),Im(epsilon)",
    "epsr_re,epsr_im",
    "eps_r,eps_i",
    "Real permittivity,Imaginary permittivity",
    "e1 Gen-Osc,e2 Gen-Osc",
  ])("%s", (parts) => {
    expect(readMaterial(`Opt. Const. of a film vs. nm\nWavelength (nm),${parts}\n${permittivities}`)).toEqual(film);
  });

  test.each(["# nm eps1 eps2", "nm Re eps Im eps"])("%s", (header) => {
    expect(readMaterial(`${header}\n${rowsOf("E1E2", " ")}`)).toEqual(film);
  });

  test("of a metal, in either order", () => {
    expect(refractiveIndex(readMaterial("nm,eps2,eps1\n500,4,-3"), [500])).toEqual({ n: [1], k: [2] });
  });

  test("n and k are preferred to them", () => {
    expect(readMaterial(`nm,n,k,eps1,eps2\n${rows.replaceAll("\n", ",7,7\n")}`)).toEqual(film);
  });

  test.each([
    ["nm,eps1,eps2\n400,8,6\n500,4,-2", /Line 3 has -2 for eps2, which would be gain/],
    ["nm,eps1,eps2\n400,-8,\n500,-9,", /Line 2 has -8 for eps1.*no eps2/],
    ["nm,e1 fit,e2 fit,e1 ref,e2 ref\n400,8,6,8,6", /one column each for the wavelength, eps1 and eps2/],
    ["nm,eps1,eps2,mu1,mu2\n400,8,6,2,0", /"mu1", but a permeability is not read/],
  ])("%j is refused", (text, message) => {
    expect(refusal(text)).toMatch(message);
  });
});

describe("what is assumed is noted", () => {
  test.each([
    "nm,n,k\n400,3,\n500,2,\n600,1.5,",
    "nm\tn\tk\n400\t3\n500\t2\n600\t1.5",
    "nm,n,k\n400,3,NaN\n500,2,NaN\n600,1.5,NaN",
    "nm;n;nm;k\n400;3;;\n500;2;;\n600;1,5;;",
    "nm,n\n400,3\n500,2\n600,1.5",
    "nm,eps1,eps2\n400,9,\n500,4,\n600,2.25,",
  ])("k = 0 in %j", (text) => {
    expect(readMaterial(text)).toEqual({ ...noted(/k is taken as 0\.$/), k: undefined });
  });

  test.each(["NaN", "nan", "NA", "#N/A", ""])("a cell %j is a gap in its column", (cell) => {
    const k = { wavelengths: [400, 600], values: [1, 0] };
    expect(readMaterial(csv.replace(".5\n", `${cell}\n`))).toEqual({ ...noted(/no value of k on line 3/), k });
  });

  test("an empty cell between tabs is a gap too", () => {
    const { k } = readMaterial("nm\tn\tk\tR\n400\t3\t1\t9\n500\t2\t\t9\n600\t1.5\t0\t9");
    expect(k).toEqual({ wavelengths: [400, 600], values: [1, 0] });
  });

  test("a first row without values is not taken for a title", () => {
    const { notes } = readMaterial(csv.replace("\n", "\n300,NaN,NaN\n"));
    expect(notes).toEqual([expect.stringMatching(/n on line 2/), expect.stringMatching(/k on line 2/)]);
  });

  test("loss that is negative throughout", () => {
    expect(readMaterial("nm,n,k\n400,3,-1\n500,2,-.5\n600,1.5,0")).toEqual(noted(/as in n − ik\.$/));
    expect(readMaterial("nm,e1,e2\n400,8,-6\n500,3.75,-2\n600,2.25,0")).toEqual(noted(/as in eps1 − i eps2\.$/));
  });

  test.each(["nm", "# Wavelengths are in nm", "Units: nm", "Opt. Const. of a film vs. nm"])(
    "the unit in %j",
    (title) => {
      expect(readMaterial(`${title}\n${rows}`)).toEqual(noted(/taken as nm, from line 1\.$/));
      expect(readMaterial(`${title}\n${rows}`, { unit: "nm" })).toEqual(film);
      expect(refusal(`${title}\n${rows}`, { unit: "um" })).toMatch(/BAD_FILE.*Line 1 gives the unit nm.*unit is "um"/);
    },
  );

  test("rows in no order", () => {
    expect(readMaterial("nm,n,k\n400,3,1\n600,1.5,0\n500,2,.5")).toEqual(noted(/out of order at line 4/));
  });
});

describe("units", () => {
  test.each(["Frequency (THz),n,k\n1,2,0\n2,3,0", "f/THz n k\n1 2 0\n2 3 0"])("%j", (text) => {
    expect(readMaterial(text).n).toEqual({ wavelengths: [149896.229, 299792.458], values: [3, 2] });
  });

  test("a wavelength is preferred to a frequency beside it", () => {
    expect(readMaterial(`THz,nm,n,k\n${rows.replace(/^(?=.)/gm, "7,")}`)).toEqual(film);
  });

  test("a thickness in a title is no unit", () => {
    expect(readMaterial(`# A film of 0.1 um, at the wavelength 633nm\n${rows}`, { unit: "nm" })).toEqual(film);
    expect(refusal(`# A film of 100 nm\n${rows}`)).toMatch(/does not give its unit/);
  });

  test.each([
    ["Frequency (THz)", "um", /"Frequency \(THz\)", but the option unit is "um"/],
    ["Wavelength (A)", "nm", /"Wavelength \(A\)", but the option unit is "nm"/],
    ["Energy", "nm", /"Energy", which is not measured in "nm"/],
    ["Wavelength", "eV", /"Wavelength", which is not measured in "eV"/],
    ["Frequency (GHz)", "THz", /unit is not read/],
    ["Energy (meV)", "eV", /unit is not read/],
    ["Wavenumber (1/um)", undefined, /unit is not read/],
  ])("%s is not in %s", (heading, unit, message) => {
    expect(refusal(`${heading},n,k\n${rows}`, { unit })).toMatch(message);
  });

  test("the export of refractiveindex.info is in µm, but its headers may stand over nanometres", () => {
    const exported = (a, b) => `wl,n\n${a},3\n${b},2\nwl,k\n${a},1\n${b},0`;
    expect(refusal(exported(0.4, 0.5), { unit: "nm" })).toMatch(/refractiveindex\.info, which is in µm.*"nm"/);
    expect(readMaterial(exported(400, 500), { unit: "nm" }).n.wavelengths).toEqual([400, 500]);
    expect(readMaterial(exported(400, 500)).notes).toEqual([expect.stringMatching(/400 is taken to be in µm/)]);
  });
});

describe("a note in the first row", () => {
  const note = "Dip coated on glass, baked for 1 h; sample #3 of n and k, then left to cool overnight";
  const [first, ...others] = rows.trim().split("\n");
  const table = (separator, cell, rest = "") =>
    ["nm,n,k,note", `${first},@`, ...others.map((row) => row + rest)]
      .join("\n")
      .replaceAll(",", separator)
      .replaceAll("@", cell);

  test.each([
    ["quoted", table(",", `"${note}"`, ",")],
    ["in every row", table(",", `"${note}"`, ",@")],
    ["not quoted, above rows without its cell", table(",", note)],
    ["between semicolons", table(";", `"${note}"`, ",")],
    ["between tabs", table("\t", note, ",")],
    ["between spaces", table(" ", `"${note}"`)],
    ["in the first column", `note,nm,n,k\n"${note}",${first}\n${others.map((row) => `,${row}`).join("\n")}`],
  ])("%s", (_, text) => {
    expect(readMaterial(text)).toEqual(film);
  });

  test("does not hide damage to that row, or a missing header", () => {
    expect(refusal(table(",", `"${note}"`, ",").replace("400,3", "400,3x"))).toMatch(/Line 2 has "3x" for n/);
    expect(refusal(table(",", `"${note}"`).replace(/.*\n/, ""), { unit: "nm" })).toMatch(/Line 1 has 4 values/);
  });
});

describe("two runs in one table", () => {
  const run = (wavelengths, offset) => wavelengths.map((w) => `${w},${offset + 100 / w}`);
  const table = (...runs) => `nm,n\n${runs.flat().join("\n")}`;
  const [grid, between] = [
    [400, 500, 600, 700, 800],
    [450, 550, 650, 750, 850],
  ];

  test.each([
    ["on the same wavelengths", table(run(grid, 2), run(grid, 2.001)), /Line 7 gives n at 400 nm a second time/],
    ["up and then down", table(run(grid, 2), run(grid, 2.1).reverse()), /Line 8 gives n at 700 nm a second time/],
    ["sorted together", table([...run(grid, 2), ...run(grid, 2.1)].sort()), /Line 3 gives n at 400 nm a second time/],
    ["on other wavelengths", table(run(grid, 2), run(between, 2.1)), /Line 7 starts a second run at 450 nm/],
    ["that are n and k", table(run(grid, 2), run(between, 0)), /second run.*two files/],
  ])("%s are refused", (_, text, message) => {
    expect(refusal(text)).toMatch(new RegExp(`BAD_FILE.*${message.source}`));
  });

  test("that agree are one curve", () => {
    const { n, notes } = readMaterial(table(run(grid, 2), run(between, 2)));
    expect(n.wavelengths).toEqual([...grid, ...between].sort());
    expect(notes).toContainEqual(expect.stringContaining("out of order at line 7"));
    expect(refractiveIndex(readMaterial(table(run(grid, 2), run(grid, 2))), [500]).n).toEqual([2.2]);
  });

  test("a staircase is not two runs", () => {
    const stairs = readMaterial("nm,n\n400,1\n500,1\n500,2\n600,2\n600,3\n700,3\n700,4\n800,4");
    expect(refractiveIndex(stairs, [450, 550, 650, 750]).n).toEqual([1, 2, 3, 4]);
  });
});
