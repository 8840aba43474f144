// The box of the 3-D route against its twin: the route for bodies of revolution, which shares no mesh or matrix with it.
import { scatter } from "oseen";
import { expect, test } from "vitest";
import { CROSS_SECTIONS, expectNear, expectSame, powerErrors } from "../support/powers.mjs";
import { scatterInVolume } from "../support/routes.mjs";

const ON_SUBSTRATE = [...CROSS_SECTIONS, "radiated.above", "radiated.below"];
const ball = (radius, material, more) => ({ shape: "sphere", radius, material, ...more });
const cone = (material, more) => ({ shape: "cone", radius: 40, topRadius: 20, height: 40, material, ...more });
const lossy = { n: 2, k: 0.3 };

async function both(given) {
  const problem = { wavelengths: [640], tolerance: 1e-2, ...given };
  const [got, twin] = [await scatterInVolume(problem), await scatter({ ...problem, tolerance: 1e-4 })];
  expect([got.stats.route, twin.stats.route === "3d"]).toEqual(["3d", false]);
  return [got, twin];
}

test("a sunk sphere in evanescent light gives the same powers, pattern, E and H", async () => {
  const [got, twin] = await both({
    particles: [ball(60, lossy, { center: [20, -10, 15] })],
    substrate: 1.6,
    light: { direction: [0.6, 0.45, 0.66], polarization: "left" },
    collection: { side: "below", aperture: [0.9, 1.4] },
    pattern: { theta: [0, 40, 130, 150], phi: [10, 200] },
    probes: [
      [-70, 10, 30],
      [30, -20, -10],
      [60, 70, -40],
    ],
    magnetic: true,
    planes: [{ normal: "y", count: [6, 5] }],
  });
  expectSame(got, twin, [...ON_SUBSTRATE, "collected"]);
  expectNear(got.pattern.amplitude, twin.pattern.amplitude, 1e-2);
  expectNear(got.field, twin.field, 2 * got.fieldErrorEstimate[0]);
  expectNear(got.magneticField, twin.magneticField, 2 * got.fieldErrorEstimate[0]);
  expectNear(got.planes[0].field, twin.planes[0].field, 0.05);
  expectNear(got.efficiency.extinction, twin.efficiency.extinction, 1e-2);
});

test.each([
  [
    "a thin film on a guiding one",
    ball(50, "Si"),
    { layers: [3, 180].map((thickness) => ({ thickness, material: 2 + 1 / thickness })), below: 1.45 },
  ],
  ["a spacer on gold", cone(lossy), { layers: [{ thickness: 6, material: 1.45 }], below: "Au" }],
  ["a perfect mirror", ball(40, lossy, { facet: 40 }), "pec"],
  ["a hole in a film", cone(1, { center: [0, 0, -20] }), { layers: [{ thickness: 40, material: 2.5 }], below: 1.5 }],
  [
    "a coated ring",
    { shape: "torus", radius: 40, tubeRadius: 15, material: 2, coatings: [{ thickness: 2, material: lossy }] },
    1.5,
  ],
  ["a magnetic particle", ball(45, { eps: [3, 0.2], mu: [1.6, 0.1] }, { center: [0, 0, 60] }), 1.5],
  ["a uniaxial one", ball(45, { ordinary: lossy, extraordinary: 3 }, { center: [0, 0, 60] }), 1.5],
  ["the sharp rim of a metal", { shape: "hemisphere", radius: 35, material: "Ag" }, 1.3],
])("%s", async (_, particle, substrate) => {
  const [got, twin] = await both({ particles: [particle], substrate });
  expectSame(got, twin, ON_SUBSTRATE);
  expectNear(got.absorptionByParticle, twin.absorptionByParticle, 2e-2);
});

test("a spectrum in unpolarised light takes a few factorisations", { tags: ["slow"] }, async () => {
  const wavelengths = { from: 500, to: 700, count: 41 };
  const light = { direction: [0.5, 0, -0.866], polarization: "unpolarized" };
  const [got, twin] = await both({
    particles: [ball(35, "Au", { center: [0, 0, 40] })],
    substrate: 1.5,
    light,
    wavelengths,
  });
  expectSame(got, twin, ON_SUBSTRATE);
  expect(got.stats.factorizations).toBeLessThan(41);
});

