import fc from "fast-check";
import { builtInMaterials, readMaterial, refractiveIndex } from "oseen";
import { describe, expect, test } from "vitest";
import { surroundingsOf } from "../../dist/materials/medium.js";
import { opticalResponse } from "../../dist/materials/response.js";
import { failure } from "../support/failure.mjs";

/** The wavelength of a 1 eV photon, in nm. */
const ONE_EV = 1239.8419843320025;
const close = (value, digits = 12) => expect.closeTo(value, digits);
const between = (min, max) => fc.double({ min, max, noNaN: true });

describe("constants", () => {
  test.each([
    [1.33, 1.33, 0],
    [{ n: 1.5 }, 1.5, 0],
    [{ n: 0.2, k: 3 }, 0.2, 3],
    [{ eps: 2.25 }, 1.5, 0],
    [{ eps: [-4, 0] }, 0, 2],
    [{ eps: [3, 4] }, 2, 1],
    [{ eps: [-3, 4] }, 1, 2],
    [{ eps: 4, mu: [9, 0] }, 6, 0],
    [{ eps: -4, mu: -1 }, -2, 0],
  ])("%j has n = %d and k = %d", (material, n, k) => {
    expect(refractiveIndex(material, [500])).toEqual({ n: [n], k: [k] });
  });

  test("loss is a negative imaginary part for the solvers", () => {
    expect(opticalResponse({ n: 2, k: 1 }, [500], "m")).toEqual({ eps: [[3, -4]], mu: [[1, 0]] });
    expect(opticalResponse({ eps: [2, 0.5], mu: [3, 0.25] }, [500], "m")).toEqual({
      eps: [[2, -0.5]],
      mu: [[3, -0.25]],
    });
    expect(opticalResponse("pec", [500], "m")).toBe("pec");
  });

  test("an index survives the way through eps, even where the loss is tiny", () => {
    const roundTrip = fc.property(between(1e-9, 50), between(1e-9, 50), (n, k) => {
      const got = refractiveIndex({ eps: [(n - k) * (n + k), 2 * n * k] }, [500]);
      expect([got.n[0] / n, got.k[0] / k]).toEqual([close(1), close(1)]);
    });
    fc.assert(roundTrip, { seed: 1 });
  });
});

describe("oscillator models", () => {
  const drude = { model: "drude", epsInfinity: 4, plasmaEnergy: 5, damping: 1 };

  test("Drude: 4 − 25 / (4 + 2i) at 2 eV", () => {
    expect(opticalResponse(drude, [ONE_EV / 2], "m").eps).toEqual([[close(-1), close(-2.5)]]);
  });

  test("a Lorentz pole adds its strength at low energy, and i strength · energy / damping at resonance", () => {
    const poles = [{ strength: 3, energy: 2, damping: 0.5 }];
    const { eps } = opticalResponse(
      { model: "drude-lorentz", plasmaEnergy: 0, damping: 0, poles },
      [1e12, ONE_EV / 2],
      "m",
    );
    expect(eps).toEqual([
      [close(4), close(0, 8)],
      [close(1), close(-12)],
    ]);
  });

  test("every model is passive and finite", () => {
    const pole = fc.record({ strength: between(0, 10), energy: between(0.1, 10), damping: between(1e-3, 3) });
    const passive = fc.property(fc.array(pole), between(10, 1e5), (poles, wavelength) => {
      const [[re, im]] = opticalResponse({ ...drude, model: "drude-lorentz", poles }, [wavelength], "m").eps;
      return Number.isFinite(re) && im < 0;
    });
    fc.assert(passive, { seed: 2 });
  });

  test("an undamped pole, a zero and an overflow are refused", () => {
    const undamped = { ...drude, model: "drude-lorentz", poles: [{ strength: 1, energy: 1, damping: 0 }] };
    expect(failure(() => refractiveIndex(undamped, [ONE_EV]))).toMatch(/INVALID_INPUT.*no finite eps.*damping/);
    const atPlasmaEdge = { model: "drude", plasmaEnergy: 1, damping: 0 };
    expect(failure(() => opticalResponse(atPlasmaEdge, [ONE_EV], "core"))).toMatch(/core has eps exactly 0/);
    expect(failure(() => opticalResponse(1e200, [500], "core"))).toMatch(/core has no finite eps/);
  });
});

