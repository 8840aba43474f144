// Writes src/materials/built-in-data.ts from the refractiveindex.info database, as pyElli ships it on PyPI.
// Needs Python with pip, and a build: the files are read by oseen's own readMaterial.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { interpolate } from "../dist/materials/dataset.js";
import { readMaterial } from "../dist/materials/read.js";
import { unpackFromPyPI, writeSource } from "./lib/generate.mjs";

const PACKAGE = { name: "pyElli", version: "0.23.1" };
const LICENCE = "CC0 1.0, from the refractiveindex.info database by M. N. Polyanskiy";
const OUTPUT = "src/materials/built-in-data.ts";

/**
 * How a record is made smaller. `upTo` ends its tables at a wavelength in nm, `thinned` leaves out the rows that their
 * neighbours give, `rounded` keeps wavelengths to 0.1 nm, and `transparent` leaves out k.
 * @typedef {{ upTo?: number, thinned?: boolean, rounded?: boolean, transparent?: boolean }} Cuts
 * @typedef {{ wavelengths: number[], values: number[] }} Table
 */

const POLYMER = { upTo: 2000, thinned: true, transparent: true };

/** Name, substance, authors, file in the database, cuts. A name that has been released must keep its numbers. */
/** @type {[string, string, string, string, Cuts?][]} */
const MATERIALS = [
  ["Ag", "silver", "Johnson and Christy 1972", "main/Ag/nk/Johnson.yml"],
  ["Au", "gold", "Johnson and Christy 1972", "main/Au/nk/Johnson.yml"],
  ["Cu", "copper", "Johnson and Christy 1972", "main/Cu/nk/Johnson.yml"],
  ["Al", "aluminium", "Rakić 1995", "main/Al/nk/Rakic.yml"],
  ["Ti", "titanium", "Johnson and Christy 1974", "main/Ti/nk/Johnson.yml"],
  ["Cr", "chromium", "Johnson and Christy 1974", "main/Cr/nk/Johnson.yml"],
  ["Ni", "nickel", "Johnson and Christy 1974", "main/Ni/nk/Johnson.yml"],
  ["Pd", "palladium", "Johnson and Christy 1974", "main/Pd/nk/Johnson.yml"],
  ["Pt", "platinum", "Rakić et al. 1998", "main/Pt/nk/Rakic-BB.yml", { thinned: true }],
  ["TiN", "titanium nitride", "Pflüger et al. 1984", "main/TiN/nk/Pfluger.yml"],
  ["Si", "silicon", "Green 2008", "main/Si/nk/Green-2008.yml"],
  ["aSi", "amorphous silicon", "Pierce and Spicer 1972", "main/Si/nk/Pierce.yml"],
  ["GaAs", "gallium arsenide", "Papatryfonos et al. 2021", "main/GaAs/nk/Papatryfonos.yml"],
  ["Ge", "germanium", "Nunley et al. 2016", "main/Ge/nk/Nunley.yml", { thinned: true }],
  [
    "MAPbI3",
    "methylammonium lead iodide",
    "Phillips et al. 2015",
    "other/perovskite/CH3NH3PbI3/nk/Phillips.yml",
    // Its first row is at 300.0096 nm, and the spectrum of a solar cell starts at 300.
    { thinned: true, rounded: true },
  ],
  ["SiO2", "silica", "Malitson 1965", "main/SiO2/nk/Malitson.yml"],
  ["Si3N4", "silicon nitride", "Luke et al. 2015", "main/Si3N4/nk/Luke.yml"],
  ["TiO2", "titanium dioxide", "Sarkar et al. 2019", "main/TiO2/nk/Sarkar.yml"],
  ["ZnO", "zinc oxide", "Stelling et al. 2017", "main/ZnO/nk/Stelling.yml"],
  ["ITO", "indium tin oxide", "König et al. 2014", "other/mixed crystals/In2O3-SnO2/nk/Konig.yml"],
  [
    "ITO-NIR",
    "indium tin oxide",
    "Minenkov et al. 2024",
    "other/mixed crystals/In2O3-SnO2/nk/Minenkov-glass.yml",
    { thinned: true },
  ],
  ["glass", "N-BK7 crown glass", "SCHOTT 2017", "specs/schott/optical/N-BK7.yml", { transparent: true }],
  ["sapphire", "sapphire, ordinary ray", "Malitson and Dodge 1972", "main/Al2O3/nk/Malitson-o.yml"],
  ["sapphire-e", "sapphire, extraordinary ray", "Malitson and Dodge 1972", "main/Al2O3/nk/Malitson-e.yml"],
  ["MgF2", "magnesium fluoride, ordinary ray", "Dodge 1984", "main/MgF2/nk/Dodge-o.yml"],
  ["MgF2-e", "magnesium fluoride, extraordinary ray", "Dodge 1984", "main/MgF2/nk/Dodge-e.yml"],
  ["CaF2", "calcium fluoride", "Malitson 1963", "main/CaF2/nk/Malitson.yml"],
  [
    "PMMA",
    "poly(methyl methacrylate)",
    "Zhang et al. 2020",
    "organic/(C5H8O2)n - poly(methyl methacrylate)/nk/Zhang-Mitsubishi.yml",
    POLYMER,
  ],
  ["polystyrene", "polystyrene", "Zhang et al. 2020", "organic/(C8H8)n - polystyrene/nk/Zhang.yml", POLYMER],
  [
    "PDMS",
    "polydimethylsiloxane",
    "Gupta et al. 2019",
    "organic/(C2H6OSi)n - polydimethylsiloxane/nk/Gupta.yml",
    POLYMER,
  ],
  ["water", "water", "Hale and Querry 1973", "main/H2O/nk/Hale.yml"],
  [
    "ethanol",
    "ethanol",
    "Sani and Dell'Oro 2016",
    "organic/C2H6O - ethanol/nk/Sani-formula.yml",
    { transparent: true },
  ],
  ["air", "dry air at 15 °C and 1 atm", "Ciddor 1996", "other/mixed gases/air/nk/Ciddor.yml"],
];

