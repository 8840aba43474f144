// The modes of particles: against the poles of Mie's series, and against the spectra that they make.
import { mie, resonances, scatter } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { distance, expectModes, METAL, sphereModes } from "../support/modes.mjs";

const ball = (radius, material, more) => ({ shape: "sphere", radius, material, ...more });

describe("a sphere has the poles of Mie's series, and no others", () => {
  test.each([
    ["of a high index", 90, 3.2, { band: [400, 800], minQ: 3 }],
    ["with loss, down to Q = 1", 120, { n: 2, k: 0.05 }, { band: [400, 900], minQ: 1 }],
    ["of a metal", 35, METAL, { medium: 1.4, band: [500, 700], tolerance: 1e-5 }],
    ["with no mode in the band", 30, 1.5, { band: [500, 600] }],
  ])("%s", async (_, radius, material, rest) => {
    const problem = { particles: [ball(radius, material)], ...rest };
    expectModes(await resonances(problem), sphereModes(problem));
  });

  test.each([
    ["with whispering galleries", 700, 2, { band: [590, 620], minQ: 100 }],
    ["whose modes lie among the poles of the boundary", 420, 1.6, { band: [500, 600], minQ: 2 }],
    ["with plasmons among those of the mesh", 40, METAL, { medium: 1.33, band: [462, 700] }],
  ])("%s", { tags: "slow" }, async (_, radius, material, rest) => {
    const problem = { particles: [ball(radius, material)], ...rest };
    expectModes(await resonances(problem), sphereModes(problem));
  });

  test("on a substrate of the medium's index, where a matched layer adds no mode", async () => {
    const problem = { particles: [ball(100, 3.5)], band: [700, 800], minQ: 4 };
    expectModes(await resonances({ ...problem, substrate: 1 }), sphereModes(problem));
  });
});

test("a dipole's rate near a resonance is rebuilt from the mode's Q and field", async () => {
  const [particles, position] = [[ball(250, 3)], [258, 0, 0]];
  const { modes } = await resonances({ particles, band: [580, 620], minQ: 500, probes: [position], tolerance: 1e-5 });
  const [{ wavelength, q, field }] = modes;
  const wavelengths = [-1, -0.5, 0, 0.3, 2].map((widths) => wavelength * (1 + widths / q));
  const axis = 1;
  const {
    decayRate: { total },
  } = await scatter({ particles, light: { position, orientation: [0, 1, 0] }, wavelengths });
  // The rate is 3 λ³ / 4π² times -Im of the sum of E² ω / (2 (ω_m - ω)). The other modes add a constant.
  const sum = field
    .map(([parts]) => parts[axis])
    .reduce(([re, im], [a, b]) => [re + a * a - b * b, im + 2 * a * b], [0, 0]);
  const rebuilt = wavelengths.map((own) => {
    const [x, y] = [own / wavelength - 1, own / wavelength / (2 * q)];
    return (((3 * own ** 3) / (8 * Math.PI ** 2)) * (sum[0] * y - sum[1] * x)) / (x * x + y * y);
  });
  expect(rebuilt[2]).toBeGreaterThan(50);
  for (const [i, rate] of total.entries())
    expect(Math.abs(rate - total[4] - rebuilt[i] + rebuilt[4])).toBeLessThan(0.005 * rebuilt[2]);
});

test("a rod's mode has the place, the width and the radiated share of its peak, and the volume of its field", async () => {
  const rod = { particles: [{ shape: "rod", radius: 12, length: 70, material: METAL }], medium: 1.33 };
  const probes = [[0, 0, 35.001]];
  const [mode, ...others] = (await resonances({ ...rod, band: [600, 1000], probes })).modes;
  expect([others, mode.symmetry, mode.azimuthalOrders]).toEqual([[], "m = 0, TM", [0]]);
  const wavelengths = [0, 0.5, -0.5].map((widths) => mode.wavelength / (1 + widths / mode.q));
  const light = { direction: [1, 0, 0], polarization: [0, 0, 1] };
  const { extinction, scattering } = await scatter({ ...rod, light, wavelengths });
  expect((extinction[1] + extinction[2]) / extinction[0]).toBeCloseTo(1, 1);
  expect(Math.abs(extinction[1] - extinction[2]) / extinction[0]).toBeLessThan(0.05);
  expect(Math.abs(scattering[0] / extinction[0] - mode.radiated)).toBeLessThan(0.02);
  expect(mode.peak.map(Math.abs)).toEqual([0, 0, 35].map((value) => expect.closeTo(value, 3)));
  expect(mode.volume * 1.33 ** 2 * Math.hypot(...mode.field[0][0].flat()) ** 2).toBeCloseTo(1, 1.7);
});