describe("built-in materials", () => {
  test("give the published rows, and straight lines between them", () => {
    // Johnson and Christy's silver at 3.50 and 3.37 eV.
    const { n, k } = refractiveIndex("Ag", [354.2, 367.9, (354.2 + 367.9) / 2]);
    expect(n).toEqual([0.1, 0.07, close(0.085)]);
    expect(k).toEqual([1.419, 1.657, close(1.538)]);
  });

  test("silica has its catalogue index at the helium d line", () => {
    expect(refractiveIndex("SiO2", [587.56])).toEqual({ n: [close(1.45846, 5)], k: [0] });
  });

  test.each(builtInMaterials())("$name is credited, and defined exactly over its range", (material) => {
    const { name, range, authors, reference, licence } = material;
    expect(reference).toContain(authors.split(" ")[0]);
    expect(reference).toContain(authors.slice(-4));
    expect(licence).toContain("CC0");
    const { n, k } = refractiveIndex(name, { from: range[0] * (1 - 1e-15), to: range[1] * (1 + 1e-15), count: 500 });
    expect(Math.min(...n)).toBeGreaterThan(0);
    expect(Math.min(...k)).toBeGreaterThanOrEqual(0);
    for (const outside of [range[0] * (1 - 1e-9), range[1] * (1 + 1e-9)]) {
      expect(failure(() => refractiveIndex(name, [outside]))).toContain("MATERIAL_RANGE");
    }
  });

  test.each([
    [0.52, "Wavelengths are in nanometres; if this is 0.52 µm, pass 520."],
    [5.2e-7, "Wavelengths are in nanometres; if this is 5.2e-7 m, pass 520."],
    [2500, "Data are never extrapolated"],
  ])("the wavelength %d gets the remedy that fits", (wavelength, remedy) => {
    expect(failure(() => refractiveIndex("Au", [500, wavelength]))).toContain(
      `[MATERIAL_RANGE]: wavelengths[1] is ${wavelength}, but material "Au" has data only from 187.9 to 1937 nm. ${remedy}`,
    );
  });
});

describe("bad materials", () => {
  const stored = readMaterial("400 1.5\n500 1.6", { unit: "nm" });
  test.each([
    ["Agg", /material is "Agg".*Did you mean "Ag"\?/],
    ["Gold", /Did you mean "Au"\?/],
    ["PEC", /Did you mean "pec"\?/],
    ["1.33", /without quotes/],
    ["pec", /no finite index/],
    [0, /greater than 0/],
    [{ n: 0.5, k: -2 }, /material\.k is -2, which would be gain\. Loss is positive/],
    [{ eps: [2, -1] }, /material\.eps\[1\] is -1, which would be gain/],
    [{ eps: 2, mu: [1, -1] }, /material\.mu\[1\] is -1, which would be gain/],
    [{ eps: [0, 0] }, /eps is exactly 0/],
    [{ eps: 1, mu: 0 }, /mu is exactly 0/],
    [{ n: 0 }, /eps is exactly 0/],
    [{ model: "drude", plasmaEnergy: 9, damping: -0.1 }, /damping is -0.1, which would be gain/],
    [{ model: "drude", plasmaEnergy: 1.4e16, damping: 0.1 }, /plasmaEnergy .* in eV/],
    [{ plasmaEnergy: 9, damping: 0.1 }, /material\.model is missing\. It must be "drude"/],
    [{ ...stored, version: 2 }, /version is 2.*Update oseen/],
    [{ ...stored, n: { wavelengths: [500, 400], values: [1, 1] } }, /n\.wavelengths\[1\] is 400.*Sort/],
    [{ ...stored, n: { wavelengths: [400, 500], values: [1] } }, /2 wavelengths but 1 values/],
    [null, /material is null\. A material is/],
  ])("%j", (material, message) => {
    const text = failure(() => refractiveIndex(material, [500]));
    expect(text).toContain("INVALID_INPUT");
    expect(text).toMatch(message);
  });
});

describe("the surrounding medium", () => {
  test("has a real index per wavelength", () => {
    expect(surroundingsOf({ eps: 2.25, mu: 1 }, [400, 500]).index).toEqual([1.5, 1.5]);
    expect(surroundingsOf("SiO2", [400, 700]).index).toEqual(refractiveIndex("SiO2", [400, 700]).n);
  });

  test.each([
    [{ n: 1.5, k: 0.1 }, /medium absorbs \(k = 0.1 at 500 nm\).*medium: 1\.5\./],
    [{ eps: 2, mu: 2 }, /medium has mu = \[2, 0\]/],
    [{ eps: -2 }, /medium has eps = -2/],
    ["pec", /medium is "pec"/],
  ])("cannot be %j", (medium, message) => {
    expect(failure(() => surroundingsOf(medium, [500]))).toMatch(message);
  });
});
