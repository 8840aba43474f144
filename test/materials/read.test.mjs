import fc from "fast-check";
import { OseenError, readMaterial, refractiveIndex } from "oseen";
import { describe, expect, test } from "vitest";
import { failure } from "../support/failure.mjs";
import { programFiles } from "../support/material-files.mjs";

const wavelengths = [400, 500, 1200];
const film = {
  model: "dataset",
  version: 1,
  n: { wavelengths, values: [1.52, 1.5, 1.49] },
  k: { wavelengths, values: [0.01, 0.002, 0] },
};
const rows = "0.4,1.52,0.01\n0.5,1.5,0.002\n1.2,1.49,0\n";
const csv = `wavelength (µm),n,k\n${rows}`;
const exported = "wl,n\n0.4,1.52\n0.5,1.5\n1.2,1.49\n\nwl,k\n0.4,0.01\n0.5,0.002\n1.2,0\n";
const spaced = rows.replaceAll(",", "  ");
const utf16 = Buffer.from(`\ufeff${csv}`, "utf16le");

describe("one table, saved in many ways", () => {
  test.each([
    ["text", csv],
    ["UTF-8 with a byte-order mark", Buffer.from(`\ufeff${csv}`)],
    ["an ArrayBuffer", new TextEncoder().encode(csv).buffer],
    ["UTF-16 LE", utf16],
    ["UTF-16 BE", Buffer.from(utf16).swap16()],
    ["UTF-16 with no mark", utf16.subarray(2)],
    ["Windows-1252", Buffer.from(csv, "latin1")],
    ["Windows line ends", csv.replaceAll("\n", "\r\n")],
    ["old Mac line ends", csv.replaceAll("\n", "\r")],
    ["semicolons and decimal commas", csv.replaceAll(",", ";").replaceAll(".", ",")],
    ["tabs and decimal commas", csv.replaceAll(",", "\t").replaceAll(".", ",")],
    ["spaces", `Wavelength [um]  Refractive index  Extinction coefficient\n${spaced}`],
    ["spaces after commas", csv.replaceAll(",", ", ")],
    ["a header in a comment", `# Film 3, n and k by ellipsometry\n# lambda/um n k\n${spaced}`],
    ...["Âµm", "Î¼m", "$\\mu$m", "µ m"].map((unit) => [unit, csv.replace("µm", unit)]),
    ...[
      "um,n (300 K),k (300 K)",
      "um,N_77K,K_77K",
      "um,n at 4 K,k at 4 K",
      "um,Sample 3 n,Sample 3 k",
      "um,n (10 % Ge),k 2024-10-05",
      "um,Re(n),Im(n)",
      '"Wavelength\n(um)","Refractive\nindex","Extinction\ncoefficient"',
    ].map((header) => [header, `${header}\n${rows}`]),
    ...["um n (300 K) k (300 K)", "um Re n Im n"].map((header) => [header, `${header}\n${spaced}`]),
    ["a column of temperatures", `T (K),um,n,k\n${rows.replace(/^(?=.)/gm, "300,")}`],
    ["a row of units", `wavelength,n,k\num,,\n${rows}`],
    ["a title", `Sample 12, 2024\n\n${csv}`],
    ["comments and empty rows", csv.replace("0.5,", "\n,,\n% repeated twice\n0.5,").replace("0.01", "0.01 # noisy")],
    ["quotes and upper case", csv.replace(/[^,\n]+/g, '"$&"').replace("wavelength (µm)", "WL (MICRONS)")],
    ["the export of refractiveindex.info", exported],
    ["that export in capitals, with padded rows", exported.toUpperCase().replaceAll("\n", ",\n")],
    ["that export with quotes and spaces", exported.replace(/[^,\n]+/g, '"$&"').replaceAll(",", ", ")],
    ["that export from a German Excel", exported.replaceAll(",", ";").replaceAll(".", ",").replace("\n\n", "\n;\n")],
    ["that export with its columns swapped", exported.replace(/(.+),(.+)/g, "$2,$1")],
    [
      "blocks with a column of remarks",
      "nm,n,note\n400,1.52,new\n500,1.5,\n1200,1.49,\nnm,k\n400,.01\n500,.002\n1200,0",
    ],
    ...["1,200.0", "1.200,0", "1\u202f200"].map((cell) => [cell, `nm;n;k\n400;1.52;.01\n500;1.5;.002\n${cell};1.49;0`]),
    ["a code fence", `\`\`\`csv\n${csv}\`\`\`\n`],
    ["full-width characters", csv.replace(/[!-~]/g, (narrow) => String.fromCharCode(narrow.charCodeAt(0) + 0xfee0))],
    ["padded rows", csv.replaceAll("\n", ",,\n")],
    ["descending nanometres", "wl_nm,n,k\n1200,1.49,0\n500,1.5,2E-3\n400,1.52,1.0D-2"],
    ["other columns, in another order", "k,alpha (1/cm),nm,n\n0.01,9,400,1.52\n0.002,9,500,1.5\n0,9,1200,1.49"],
  ])("%s", (_, content) => {
    expect(readMaterial(content)).toEqual(film);
  });

  test("a title of many megabytes", () => {
    expect(readMaterial(`${"a".repeat(9e6)}\num n k\n${spaced}`)).toEqual(film);
  });

  test("no header, with the option unit", () => {
    expect(readMaterial(spaced, { unit: "um" })).toEqual(film);
  });

  test("n and k side by side keep their own wavelengths", () => {
    const { n, k } = readMaterial("wl,n,,wl,k\n0.4,1.5,,0.41,0.1\n0.5,1.6,,0.55,0.2\n0.6,1.7,,,\n");
    expect(n).toEqual({ wavelengths: [400, 500, 600], values: [1.5, 1.6, 1.7] });
    expect(k).toEqual({ wavelengths: [410, 550], values: [0.1, 0.2] });
  });

  test("photon energies become wavelengths", () => {
    const { n } = readMaterial("Photon energy (eV)\tn\n1\t1.4\n2\t1.5\n");
    expect(n).toEqual({ wavelengths: [619.9209921660013, 1239.8419843320025], values: [1.5, 1.4] });
  });

  test("any table comes back exactly at its own rows, also after storage as JSON", () => {
    const value = fc.double({ min: 1e-6, max: 100, noNaN: true });
    const table = fc.uniqueArray(fc.tuple(fc.integer({ min: 1, max: 1e6 }), value, value), {
      minLength: 1,
      selector: ([tenths]) => tenths,
    });
    const roundTrip = fc.property(table, fc.constantFrom(",", ";", "\t", " "), (points, separator) => {
      const text = points.map(([tenths, n, k]) => [(tenths / 1e4).toFixed(4), n, k].join(separator)).join("\n");
      const stored = JSON.parse(JSON.stringify(readMaterial(text, { unit: "um" })));
      const asked = points.map(([tenths]) => tenths / 10);
      expect(refractiveIndex(stored, asked)).toEqual({ n: points.map((p) => p[1]), k: points.map((p) => p[2]) });
    });
    fc.assert(roundTrip, { seed: 5 });
  });
});

