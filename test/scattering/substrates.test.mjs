// Particles on flat layers: against independent values, exact identities and image theory.
import { mie, scatter } from "oseen";
import { expect, test } from "vitest";
import { powerErrors } from "../../bench/bodies.mjs";
import { rejection } from "../support/failure.mjs";
import { expectCovered, sphere, worstError } from "../support/spectra.mjs";

const disc = { shape: "cylinder", radius: 50, height: 30, rounding: 6, material: "Au" };
const on = (substrate, rest = {}) => ({ particles: [disc], substrate, wavelengths: [650], ...rest });
const guide = {
  layers: [
    { thickness: 150, material: 2.2 },
    { thickness: 10, material: "ITO" },
  ],
  below: 1.45,
};
const tilted = (degrees, upward, polarization = "p") => {
  const angle = (degrees * Math.PI) / 180;
  return { direction: [Math.sin(angle), 0, upward * Math.cos(angle)], polarization };
};

// The values are from multipoles with Sommerfeld integrals, computed apart from oseen and good to 1e-7.
test("a gold sphere that touches glass, and a silicon one above a guiding film", async () => {
  expectCovered(
    await scatter(sphere(40, "Au", { substrate: 1.52, light: tilted(50, -1, "s"), wavelengths: [530] })),
    [5731.114272835],
    [1984.550574577],
  );
  const particles = [{ shape: "sphere", radius: 70, material: "Si", center: [0, 0, 80] }];
  const substrate = { layers: [{ thickness: 200, material: 2 }], below: 1.45 };
  expectCovered(await scatter({ particles, substrate, wavelengths: [520] }), [3227.600804033], [66483.58497998]);
});

test.each([1.33, { layers: [{ thickness: 40, material: 1.33 }], below: 1.33 }])(
  "a substrate of the medium's material changes nothing: %j",
  async (substrate) => {
    const rest = { medium: 1.33, light: tilted(35, 1), probes: [[10, 20, -45]] };
    const half = { shape: "sphere", radius: 30, material: "Au", center: [4, 5, -10] };
    const [got, exact] = [
      await scatter(on(substrate, { ...rest, particles: [half] })),
      await mie(on(undefined, { ...rest, particles: [half] })),
    ];
    expectCovered(got, exact.absorption, exact.scattering);
    expect((got.radiated.above[0] + got.radiated.below[0]) / exact.scattering[0]).toBeCloseTo(1, 3);
    for (const [i, part] of got.field.flat(3).entries()) expect(part).toBeCloseTo(exact.field.flat(3)[i], 2);
  },
);

test("layers that neither guide nor absorb radiate all that is scattered", async () => {
  const got = await scatter(on({ layers: [{ thickness: 80, material: 1.3 }], below: 1.7 }, { light: tilted(50, 1) }));
  const balance = (got.radiated.above[0] + got.radiated.below[0]) / got.scattering[0];
  expect(Math.abs(balance - 1)).toBeLessThan(got.errorEstimate[0]);
  const guided = await scatter(on(guide, { tolerance: 1e-2 }));
  expect(guided.radiated.above[0] + guided.radiated.below[0]).toBeLessThan(0.9 * guided.scattering[0]);
});

test("the extinction is what the reflected and the transmitted wave lose, by the optical theorem", async () => {
  const [n, k] = [1.5, (2 * Math.PI) / 650];
  const got = await scatter(on(n, { pattern: { theta: [0, 180], phi: [0] } }));
  // The field is along x, which is theta above and minus theta below.
  const [, above, , , , below] = got.pattern.amplitude[0];
  const loss = ((1 - n) / (1 + n)) * above - ((2 / (1 + n)) * below) / Math.sqrt(n);
  expect((-4 * Math.PI * loss) / k / got.extinction[0]).toBeCloseTo(1, 3);
});

test.each(["s", "p"])("%s light from above into one below equals the reverse", async (polarization) => {
  const toward = async (light, theta) =>
    (await scatter(on(guide, { light, pattern: { theta: [theta], phi: [0] } }))).pattern.intensity[0][0];
  // The second direction is beyond the critical angle.
  const [down, up] = [await toward(tilted(25, -1, polarization), 120), await toward(tilted(60, 1, polarization), 25)];
  expect(down / up / 1.45 ** 2).toBeCloseTo(1, 2);
});

test("a particle on a perfect mirror is half of a pair in a standing wave", async () => {
  const ball = (z) => ({ shape: "sphere", radius: 30, material: "Au", center: [0, 0, z] });
  const common = {
    wavelengths: [530],
    probes: [
      [40, 0, 50],
      [40, 0, -50],
    ],
    light: { direction: [0, 0, -1] },
  };
  const pair = await scatter({ ...common, particles: [ball(45), ball(-45)] });
  const got = await scatter({ ...common, particles: [ball(45)], substrate: "pec" });
  // The reflected wave is minus the mirror image of the incident one, and so is its field.
  const [[own, image]] = pair.field;
  const sum = own.flatMap((parts, axis) => parts.map((part, i) => part - (axis === 2 ? -1 : 1) * image[axis][i]));
  for (const [i, part] of got.field[0][0].flat().entries()) expect(part).toBeCloseTo(sum[i], 2);
  expect(got.radiated.below).toEqual([0]);
});