test("a dipole off the axis has the same rates, and the same field within its ball of current", async () => {
  const [got, twin] = await both({
    particles: [ball(40, lossy, { center: [0, 0, 50] })],
    substrate: 1.5,
    light: { position: [65, 0, 50], orientation: [1, 0, 0.5] },
    probes: [
      [75, 6, 55],
      [0, 60, 20],
    ],
  });
  expectSame(got, twin, ["decayRate.total", "decayRate.radiative"]);
  for (const probe of [0, 1]) expectNear(got.field[0][probe], twin.field[0][probe], 0.05);
});

test("a beam pulls a floating sphere alike, and charges its surface alike", async () => {
  const [got, twin] = await both({
    particles: [ball(50, lossy, { center: [0, 0, 90] })],
    substrate: 1.5,
    light: { kind: "beam", waist: 400, focus: [150, 0, 100], direction: [0, 0, -1], polarization: [1, 0, 0] },
    force: true,
    surface: true,
  });
  expectSame(got, twin, [...ON_SUBSTRATE, "force", "torque"]);
  const { charge, ...means } = got.surface;
  for (const [key, values] of Object.entries(means)) expectNear(values, twin.surface[key], 0.05);
  const largest = ({ density }) => Math.max(...density.map((_, i) => Math.hypot(density[i & ~1], density[i | 1])));
  expectNear(largest(charge), largest(twin.surface.charge), 0.05);
  expectNear(
    charge.areas.reduce((sum, area) => sum + area),
    4 * Math.PI * 2500,
    1e-4,
  );
});

test("an electron loses as much beside a cone", async () => {
  const light = { kind: "electron", energy: 100, position: [55, 0] };
  expectSame(...(await both({ particles: [cone(lossy)], light })), ["loss", "emission"]);
});

test("a tilted cone has the same multipoles, asymmetry and backscattering", { tags: ["slow"] }, async () => {
  const asked = {
    multipoles: 2,
    asymmetry: true,
    backscattering: true,
    light: { direction: [0, 0, 1], polarization: "right" },
  };
  const [got, twin] = await both({
    particles: [cone(3, { rotation: [0, 35, 20], center: [10, 0, 5], rounding: 8 })],
    ...asked,
  });
  expectSame(got, twin, [...CROSS_SECTIONS, "multipoles.electric", "multipoles.magnetic", "backscattering"]);
  expectNear(got.asymmetry, twin.asymmetry, 0.05);
});

test("waves from all sides give the T-matrix's mean over orientations", async () => {
  const [got, twin] = await both({ particles: [cone(lossy)], orientation: "random" });
  expectSame(got, twin);
  expectNear(got.efficiency.extinction, twin.efficiency.extinction, 2e-2);
});

test("and its dichroism, for two crossed rods", { tags: ["slow"] }, async () => {
  const rod = (z, turn) => ({
    shape: "rod",
    radius: 25,
    length: 100,
    material: { ordinary: 3, extraordinary: { n: 3, k: 2 } },
    center: [0, 0, z],
    rotation: [0, 90, turn],
  });
  const [got, twin] = await both({ particles: [rod(-55, 0), rod(55, 45)], orientation: "random", tolerance: 3e-2 });
  expectSame(got, twin);
  expectNear(got.dichroism.absorption, twin.dichroism.absorption, 0.1);
});

test("the error falls about tenfold with each order", async () => {
  const problem = { particles: [ball(60, lossy, { center: [0, 0, 90] })], substrate: 1.5, wavelengths: [640] };
  const [exact, errors] = [await scatter({ ...problem, tolerance: 1e-6 }), []];
  for (const order of [2, 4]) {
    const got = await scatterInVolume({ ...problem, tolerance: 1e-4, method: { order } });
    errors.push(powerErrors(got, exact, ON_SUBSTRATE)[0]);
  }
  expect(errors[1]).toBeLessThan(errors[0] / 30);
});