test("a tilted rod has its map in the user's coordinates", async () => {
  const particles = [{ shape: "rod", radius: 12, length: 70, rotation: [0, 90, 0], material: METAL }];
  const range = [
    [-36, 36],
    [-36, 36],
  ];
  const { modes, planes } = await resonances({
    particles,
    band: [560, 800],
    planes: [{ normal: "z", range, count: [3, 3] }],
  });
  const [{ magnitude, field, wavelengths }] = planes;
  expect(wavelengths).toEqual([modes[0].wavelength]);
  // The points (-36, 0) and (0, -36).
  expect(magnitude[0][1]).toBeGreaterThan(5 * magnitude[0][3]);
  expect(Math.hypot(field[0][6], field[0][7]) / magnitude[0][1]).toBeCloseTo(1, 4);
});

test("a measured metal is continued by a fit, which is stated and gives the same mode", async () => {
  const [problem, wavelengths] = [{ medium: 1.33, band: [600, 900] }, [600, 700, 900]];
  const rod = (material) => [{ shape: "rod", radius: 10, length: 60, material }];
  const { modes, fits } = await resonances({ ...problem, particles: rod("Au") });
  const [{ model, error, path }] = fits;
  expect([fits.length, path, modes.length]).toEqual([1, "particles[0].material", 1]);
  expect(error).toBeLessThan(0.02);
  const again = await resonances({ ...problem, particles: rod(model) });
  expect([again.fits, distance(again.modes[0], modes[0]) < 1e-6]).toEqual([[], true]);
  const [measured, fitted] = await Promise.all(
    ["Au", model].map((it) => mie({ particles: [ball(60, it)], wavelengths })),
  );
  for (const [i, value] of measured.scattering.entries()) expect(fitted.scattering[i] / value).toBeCloseTo(1, 1);
});

test("the narrow modes beside an exciton are found from afar", { tags: "slow" }, async () => {
  const poles = [{ strength: 0.3, energy: 2, damping: 0.03 }];
  const particles = [ball(60, { model: "drude-lorentz", epsInfinity: 9, plasmaEnergy: 0, damping: 0, poles })];
  const { modes } = await resonances({ particles, band: [350, 800] });
  // Those of the first two degrees on its red side: a missing azimuthal order would leave another count.
  expect(modes.filter((mode) => mode.wavelength > 620).map((mode) => mode.multiplicity)).toEqual([5, 3, 3]);
});

describe("a band with endless modes says where its list is cut", () => {
  test.each([
    ["on a smooth metal", ball(20, METAL), [432, 438], /opposite of that of medium, and surface plasmons pile up/],
    ["at eps = 0", ball(20, METAL), [413, 413.5], /is 0, and longitudinal modes pile up/],
    [
      "at a sharp edge",
      { shape: "cylinder", radius: 20, height: 20, rounding: 0, material: METAL },
      [450, 470],
      /a sharp edge between particles\[0\].material and medium/,
    ],
  ])("%s", async (_, particle, band, cause) => {
    const { modes, omitted, warnings } = await resonances({ particles: [particle], band, minQ: 40 });
    expect([modes, omitted.length]).toEqual([[], 1]);
    expect(omitted[0].band).toEqual(band.map((end) => expect.closeTo(end, 6)));
    expect(warnings[0]).toMatch(/^The band has endless modes where/);
    expect(warnings[0]).toMatch(cause);
  });
});

test("a sphere on a mirror has the gap mode that NGSolve finds", { tags: "slow" }, async () => {
  const { modes, converged } = await resonances({
    particles: [ball(40, METAL, { facet: 20 })],
    substrate: { layers: [{ thickness: 1, material: 1.45 }], below: METAL },
    band: [780, 900],
  });
  expect([converged, modes.length, modes[0].multiplicity]).toEqual([true, 1, 1]);
  expect(distance(modes[0], { wavelength: 826.63288, q: 12.153741 })).toBeLessThan(modes[0].errorEstimate);
});

const layers = [{ thickness: 100, material: 1, inclusions: [{ shape: "ridge", width: 100, material: 2 }] }];

test.each([
  [{ band: [900, 500] }, /band must go from a shorter to a longer/],
  [{ band: undefined, wavelengths: [500] }, /band/],
  [{ band: [100, 500], particles: [ball(20, "Au")] }, /MATERIAL_RANGE.*band holds 100 nm, but material "Au"/],
  [{ minQ: 0.2 }, /minQ/],
  [{ particles: undefined }, /Give particles, a mesh, or layers with a period/],
  [{ period: 400, layers }, /layers is given beside particles/],
  [{ bloch: [0.1, 0] }, /bloch is given beside particles/],
  [{ medium: { n: 1.3, k: 0.1 } }, /must be transparent/],
  [{ particles: [ball(50, 2), ball(50, 2, { center: [0, 0, 60] })] }, /overlap/],
  [{ particles: undefined, period: 400, layers, medium: 1.3 }, /medium is given beside layers/],
  [{ particles: undefined, period: 400, layers: [{ thickness: 100, material: 2 }] }, /has no inclusions/],
  [{ particles: undefined, layers }, /period/],
  [
    { particles: undefined, period: 400, layers: [...layers, { thickness: 1e6, material: 1.5, coherent: false }] },
    /needs its phase/,
  ],
])("refuses %j", async (more, message) => {
  expect(await rejection(resonances({ particles: [ball(50, 2)], band: [500, 900], ...more }))).toMatch(message);
});