const formulaFile = (formula, coefficients) =>
  `DATA:\n  - type: formula ${formula}\n    wavelength_range: 0.5 3\n    coefficients: ${coefficients}\n`;
const tableEntry = (type, ...lines) => `  - type: tabulated ${type}\n    data: |\n      ${lines.join("\n      ")}\n`;

describe("refractiveindex.info files", () => {
  // Each formula at 2 µm, worked out term by term.
  const herzberger = 1 / 3.972;
  test.each([
    [1, "0.5 3 1 1 3", Math.sqrt(1 + 0.5 + 4 - 4 / 5)],
    [2, "0.5 1 2 1 3", Math.sqrt(1 + 0.5 + 2 + 4)],
    [3, "2 0.25 2 8 -3", 2],
    [4, "1 3 1 9 0.5 1 3 2 1 0.5 2", Math.sqrt(1 + 6 + 4 + 2)],
    [5, "1.5 2 -2 4 -4", 2.25],
    [6, "0.1 1 10.25 2 100.25", 1.22],
    [7, "3 1 2 0.1 0.01 0.001", 3 + herzberger + 2 * herzberger ** 2 + 0.4 + 0.16 + 0.064],
    [8, "0.1 0.1 2 0.05", 2],
    [9, "2 3 1 4 0.5 0.75", Math.sqrt(2 + 1 + 2)],
  ])("formula %d with %s", (formula, coefficients, n) => {
    const material = readMaterial(formulaFile(formula, coefficients));
    expect(refractiveIndex(material, [2000])).toEqual({ n: [expect.closeTo(n, 13)], k: [0] });
  });

  test("a formula that gives n² < 0 is refused there", () => {
    const material = readMaterial(formulaFile(3, "2 -1 2"));
    expect(failure(() => refractiveIndex(material, [2000]))).toMatch(/MATERIAL_RANGE.*no real, positive index/);
  });

  test.each([
    [1, "0 1 0.1 2", "C4 to C5"],
    [2, "0 1", "C2 to C3"],
    [3, "2 0.1 2 0.3", "C4 to C5"],
    [4, "2 1 2", "C2 to C5"],
    [4, "2.1 0.85 2 0.17 2 0.012 0 0.21", "C6 to C9"],
    [4, "2 1 2 0.1 2 1 2 0.2 2 0.01", "C10 to C11"],
    [5, "1.5 0.004", "C2 to C3"],
    [6, "0 0.05", "C2 to C3"],
    [8, "0.4 0.1", "C2 to C3"],
    [9, "2 3 1 4 0.5", "C4 to C6"],
  ])("formula %d with %s ends within a term", (formula, coefficients, term) => {
    const text = failure(() => readMaterial(formulaFile(formula, coefficients)));
    expect(text).toMatch(new RegExp(`BAD_FILE.*Line 4 has \\d+ coefficients.*formula ${formula} needs ${term}`));
  });

  test.each([
    [4, "4 0 0 0 0 0 0 0", 2],
    [4, "1 3 1 9 0.5", Math.sqrt(7)],
    [7, "3 0 0 0.1", 3.4],
    [8, "0.1 0.2 2", 2],
  ])("formula %d with %s leaves out only whole or unused terms", (formula, coefficients, n) => {
    const material = readMaterial(formulaFile(formula, coefficients));
    expect(material.notes).toBeUndefined();
    expect(refractiveIndex(material, [2000]).n).toEqual([expect.closeTo(n, 13)]);
  });

  test("an unused term of formula 4 has no pole at 1 µm", () => {
    expect(refractiveIndex(readMaterial(formulaFile(4, "4 0 0 0 0 0 0 0 0")), [1000]).n).toEqual([2]);
  });

  test("tabulated nk, with its reference as plain text", () => {
    const text = `REFERENCES: "A. Author, <i>Journal</i> <b>1</b>"\nDATA:\n${tableEntry("nk", ...spaced.split("\n"))}`;
    expect(readMaterial(text)).toEqual({ ...film, reference: "A. Author, Journal 1" });
  });

  test.each([
    ["a formula", formulaFile(5, "1.5")],
    ["a table", `DATA:\n${tableEntry("n", "0.5 1.5", "3 1.5")}`],
  ])("%s for n and a table for k hold where both do", (_, text) => {
    const material = readMaterial(text + tableEntry("k", "0.25 0", "1.25 1"));
    expect(refractiveIndex(material, [750])).toEqual({ n: [1.5], k: [0.5] });
    expect(failure(() => refractiveIndex(material, [400]))).toContain("only from 500 to 1250 nm");
  });
});