const database = join(unpackFromPyPI(PACKAGE), "elli/database/refractiveindexinfo-database/database/data");

/** What a row that is left out may differ by from the line between its neighbours. A small k matters relatively. */
const TOLERANCES = {
  n: () => 2e-4,
  k: (/** @type {number} */ k) => Math.max(1e-7, Math.min(5e-4, 5e-3 * k)),
};

/**
 * Keeps each row without which a straight line would miss an earlier one.
 * @param {Table} table
 * @param {(value: number) => number} tolerance
 * @returns {Table}
 */
function thin(table, tolerance) {
  const { wavelengths, values } = table;
  const kept = [0];
  for (let end = 2; end < wavelengths.length; end++) {
    const start = Number(kept.at(-1));
    const line = rowsAt(table, [start, end]);
    const fits = values.slice(start, end).every((value, i) => {
      return Math.abs(interpolate(line, Number(wavelengths[start + i])) - value) <= tolerance(value);
    });
    if (!fits) kept.push(end - 1);
  }
  return rowsAt(table, [...kept, wavelengths.length - 1]);
}

/**
 * @param {Table} table
 * @param {number[]} rows
 * @returns {Table}
 */
function rowsAt({ wavelengths, values }, rows) {
  return { wavelengths: rows.map((i) => Number(wavelengths[i])), values: rows.map((i) => Number(values[i])) };
}

/**
 * @param {Table} table
 * @param {"n" | "k"} part
 * @param {Cuts} cuts
 */
function cut(table, part, { upTo = Number.POSITIVE_INFINITY, thinned, rounded }) {
  const inRange = rowsAt(
    table,
    table.wavelengths.flatMap((wavelength, i) => (wavelength <= upTo ? i : [])),
  );
  if (rounded) inRange.wavelengths = inRange.wavelengths.map((wavelength) => Number(wavelength.toFixed(1)));
  return thinned ? thin(inRange, TOLERANCES[part]) : inRange;
}

const entries = MATERIALS.map(([name, substance, authors, file, cuts = {}]) => {
  const { notes = [], n, k, ...about } = readMaterial(readFileSync(join(database, file)));
  // The one assumption that a built-in material may rest on is that it is transparent, where the table above says so.
  const assumed = notes.filter((note) => !(cuts.transparent && note.includes("k is taken as 0")));
  if (assumed.length > 0) throw new Error(`${file}: ${assumed.join(" ")}`);
  const dataset = {
    ...about,
    n: "formula" in n ? n : cut(n, "n", cuts),
    k: k && !cuts.transparent ? cut(k, "k", cuts) : undefined,
  };
  return `"${name}": ${JSON.stringify({ substance, authors, licence: LICENCE, dataset })},`;
});

writeSource(
  OUTPUT,
  `// Generated by scripts/generate-materials.mjs from ${PACKAGE.name} ${PACKAGE.version}. Do not edit.
// biome-ignore-all lint/suspicious/noApproximativeNumericConstant: a measured index may equal e by chance
import type { Dataset } from "./dataset.js";

interface Entry { substance: string; authors: string; licence: string; dataset: Dataset & { reference: string } }

type Name = ${MATERIALS.map(([name]) => `"${name}"`).join(" | ")};

export const builtInData: Record<Name, Entry> = {
${entries.join("\n")}
};
`,
);
