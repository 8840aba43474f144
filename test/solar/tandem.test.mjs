import { solarCell } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { layer } from "../support/stacks.mjs";

/** In C. */
const CHARGE = 1.602176634e-19;
const stack = {
  below: "Ag",
  layers: [layer(70, "Si3N4"), layer(200, "aSi"), { thickness: 18e4, material: "Si", coherent: false }],
  wavelengths: { from: 320, to: 1150 },
};
const ideal = (saturationCurrent) => ({ saturationCurrent, ideality: 1, seriesResistance: 0, shuntResistance: 1e12 });
const diodes = [ideal(1e-15), ideal(1e-10)];
const junctions = diodes.map((diode, i) => ({ absorber: i + 1, diode }));

/** In mA/cm², by the trapezoid rule. */
const currentOf = ({ depth, rate }) =>
  depth.slice(1).reduce((sum, z, i) => sum + ((z - depth[i]) * 1e-7 * (rate[i] + rate[i + 1])) / 2, 0) * CHARGE * 1e3;

describe("a tandem", () => {
  test("has junctions that are cells of their own, and four terminals add their powers", async () => {
    const tandem = await solarCell({ ...stack, junctions });
    const alone = await Promise.all(junctions.map((junction) => solarCell({ ...stack, ...junction })));
    expect(tandem).toMatchObject({ converged: true, warnings: [] });
    for (const [i, { jsc, voc }] of alone.entries())
      expect(tandem.junctions[i]).toMatchObject({ jsc: expect.closeTo(jsc, 2), voc: expect.closeTo(voc, 4) });
    expect(tandem.fourTerminal.efficiency).toBeCloseTo(alone[0].efficiency + alone[1].efficiency, 4);
    expect(tandem.efficiency).toBeLessThan(tandem.fourTerminal.efficiency);
  });

  test("in series carries the smaller current, at the sum of Shockley's voltages", async () => {
    const { jsc, voc, maximumPower, junctions: each } = await solarCell({ ...stack, junctions });
    expect(jsc).toBe(Math.min(each[0].jsc, each[1].jsc));
    const thermal = (1.380649e-23 * 298.15) / CHARGE;
    const voltage = (current) =>
      each.reduce((sum, own, i) => sum + thermal * Math.log1p((own.jsc - current) / diodes[i].saturationCurrent), 0);
    expect(voc).toBeCloseTo(voltage(0), 8);
    const powers = Array.from({ length: 2e4 }, (_, i) => ((jsc * i) / 2e4) * voltage((jsc * i) / 2e4));
    expect(maximumPower.power).toBeCloseTo(Math.max(...powers), 4);
  });

  test("that is given as one list of absorbers keeps its sum, with a warning", async () => {
    const { jsc, absorbers, warnings } = await solarCell({ ...stack, absorber: [1, 2] });
    expect(absorbers[0].jsc + absorbers[1].jsc).toBeCloseTo(jsc, 4);
    expect(warnings).toEqual([expect.stringMatching(/different materials, in one diode.*junctions/)]);
  });

  test("counts only the light above each band gap, as a shorter band would", async () => {
    const [top, bottom] = junctions;
    const tandem = await solarCell({ ...stack, junctions: [{ ...top, bandGap: 1.7 }, bottom], generation: 401 });
    const alone = await solarCell({ ...stack, ...top, wavelengths: { from: 320, to: 1239.841984 / 1.7 } });
    const [{ jsc, quantumEfficiency, generation }] = tandem.absorbers;
    expect(jsc).toBeCloseTo(alone.jsc, 3);
    expect(currentOf(generation) / jsc).toBeCloseTo(1, 2);
    expect(quantumEfficiency.map(Boolean)).toEqual(tandem.wavelengths.map((wavelength) => wavelength < 729.3));
  });

  test("makes carriers at a rate whose integral is each current", async () => {
    const { absorbers } = await solarCell({ ...stack, junctions, generation: 401 });
    for (const { jsc, generation } of absorbers) expect(currentOf(generation) / jsc).toBeCloseTo(1, 2);
  });
});