describe("damaged and ambiguous files", () => {
  test.each([
    [csv.replace("1.5,", "1.5s,"), /Line 3 has "1\.5s" for n/],
    [csv.replace("0.4,", "O.4,"), /Line 2 has "O\.4" for the wavelength/],
    [csv.replace("0.4,", "#N/A,"), /Line 2 has "#N\/A" for the wavelength/],
    [csv.replace("0.002", "#DIV/0!"), /Line 3 has "#DIV\/0!" for k/],
    [csv.replace("0.002", "-0.002"), /Line 3 has -0\.002 for k, which would be gain/],
    [csv.replace("0.4,", "0,"), /Line 2 has 0 for the wavelength/],
    [csv.replace(",1.49,0", ",1.4"), /Line 4 has 2 values.*3 columns/],
    [csv.replaceAll(".", ","), /Line 2 has 6 values.*Decimal commas need semicolons/],
    [`wl,n,k\n${rows}`, /Line 2 has the wavelength 0\.4, but the file does not give its unit/],
    ...["eps1,tan(delta)", "eps2,sigma", "real,imag"].flatMap((parts) => [
      [`nm,${parts}\n${rows}`, /Line 1 .*none is n or k/],
      [`x ${parts.replace(",", " ")}\n${spaced}`, /Line 1 .*none is n or k/],
    ]),
    ...["k (x10^-3)", "k*1000", "1e3 k", "k [%]", "log10(k)", "extinction coefficient (1/cm)", "k (cm-1)"].map(
      (heading) => [`nm,n,${heading}\n${rows}`, /Line 1 has the heading .* are not the plain k\./],
    ),
    ...["n^2", "n²", "n-1", "(n − 1)×10⁶"].map((heading) => [`nm,${heading},k\n${rows}`, /not the plain n\./]),
    [`wavelength (10^-6 m),n,k\n${rows}`, /not the plain wavelength\./],
    [`nm,n,Temperature (K)\n${rows}`, /Line 1 has the heading "Temperature \(K\)" and none for k/],
    [`nm,n,dn/dT (1/K)\n${rows}`, /Line 1 has the heading "dn\/dT \(1\/K\)" and none for k/],
    [`"Wavelength\n(um)",n,k\n${rows.replace("1.5,", "1.5s,")}`, /Line 4 has "1\.5s" for n/],
    [`${csv}\nMeasured in May`, /Line 6 has 1 value.*If the line is a note, start it with #/],
    [`nm,n,loss\n${rows}`, /Line 1 has the heading "loss" and none for k/],
    [`nm,n (o),n (e)\n${rows}`, /Line 1 .*one column each/],
    ["nm;n\n900;1,5\n1.200;1,4", /Line 3 has the wavelength "1\.200", which may hold a thousands separator/],
    ['nm,n\n50,1.5\n"1,200",1.4', /Line 3 has the wavelength "1,200", which may hold a thousands separator/],
    [csv + csv, /Line 6 starts a second set of n values/],
    ["nm,k\n400,1\n500,2", /gives k but no n/],
    ["nm,n\n,1.5\n500,1.4\n600,1.3", /Line 2 has "" for the wavelength/],
    ["nm;n;k\n;;0.1\n500;1.4;0.1", /Line 2 has "" for the wavelength/],
    ["nm\tn\n\t1.5\n500\t1.4", /Line 2 has 1 value/],
    ["wl,n\n0.4,1.5\n0.5,1.4\n\nwl,k\n", /Line 5 has a heading for k, but/],
    ["nm,n\n400,1\n500,2\nnm,k\n600,1\n700,1", /no common wavelength/],
    ["data/gold.yml", /Give the content, not the path/],
    ["nm,n,k\n", /no rows of numbers: it starts with "nm,n,k". It must be a table/],
    [" \n", /empty/],
    [Uint8Array.of(0x50, 0x4b, 3, 4, 0, 0), /not text/],
    [formulaFile(10, "1"), /Line 2 has the type "formula 10"/],
    [formulaFile(8, "1 2 3 4 5"), /Line 4 has 5 coefficients/],
    [formulaFile(1, "1 x"), /Line 4 has "x" for a coefficient/],
    [formulaFile(1, "1").replace(/.*range.*\n/, ""), /Line 2 starts a DATA entry without "wavelength_range"/],
    [`DATA:\n${tableEntry("nk", "0.4 1.5 0", "0.5 1.5")}`, /Line 5 has 2 values/],
    ["n,k,wl\n1.5,0\n", /Line 2 starts a table of wavelengths, but the file does not give its unit/],
    // A pattern that could split this comment in many ways would never end.
    [`DATA:\n${"#".repeat(79)}\n`, /no rows of numbers: it starts with "DATA:"/],
    ["DATA:\n\t- type: formula 1\n    coefficients: 1\n", /Line 2.*indent every line with spaces/],
    ["DATA:\n  - type: [formula 1\n", /Line 2.* is not valid YAML/],
  ])("%j", (content, message) => {
    const text = failure(() => readMaterial(content));
    expect(text).toContain("BAD_FILE");
    expect(text).toMatch(message);
  });

  test("a unit that contradicts the file is refused", () => {
    expect(failure(() => readMaterial(csv, { unit: "nm" }))).toMatch(/Line 1 .*"wavelength \(µm\)".*unit is "nm"/);
    expect(failure(() => readMaterial(formulaFile(5, "1"), { unit: "nm" }))).toMatch(/always in µm/);
  });

  test("wrong arguments are named", () => {
    expect(failure(() => readMaterial(Promise.resolve(csv)))).toMatch(/INVALID_INPUT.*a Promise/);
    expect(failure(() => readMaterial(csv, { units: "um" }))).toMatch(/Did you mean "unit"/);
  });

  test("a file with random damage gives a usable material or BAD_FILE", { tags: "slow" }, () => {
    const yaml = formulaFile(2, "0 1 0.01") + tableEntry("k", "0.5 0", "1 1");
    const source = fc.oneof(fc.constantFrom(csv, yaml), fc.constantFrom(...Object.values(programFiles)));
    const patch = fc.string({ unit: fc.constantFrom(...'0.,;-e#"\n\t :[nk'), maxLength: 3 });
    const survives = fc.property(source, fc.nat(130), fc.nat(4), patch, (text, start, length, inserted) => {
      let material;
      try {
        material = readMaterial(text.slice(0, start) + inserted + text.slice(start + length));
      } catch (error) {
        return error instanceof OseenError && error.code === "BAD_FILE";
      }
      // Only a material that passes the schema gets as far as the range check.
      return failure(() => refractiveIndex(material, [1e300])).includes("MATERIAL_RANGE");
    });
    fc.assert(survives, { seed: 6, numRuns: 4000 });
  });
});
