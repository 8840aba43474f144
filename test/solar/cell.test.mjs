import { diffract, solarCell } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";

const layer = (thickness, material, more) => ({ thickness, material, ...more });
const band = (from, to) => ({ from, to });

const thin = { below: "Ag", layers: [layer(70, "ITO"), layer(250, "aSi")], absorber: 1, wavelengths: band(300, 800) };
const film = {
  below: "Al",
  layers: [layer(75, "Si3N4"), layer(2000, "Si")],
  absorber: 1,
  wavelengths: band(320, 1100),
};
const wafer = {
  layers: [layer(75, "Si3N4"), layer(18e4, "Si", { coherent: false })],
  absorber: 1,
  wavelengths: band(320, 1200),
};

// jsc and its ceiling by an independent transfer-matrix code, with the trapezoid rule on the rows of ASTM G173.
describe.each([
  ["amorphous silicon", thin, 21.67334740817, 27.27054166017],
  ["a crystalline film", film, 18.43284031483, 43.47940329749],
  ["a wafer", wafer, 36.25227704465, 46.41760756434],
])("%s", (_, problem, jsc, ceiling) => {
  test("has the reference current, and no gain over itself", async () => {
    const cell = await solarCell(problem);
    expect(cell).toMatchObject({ converged: true, warnings: [], gain: { jsc: 0, efficiency: 0 } });
    expect(cell.ceiling).toBeCloseTo(ceiling, 6);
    expect(cell.jsc).toBeCloseTo(jsc, 3);
    expect(cell.jscErrorEstimate).toBeLessThan(1e-3 * ceiling);
  });

  test.each([2, 4, 7, 15, 40, 120])("is within its estimate from %i given wavelengths", async (count) => {
    const cell = await solarCell({ ...problem, wavelengths: { ...problem.wavelengths, count } });
    expect(cell.wavelengths).toHaveLength(count);
    expect(Math.abs(cell.jsc - jsc)).toBeLessThan(cell.jscErrorEstimate);
    expect(cell.converged).toBe(cell.jscErrorEstimate <= 1e-3 * ceiling);
    expect(cell.warnings).toEqual(cell.converged ? [] : [expect.stringContaining("Give more wavelengths")]);
  });
});

test("a list keeps its order, and may repeat a wavelength", async () => {
  const [mixed, sorted] = [
    [700, 400, 550, 400, 500, 600],
    [400, 500, 550, 600, 700],
  ];
  const [cell, again] = await Promise.all([mixed, sorted].map((wavelengths) => solarCell({ ...thin, wavelengths })));
  const { absorber: _, ...stack } = thin;
  const { absorptance } = await diffract({ ...stack, wavelengths: mixed });
  expect(cell.quantumEfficiency).toEqual(absorptance.map((layers) => layers[1]));
  expect(cell.jsc).toBe(again.jsc);
});

test("a tight tolerance refines the samples, and an absorber may be several layers", async () => {
  const reports = [];
  const problem = { ...film, wavelengths: band(700, 900) };
  const whole = await solarCell({ ...problem, tolerance: 1e-6 }, { onProgress: (report) => reports.push(report) });
  const halves = await solarCell({
    ...problem,
    layers: [film.layers[0], layer(500, "Si"), layer(1500, "Si")],
    absorber: [1, 2],
  });
  expect(whole.converged).toBe(true);
  expect(whole.wavelengths.length).toBeGreaterThan(halves.wavelengths.length);
  expect(whole.wavelengths).toEqual(whole.wavelengths.toSorted((a, b) => a - b));
  expect(Math.abs(whole.jsc - halves.jsc)).toBeLessThan(halves.jscErrorEstimate);
  const counts = reports.map(({ done }) => done);
  expect(counts).toEqual(counts.toSorted((a, b) => a - b));
  expect(counts.at(-1)).toBe(reports[0].total);
});