test("a dipole over a perfect mirror has the rate of itself and its image, also off the axis", async () => {
  const [height, particles] = [90, [{ shape: "sphere", radius: 10, material: 1 }]];
  const x = (4 * Math.PI * height) / 650;
  const upright = 1 + 3 * (Math.sin(x) / x ** 3 - Math.cos(x) / x ** 2);
  const level = 1 - 1.5 * (Math.sin(x) / x + Math.cos(x) / x ** 2 - Math.sin(x) / x ** 3);
  const light = { position: [30, 40, height], orientation: [1, 1, 1] };
  const { decayRate, errorEstimate } = await scatter(on("pec", { particles, light, tolerance: 1e-2 }));
  for (const [rate] of [decayRate.total, decayRate.radiative])
    expect(Math.abs(rate / ((upright + 2 * level) / 3) - 1)).toBeLessThan(errorEstimate[0]);
});

test("an objective takes in the integral of the pattern, narrow plasmon peak and all", { tags: "slow" }, async () => {
  const hole = { shape: "cylinder", radius: 75, height: 50, center: [0, 0, -25], material: 1 };
  const [count, [from, to]] = [1500, [1.01, 1.2].map((aperture) => Math.asin(aperture / 1.5))];
  const angles = Array.from({ length: count }, (_, i) => from + ((to - from) * (i + 0.5)) / count);
  const got = await scatter({
    particles: [hole],
    substrate: { layers: [{ thickness: 50, material: "Au" }], below: 1.5 },
    collection: { side: "below", aperture: [1.01, 1.2] },
    pattern: { theta: angles.map((angle) => 180 - (angle * 180) / Math.PI), phi: [45] },
    wavelengths: [700],
    tolerance: 1e-2,
  });
  const sum = angles.reduce((total, angle, i) => total + Math.sin(angle) * got.pattern.intensity[0][i], 0);
  expect((2 * Math.PI * sum * (to - from)) / count / got.collected[0]).toBeCloseTo(1, 3);
  expect(got.collected[0]).toBeGreaterThan(0.3 * got.radiated.below[0]);
});

test("unpolarised light is the mean of s and p, and has no phase", async () => {
  const views = {
    probes: [[60, 0, 10]],
    pattern: { theta: [40], phi: [70] },
    planes: [{ normal: "y", count: [2, 2] }],
  };
  const lit = (polarization) => scatter(on(1.5, { ...views, light: tilted(40, -1, polarization), tolerance: 1e-2 }));
  const [s, p, both] = [await lit("s"), await lit("p"), await lit("unpolarized")];
  const squares = (it) => [
    it.scattering[0],
    it.fieldMagnitude[0][0] ** 2,
    it.pattern.intensity[0][0],
    it.planes[0].magnitude[0][1] ** 2,
  ];
  for (const [i, value] of squares(both).entries())
    expect((2 * value) / (squares(s)[i] + squares(p)[i])).toBeCloseTo(1, 2);
  expect([both.field, both.pattern.amplitude, both.planes[0].field]).toEqual([undefined, [], []]);
});

test("a particle rests on the top face with its coating, unless it is given a height", async () => {
  const placed = (center) =>
    scatter(on(2, { particles: [{ ...disc, center, coatings: [{ thickness: 4, material: 1.5 }] }], tolerance: 0.1 }));
  const [resting, moved, lifted] = [await placed(undefined), await placed([70, -20]), await placed([0, 0, 19])];
  expect(Math.max(worstError(moved, resting), worstError(lifted, resting))).toBeLessThan(1e-9);
});

test("the reduced sweep gives what a solve at every wavelength does", { tags: "slow" }, async () => {
  const problem = on(guide, { wavelengths: { from: 550, to: 800, count: 30 }, method: { order: 4 } });
  const [got, every] = [await scatter(problem), await scatter({ ...problem, method: { order: 4, sweep: "every" } })];
  expect(Math.max(...powerErrors(got, every))).toBeLessThan(3e-4);
  expect(every.stats.factorizations).toBeGreaterThan(2 * got.stats.factorizations);
});

test("a metal that touches a metal misses the tolerance, and says why", { tags: "slow" }, async () => {
  const got = await scatter(
    on("Ag", {
      particles: [{ shape: "sphere", radius: 18, facet: 14, material: "Ag" }],
      light: tilted(50, -1),
      wavelengths: [480],
    }),
  );
  expect(got.converged).toBe(false);
  expect(got.warnings.join()).toMatch(/out of reach.*gap.*particles\[0\] has sharp edges/);
});

const ON_AXIS = { method: { route: "revolution" } };

test.each([
  [on("Si", { light: tilted(0, 1) }), /comes from below, but substrate is not transparent at 650 nm/],
  [on(1.5, { light: { direction: [1, 0, 0], polarization: "s" } }), /lies along the substrate/],
  [on(1.5, { collection: { aperture: 1.2 } }), /aperture reaches 1.2, but the index above is only 1 /],
  [on({ below: "Au" }, { collection: { side: "below", aperture: 0.5 } }), /substrate.below is not transparent/],
  [on(undefined, { collection: { aperture: 0.5 } }), /collection is given, but substrate is not/],
  [
    on(1.5, { particles: [{ shape: "box", size: [20, 20, 20], material: 2 }], ...ON_AXIS }),
    /is a box, which has no axis/,
  ],
  [on(1.5, { particles: [{ ...disc, rotation: [30, 0, 0] }], ...ON_AXIS }), /tilted from the substrate's normal/],
  [on(1.5, { particles: [disc, { ...disc, center: [200, 0] }], ...ON_AXIS }), /particles\[1\] lies off the axis/],
  [on(1.5, { method: { solver: "cocg" } }), /substrate is given.*method.solver belongs to a shell/],
  [on("Au", { light: { position: [0, 0, -9], orientation: [0, 0, 1] } }), /not transparent at 650 nm/],
  [on({ layers: [{ thickness: 9, material: "Xx" }], below: 2 }), /substrate.layers\[0\].material is "Xx"/],
])("bad input is refused: %#", async (problem, message) => {
  expect(await rejection(scatter(problem))).toMatch(message);
});