describe("an inclusion that absorbs", () => {
  const grating = (host, material, width) => ({
    period: 400,
    below: 1.5,
    layers: [layer(150, host, { shape: "ridge", width, material })],
    wavelengths: { from: 450, to: 750, count: 31 },
    tolerance: 1e-2,
  });
  const ridges = { ...grating(1, "aSi", 250), absorber: { layer: 0, inclusion: 0 } };

  test.each(["modal", "cell"])(
    "gives the same current and profile as a layer around a groove, on the %s route",
    { tags: "slow" },
    async (route) => {
      const both = [ridges, { ...grating("aSi", 1, 150), absorber: 0 }];
      const [ridge, groove] = await Promise.all(
        both.map((it) => solarCell({ ...it, generation: 61, method: { route } })),
      );
      expect(ridge.jsc).toBeGreaterThan(5);
      expect(ridge.jsc / groove.jsc).toBeCloseTo(1, 2);
      for (const { jsc, absorbers } of [ridge, groove])
        expect(currentOf(absorbers[0].generation) / jsc).toBeCloseTo(1, 2);
    },
  );

  test.each([
    ["array", { shape: "sphere", radius: 50, material: 2 }, 1],
    ["cell", { shape: "cone", radius: 80, topRadius: 50, material: "aSi" }, { layer: 0, inclusion: 0 }],
    ["modal", { shape: "cylinder", radius: 70, material: "aSi" }, [{ layer: 0, inclusion: 0 }, 1]],
  ])(
    "has a profile whose integral is its current, in a lattice on the %s route",
    { tags: "slow" },
    async (route, inclusion, absorber) => {
      const layers = [layer(route === "array" ? 140 : 50, 1, inclusion), layer(60, "aSi")];
      const cell = await solarCell({
        period: [220, 220],
        layers,
        absorber,
        wavelengths: [560, 580, 600],
        tolerance: 1e-2,
        generation: 41,
      });
      expect(cell.stats.route).toBe(route);
      for (const { jsc, generation } of cell.absorbers)
        expect(Math.abs(currentOf(generation) / jsc - 1)).toBeLessThan(1e-2);
    },
  );

  test("is named in a warning if only the layer below it counts", async () => {
    const { warnings } = await solarCell({ ...ridges, layers: [...ridges.layers, layer(30, "aSi")], absorber: 1 });
    expect(warnings).toContainEqual(
      expect.stringMatching(/inclusions\[0\] is of an absorber's material.*\{ layer: 0, inclusion: 0 \}/),
    );
  });
});

test.each([
  [{}, /absorber is missing/],
  [{ junctions, absorber: 1 }, /absorber is given beside junctions/],
  [{ junctions: [{ absorber: 1 }, { absorber: [2, 1] }] }, /junctions\[1\]\.absorber .*layers\[1\] comes twice/],
  [{ absorber: { layer: 1, inclusion: 0 } }, /layers\[1\] has 0 inclusions/],
])("bad absorbers %# are refused by name", async (keys, message) => {
  expect(await rejection(solarCell({ ...stack, ...keys }))).toMatch(new RegExp(`INVALID_INPUT.*${message.source}`));
});

test("a mismatched tandem has a fill factor below 1", async () => {
  const { fillFactor, voc, curve, maximumPower } = await solarCell({
    layers: [
      { thickness: 900, material: "MAPbI3" },
      { thickness: 2e5, material: "Si", coherent: false },
    ],
    below: "Ag",
    junctions: [{ absorber: 0, bandGap: 1.55 }, { absorber: 1 }],
    wavelengths: { from: 310, to: 750 },
  });
  expect(fillFactor).toBeCloseTo(maximumPower.power / (voc * curve.current[0]), 8);
  expect(fillFactor).toBeLessThan(1);
});

test("the generation in a ridge that stands on a metal integrates to its current", async () => {
  const { jsc, absorbers } = await solarCell({
    period: 300,
    layers: [{ thickness: 100, material: 1, inclusions: [{ shape: "ridge", width: 100, material: "aSi" }] }],
    below: "Ag",
    absorber: { layer: 0, inclusion: 0 },
    wavelengths: { from: 600, to: 650 },
    light: { polarization: "p" },
    generation: true,
  });
  expect(Math.abs(currentOf(absorbers[0].generation) / jsc - 1)).toBeLessThan(0.02);
});