test("the fringes of a coherent pane are resolved, and average to those of an incoherent one", async () => {
  const under = (coherent) => ({
    ...thin,
    layers: [layer(3e5, 1.5, { coherent }), ...thin.layers],
    absorber: 2,
    wavelengths: band(600, 640),
  });
  const [fringed, smooth] = await Promise.all([solarCell(under(true)), solarCell(under(false))]);
  expect(fringed.converged).toBe(true);
  expect(Math.abs(fringed.jsc - smooth.jsc)).toBeLessThan(1e-3 * smooth.ceiling);
});

describe("the diode", () => {
  const cellWith = (diode) => solarCell({ ...thin, wavelengths: { from: 300, to: 800, count: 30 }, diode });

  test("without resistances has Shockley's voltage and Green's fill factor", async () => {
    const ideal = {
      saturationCurrent: 1e-10,
      ideality: 1,
      seriesResistance: 0,
      shuntResistance: 1e30,
      temperature: 300,
    };
    const { jsc, voc, fillFactor, efficiency } = await cellWith(ideal);
    const reduced = Math.log(1 + jsc / 1e-10);
    expect(voc).toBeCloseTo(0.025852 * reduced, 6);
    expect(fillFactor).toBeCloseTo((reduced - Math.log(reduced + 0.72)) / (reduced + 1), 3);
    expect(efficiency).toBeCloseTo((jsc * voc * fillFactor) / 100, 12);
  });

  test("by default has a curve that solves its equation, with no more power than the maximum", async () => {
    const { jsc, voc, curve, maximumPower } = await cellWith({});
    for (const [i, voltage] of curve.voltage.entries()) {
      const junction = voltage + 4e-3 * curve.current[i];
      expect(jsc - 1e-8 * Math.expm1(junction / (1.6 * 0.02569257912)) - junction).toBeCloseTo(curve.current[i], 6);
    }
    const most = Math.max(...curve.voltage.map((voltage, i) => voltage * curve.current[i]));
    expect(maximumPower.power / most).toSatisfy((ratio) => ratio >= 1 && ratio < 1.001);
    expect([curve.voltage.at(-1), curve.current.at(-1)]).toEqual([voc, expect.closeTo(0, 9)]);
  });

  test("in the dark gives zeros", async () => {
    const dark = await solarCell({ ...thin, layers: [layer(10, "pec"), thin.layers[1]] });
    expect(dark).toMatchObject({ jsc: 0, voc: 0, fillFactor: 0, efficiency: 0, gain: null });
  });
});

test.each([
  [{ absorber: 2 }, /INVALID_INPUT.*absorber is 2, but the layers are numbered from 0 to 1/],
  [{ absorber: -1 }, /absorber is -1, but the layers/],
  [{ absorber: undefined }, /absorber is missing/],
  [{ absorber: [1, 1] }, /Name each layer once/],
  [{ absorber: 0, layers: [layer(70, "SiO2"), layer(9, "aSi")] }, /layers\[0\], which absorbs nothing.* are 1\./],
  [{ wavelengths: [500] }, /wavelengths has only 500 nm, but a current needs a band/],
  [{ wavelengths: band(0.3, 0.8) }, /nanometres, not micrometres/],
  [{ wavelengths: { from: 300 } }, /wavelengths\.to is missing/],
  [{ wavelengths: { from: 300, to: 800, count: 1.5 } }, /wavelengths\.count is 1\.5/],
  [{ wavelengths: band(300, 1500) }, /MATERIAL_RANGE.*is 1500, but material "ITO"/],
  [{ wavelengths: [500, -1] }, /wavelengths\[1\] is -1/],
  [{ wavelengths: 500 }, /wavelengths is 500\. Give the band/],
  [{ diode: { temperature: 25 } }, /diode\.temperature is 25.*kelvin/],
  [{ above: "Ag" }, /above has eps|above absorbs/],
])("refuses %o", async (changes, message) => {
  expect(await rejection(solarCell({ ...thin, ...changes }))).toMatch(message);
});
