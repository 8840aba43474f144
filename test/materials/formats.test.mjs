import { readMaterial, refractiveIndex } from "oseen";
import { describe, expect, test } from "vitest";
import { failure } from "../support/failure.mjs";
import { film, programFiles, rowsOf, spectraRay, woollam } from "../support/material-files.mjs";

const { sopraMat, sopraNk, optool, pvLighthouse } = programFiles;
const { wavelengths } = film.n;
const ONE_EV = 1239.8419843320025;
const energies = wavelengths.map((wavelength) => ONE_EV / wavelength);
const wavenumbers = wavelengths.map((wavelength) => 1e7 / wavelength);
const close = (values) => values.map((value) => expect.closeTo(value, 10));
const closeTable = ({ wavelengths, values }) => ({ wavelengths: close(wavelengths), values: close(values) });

function expectFilm({ reference: _, ...dataset }) {
  expect(dataset).toEqual({ ...film, n: closeTable(film.n), k: closeTable(film.k) });
}

describe("the files of other programs", () => {
  test.each([
    ...Object.entries(programFiles),
    ["Woollam in ångströms", woollam("Angstroms", "NK", [4000, 5000, 6000])],
    ["Woollam in microns", woollam("microns", "nk", [0.4, 0.5, 0.6])],
    ["Woollam in 1/cm", woollam("1/cm", "NK", wavenumbers)],
    ["Woollam E1E2", woollam("EV", "E1E2", energies)],
    ["Woollam with no text on its first line", woollam("NM", "e1e2").replace(/.*/, "")],
    [
      "Woollam with decimal commas and trailing tabs",
      woollam("nm", "E1E2").replaceAll(".", ",").replaceAll("\n", "\t\n"),
    ],
    ["SpectraRay E1E2", spectraRay("eV", "E1E2", energies)],
    ["SOPRA .MAT without closing stars", sopraMat.replace(/\*$/gm, "")],
    ["SOPRA .MAT on one line", sopraMat.replaceAll("\n", "")],
    ["SOPRA .nk in nm", sopraNk.replace(/.*/, "4 400 600 2")],
    ["SOPRA .nk with one number on each line", sopraNk.trim().replace(/\s+/g, "\n")],
    ["SOPRA .nk with semicolons", sopraNk.replace(/(?<=\d) /g, ";")],
    ["SOPRA .nk with a remark", `${sopraNk}INTERPOLATION( .4, .6, 3) C:\\SOPRA\\FILM.NK\n\x1a`],
    ["optool with other comment marks", optool.replace("#", "*").replace("#", "!")],
    ["optool in descending order", "3 1.80E+00\n0.6\t1.5\t0\n0.5\t2\t0.5\n0.4\t3\t1\n"],
    ["PV Lighthouse with a garbled λ", pvLighthouse.replaceAll("λ", "?")],
    ["PV Lighthouse pasted with tabs", "λ,n (nm)\tn\tλ,k (nm)\tk\n400\t3\t400\t1\n500\t2\t500\t.5\n600\t1.5\t600\t0"],
    ["PV Lighthouse in another order", 'k, "λ,k (nm)", n, "λ,n (nm)"\n1,400,3,400\n.5,500,2,500\n0,600,1.5,600'],
    ["PV Lighthouse with line breaks in its details", pvLighthouse.replace("25 °C", "a\n1\n2\n3\n4 5 6\n")],
  ])("%s", (_, text) => {
    expectFilm(readMaterial(text));
    expectFilm(readMaterial(Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`)));
  });

  test.each([
    ["1 2 3 2", [ONE_EV / 3, ONE_EV / 2.5, ONE_EV / 2]],
    ["3 1000 2000 2", [5000, 1e7 / 1500, 10000]],
  ])("SOPRA's %j has equal steps in energy, and not in wavelength", (head, ascending) => {
    const { n } = readMaterial(sopraNk.replace(/.*/, head));
    expect(n).toEqual({ wavelengths: close(ascending), values: [1.5, 2, 3] });
  });

  test("PV Lighthouse keeps the wavelengths of n and of k apart, and its reference", () => {
    const text = pvLighthouse.replace("500,2,500", "500,2,450").replace("600,1.5,600", ",,700");
    expect(readMaterial(text)).toEqual({
      ...film,
      reference: "A. Author, Journal 1, pp. 1-2",
      n: { wavelengths: [400, 500], values: [3, 2] },
      k: { wavelengths: [400, 450, 700], values: [1, 0.5, 0] },
    });
  });

  test("a slightly negative k is noise in a program's file, and a note says so", () => {
    const { k, notes } = readMaterial(sopraMat.replace("1.5*0.0", "1.5*-6.25e-3"));
    expect(k).toEqual(film.k);
    expect(notes).toEqual([expect.stringMatching(/negative k on line 6, down to -0\.00625, .* set to 0\.$/)]);
  });

  test("a table may have the name of a Woollam model as its title", () => {
    expectFilm(readMaterial(`Film\nCauchy\n${rowsOf("NK", " ")}`, { unit: "nm" }));
  });

  test.each([
    ["Film\nCAUCHY\n1.9 0.013 0.0002 0 1.5 4000\n", /Line 2 names the Woollam model "CAUCHY".*as a table/],
    ["Film\nGENOSC\n2\n1 0 0\n1.5 0.2\n", /Line 2 names the Woollam model "GENOSC"/],
    ["Film\nstart_Cauchy Fit Parms\n1.45\tT\n0.01\tT\nend_Cauchy Fit Parms\n", /Line 2 .*CompleteEASE/],
    [woollam("furlongs", "NK"), /Line 3 .*does not give its unit/],
    [woollam("nm", "NK").replace(/(?<=\d)\n/g, "\t1.6\t0\n"), /Line 4 has 5 values/],
    [programFiles.spectraRay.replace(/End of array.*/s, ""), /Line 9 .*no "End of array"/],
    [programFiles.spectraRay.repeat(2), /second SpectraRay array/],
    [programFiles.spectraRay.replace(/Begin of.*of array/s, ""), /SpectraRay model, which has no table/],
    [spectraRay("eV", "PSIDELTA"), /Line 6 has "Units=eV,PSIDELTA"/],
    [sopraMat.replace(/DATA1\*3.*/s, ""), /Line 3 announces 3 POINTS, but .* has 2/],
    [sopraMat.replace("FORMAT*1", "FORMAT*2*4*1"), /Line 2 .*formula of TFCalc/],
    [sopraMat.replace("1.5*0.0", "1.5*-0.2"), /Line 6 has -0\.2 for k, which would be gain/],
    [sopraNk.replace(/ 1\.5.*/, ""), /needs 3 pairs of n and k, but it has 2/],
    [sopraNk.replace("2", "5"), /unit code 5/],
    [sopraNk.replace(".5 ", ".5s "), /Line 3 has "\.5s" for k/],
    [optool.replace("  3 ", "  4 "), /Line 4 .*announces 4 rows, but 3 follow/],
    ["CC Glasses\nNM A1 2 0 1.52 55 0 0\nCD 1.05 0.006 0.22 0.02\nLD 0.35 2.3\n", /Line 2 .*Zemax catalogue \(AGF\)/],
    ["MATLAB 5.0 MAT-file\0\0", /\.mat file of MATLAB/],
  ])("%j is refused", (text, message) => {
    expect(failure(() => readMaterial(text))).toMatch(new RegExp(`BAD_FILE.*${message.source}`));
  });

  test.each(Object.entries(programFiles))("%s takes its own unit as the option, and no other", (name, text) => {
    expectFilm(readMaterial(text, { unit: ["sopraNk", "optool"].includes(name) ? "µm" : "nm" }));
    expect(failure(() => readMaterial(text, { unit: "eV" }))).toMatch(/BAD_FILE.*[nuµ]m.*the option unit is "eV"/);
  });
});

describe("n and k in two files", () => {
  const [n, k] = ["400 3\n500 2\n600 1.5\n", "400 1\n500 .5\n600 0\n"];
  const database = (part, rows) => `DATA:\n  - type: tabulated ${part}\n    data: |\n      ${rows.join("\n      ")}\n`;

  test.each([
    ["without headers", { n, k: Buffer.from(k) }, { unit: "nm" }],
    ["with headers", { n: `nm n\n${n}`, k: "um,k\n0.4,1\n0.5,0.5\n0.6,0" }],
    ["headed by the substance", { n: `nm GaAs\n${n}`, k: `nm GaAs\n${k}` }, { unit: "nm" }],
    ["of two formats", { n: woollam("nm", "NK").replace("\t.5", "\t9"), k: database("k", [".4 1", ".5 .5", ".6 0"]) }],
  ])("%s", (_, pair, options) => {
    expectFilm(readMaterial(pair, options));
  });

  test("each has its own wavelengths, and its notes name it", () => {
    const material = readMaterial({ n, k: "300 2\n450 NaN\n700 0" }, { unit: "nm" });
    expect(refractiveIndex(material, [500])).toEqual({ n: [2], k: [1] });
    expect(material.notes).toEqual([expect.stringMatching(/^In the file of k, .*no value of k on line 2/)]);
  });

  test.each([
    [{ n: `nm k\n${k}`, k: `nm n\n${n}` }, /BAD_FILE.*file of n gives no n.*exchanged/],
    [{ n, k: n }, /BAD_FILE.*the same numbers/],
    [{ n, k: k.replace(".5", "x") }, /BAD_FILE.*In the file of k, line 2 has "x" for k/],
    [{ n, k: `nm alpha\n${k}` }, /BAD_FILE.*In the file of k, line 1 .*none is n or k/],
    [{ n, k: "700 1\n800 0" }, /BAD_FILE.*no common wavelength/],
    [{ n }, /INVALID_INPUT.*content\.k is missing/],
  ])("%j is refused", (pair, message) => {
    expect(failure(() => readMaterial(pair, { unit: "nm" }))).toMatch(message);
  });
});
