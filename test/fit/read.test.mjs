// Made-up files in the layouts that instruments export.
import { readSpectrum } from "oseen";
import { expect, test } from "vitest";
import { failure } from "../support/failure.mjs";

const rows = (separator, decimal = ".") =>
  ["500.0 0.25", "510.5 0.50", "520.0 0.75"]
    .map((row) => row.replaceAll(".", decimal).replace(" ", separator))
    .join("\r\n");
const [wavelengths, values] = [
  [500, 510.5, 520],
  [0.25, 0.5, 0.75],
];

test.each([
  ["a plain table", `wavelength (nm),absorbance\n${rows(",")}`],
  ["semicolons and decimal commas", `Probe 1\n\nnm;Abs\n${rows(";", ",")}`],
  [
    "a sample's name above and a log below",
    `rods,,\nWavelength (nm),Abs,\n${rows(",")},\n\nrods,\nCollection Time: 1/2/2024 10:00\nStart (nm)  500.0`,
  ],
  ["quoted headings", `"rods - RawData"\n"Wavelength nm."\t"Abs."\n${rows("\t")}`],
  [
    "keys above the rows",
    `TITLE\trods\nXUNITS\tNANOMETERS\nYUNITS\tABSORBANCE\nFIRSTX\t500\nNPOINTS\t3\nXYDATA\n${rows("\t")}\n\n##### Extended\n[Comments]`,
  ],
  [
    "JCAMP-DX pairs",
    `##TITLE=rods\n##XUNITS=NANOMETERS\n##YUNITS=ABSORBANCE\n##XYPOINTS=(XY..XY)\n${rows(", ")}\n##END=`,
  ],
  ["a row of units", `Wavelength\tAbsorbance\nnm\ta.u.\n${rows("\t")}`],
  ["a commented header", `# lambda/nm OD\n${rows(" ")}`],
])("%s", (_, text) => expect(readSpectrum(text)).toEqual({ wavelengths, absorbance: values }));

test("a file without headings needs its quantity, and says what it assumes of the unit", () => {
  const text = `Data from x.txt\nNumber of Pixels in Spectrum: 3\n>>>>>Begin Spectral Data<<<<<\n${rows("\t")}\n>>>>>End Spectral Data<<<<<`;
  expect(failure(() => readSpectrum(text))).toContain("does not say what column 2 holds. Give the option quantity");
  expect(readSpectrum(text, { quantity: "scattering" }).notes).toEqual([expect.stringContaining("taken as nm")]);
  expect(readSpectrum(text, { quantity: "scattering", unit: "nm" })).toEqual({ wavelengths, scattering: values });
});

test("percentages, energies, errors and gaps", () => {
  expect(readSpectrum("nm,%T,R (%)\n500,25,50\n600,1,2")).toMatchObject({
    transmittance: [0.25, 0.01],
    reflectance: [0.5, 0.02],
  });
  expect(readSpectrum("nm,Reflectance\n500,1.5%\n600,1%").reflectance).toEqual([0.015, 0.01]);
  expect(readSpectrum("nm,T\n500,25\n600,50")).toMatchObject({
    transmittance: [0.25, 0.5],
    notes: [expect.stringContaining("percentage")],
  });
  expect(readSpectrum("Energy (eV),R\n2,0.3").wavelengths[0]).toBeCloseTo(619.921, 3);
  expect(readSpectrum("nm,Abs,std\n500,1,0.1\n510,NaN,0\n520,2,0.2")).toEqual({
    wavelengths: [500, 520],
    absorbance: [1, 2],
    errors: { absorbance: [0.1, 0.2] },
    notes: [expect.stringContaining("missing in line 3")],
  });
});

test("one of several samples, with its own wavelengths", () => {
  const text = "a,,b,\nWavelength (nm),Abs,Wavelength (nm),Abs\n500,1,600,3\n510,2,610,4";
  expect(failure(() => readSpectrum(text))).toContain(
    "several columns of absorbance. Choose one with the option column, such as 4",
  );
  expect(readSpectrum(text, { column: 4 })).toEqual({ wavelengths: [600, 610], absorbance: [3, 4] });
});

const angles = {
  wavelengths: [500, 600, 500, 600],
  theta: [65, 65, 70, 70],
  psi: [10, 11, 12, 13],
  delta: [170, 171, 172, 173],
};
const woollam = (kind) =>
  angles.psi
    .map((psi, i) => `${kind}${angles.wavelengths[i]}\t${angles.theta[i]}\t${psi}\t${angles.delta[i]}\t0.1\t0.2`)
    .join("\n");

test.each([
  [
    "side by side",
    "Wavelength (nm)\tPsi (65.00°)\tDelta (65.00°)\tPsi (70.00°)\tDelta (70.00°)\n500\t10\t170\t12\t172\n600\t11\t171\t13\t173",
  ],
  ["in a column", `nm AOI Ψ Δ\n${woollam("").replaceAll("\t0.1\t0.2", "")}`],
  ["in Woollam's rows", `film\nVASEmethod[EllipsometerType=4]\nnm\n${woollam("")}`],
  [
    "among Woollam's other kinds",
    `film\nVASEmethod[EllipsometerType=4]\nOriginal[a.SE]\nnm\n${woollam("E\t")}\ndpolE\t500\t65\t0.3\t0.1`,
  ],
])("ψ and Δ with their angles %s", (name, text) => {
  const errors = name.includes("Woollam") && { errors: { psi: [0.1, 0.1, 0.1, 0.1], delta: [0.2, 0.2, 0.2, 0.2] } };
  expect(readSpectrum(text)).toEqual({ ...angles, ...errors });
});

test("an angle in a title", () => {
  expect(readSpectrum("# INCIDENCE ANGLE: 70.000\n# DATA:\nnm Psi Delta\n500 10 170").theta).toEqual([70]);
});

test.each([
  ["nm,Abs\n500,1\n510,1o\n520,3", 'Line 3 has "1o" for the absorbance'],
  ["nm,Abs\n500,1\n505,1\nx510,2\n520,3", 'Line 4 has "x510,2" between rows of numbers'],
  ["nm,tan(Psi),cos(Delta)\n500,0.3,0.2", "Export ψ and Δ themselves, in degrees"],
  ["wavelength,Abs\n0.5,1\n0.6,2", "whose wavelengths have no unit"],
  ["nm;Abs\n900;1.5\n1,000;2.5", "thousands separator"],
  ["##XYDATA=(X++(Y..Y))\n500 1 2 3", "JCAMP-DX with several values in a row"],
  ["nm,Abs\nn/a,1\n510,2\n520,3", 'Line 2 has "n/a,1", which begins with no wavelength'],
  ["nm,Abs\n500,1\n510,2\n#REF!,3", "Line 4 has"],
  ["rods.csv", "no rows of numbers"],
])("damage %# is refused", (text, message) => {
  expect(failure(() => readSpectrum(text))).toMatch(/\[BAD_FILE\]/);
  expect(failure(() => readSpectrum(text))).toContain(message);
});
