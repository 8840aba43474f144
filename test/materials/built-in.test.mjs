import { builtInMaterials, diffract, mie, refractiveIndex } from "oseen";
import { expect, test } from "vitest";
import { builtInDataset } from "../../dist/materials/built-in.js";
import { keyMaker } from "../../dist/sweep/key.js";
import { failure } from "../support/failure.mjs";

test("the names of the first release keep their numbers", () => {
  const names = ["Ag", "Au", "Cu", "Al", "Si", "aSi", "GaAs", "SiO2", "Si3N4", "TiO2", "ZnO", "ITO"];
  expect(keyMaker()({ datasets: names.map(builtInDataset) })).toBe("868f22cf127dd97997cc268bd6801bf3");
});

// Handbook values at the sodium D line, which are independent of the formulas.
test.each([
  ["water", 1.333, 1e-3],
  ["ethanol", 1.361, 1e-3],
  ["glass", 1.51673, 1e-5],
  ["sapphire", 1.768, 5e-4],
  ["sapphire-e", 1.76, 5e-4],
  ["MgF2", 1.3777, 2e-4],
  ["MgF2-e", 1.3895, 2e-4],
  ["CaF2", 1.4338, 1e-4],
  ["PMMA", 1.492, 2e-3],
  ["polystyrene", 1.59, 2e-3],
  ["PDMS", 1.411, 2e-3],
  ["air", 1.000277, 1e-6],
])("%s has the index %d, and serves as medium and as substrate from 400 to 1600 nm", async (name, index, tolerance) => {
  expect(Math.abs(refractiveIndex(name, [589.3]).n[0] - index)).toBeLessThan(tolerance);
  const wavelengths = [400, 800, 1600];
  const { n } = refractiveIndex(name, wavelengths);
  const { reflectance } = await diffract({ below: name, layers: [], wavelengths });
  expect([...reflectance]).toEqual(n.map((n) => expect.closeTo(((n - 1) / (n + 1)) ** 2, 7)));
  const particles = [{ shape: "sphere", radius: 40, material: "Au" }];
  const [named, plain] = await Promise.all([
    mie({ particles, medium: name, wavelengths }),
    mie({ particles, medium: n[2], wavelengths: [1600] }),
  ]);
  expect(named.extinction[2] / plain.extinction[0]).toBeCloseTo(1, 10);
});

// The published tables, interpolated. Some are thinned, to within 2e-4 in n and 5e-4 in k.
test.each([
  ["Ti", 600, 2.636, 3.652],
  ["Cr", 600, 3.194, 3.3],
  ["Ni", 600, 1.975, 3.913],
  ["Pd", 600, 1.716, 4.118],
  ["Pt", 600, 2.224, 3.997],
  ["TiN", 600, 1.301, 2.523],
  ["Ge", 600, 5.775, 1.301],
  ["MAPbI3", 600, 2.446, 0.366],
  ["ITO-NIR", 900, 1.401, 0.045],
])("%s at %d nm has n = %d and k = %d", (name, wavelength, n, k) => {
  const got = refractiveIndex(name, [wavelength]);
  expect(Math.max(Math.abs(got.n[0] - n), Math.abs(got.k[0] - k))).toBeLessThan(1e-3);
});

test.each(["ITO-NIR", "MAPbI3", "glass"])("%s covers the spectrum of a silicon cell", (name) => {
  expect(refractiveIndex(name, [300, 1200]).n).toHaveLength(2);
});

test("none has notes", () => {
  expect(builtInMaterials().filter(({ name }) => "notes" in builtInDataset(name))).toEqual([]);
});

test.each([
  ["H2O", "water"],
  ["H₂O", "water"],
  ["Water", "water"],
  ["BK7", "glass"],
  ["n-bk7", "glass"],
  ["Al2O3", "sapphire"],
  ["saphire", "sapphire"],
  ["gold", "Au"],
  ["Aluminum", "Al"],
  ["platnum", "Pt"],
  ["fused silica", "SiO2"],
  ["a-Si", "aSi"],
  ["perovskite", "MAPbI3"],
])("%s is taken for %s", (word, name) => {
  expect(failure(() => refractiveIndex(word, [500]))).toContain(`Did you mean "${name}"?`);
});

test("another element is not taken for a slip", () => {
  expect(failure(() => refractiveIndex("Fe", [500]))).toContain("not a built-in material. The names are");
});
