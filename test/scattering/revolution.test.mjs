// The route for bodies of revolution without a substrate: against Mie's series, the 3-D route and itself.
import { mie, scatter } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { onRoute, scatterInVolume } from "../support/routes.mjs";
import { expectCovered, sphere, worstError } from "../support/spectra.mjs";

const revolve = onRoute("revolution");
const alone = (particle, rest = {}) => ({ particles: [particle], wavelengths: [600], ...rest });
const oblique = { direction: [2, 3, 6], polarization: [3, -6, 2] };
const band = (from, to, count) => ({ wavelengths: { from, to, count } });
const largestGap = (a, b) => Math.max(...Array.from(a, (value, i) => Math.abs(value - b[i])));

test.each([
  ["silver, over its resonance", sphere(40, "Ag", band(320, 500, 19))],
  ["a thin coat", sphere(30, "Au", { medium: 1.33 }, [0.5, 2])],
  ["a perfect conductor", sphere(80, "pec", {}, [10, 1.5])],
  ["a thin sheet of it", sphere(33, 1.06, { medium: 1.33, tolerance: 1e-4 }, [15, "Au"], [1.5, "pec"])],
  [
    "a small core that takes little of the energy",
    sphere(4.083, "GaAs", { ...band(464.85, 646.9, 20), tolerance: 1e-2 }, [9.822, "TiO2"]),
  ],
  ["a sphere too large for the exact boundary", sphere(900, 1.2, { tolerance: 1e-2 })],
  ["a magnetic sphere", sphere(60, { eps: [2.5, 0.1], mu: [3, 0.2] })],
  ["a tiny sphere", sphere(1, "Au", { wavelengths: [1500] })],
  ["a faint sphere", sphere(60, 1.330001, { medium: 1.33 })],
  [
    "a large metal sphere, whose absorption is small",
    sphere(107, "Au", { ...band(420, 680, 60), medium: 1.33, tolerance: 1e-2 }),
  ],
])("the estimate covers the distance from Mie's series: %s", async (_, problem) => {
  const [got, exact] = [await scatter(problem), await mie(problem)];
  expect(got.stats.route).toBe("revolution");
  expectCovered(got, exact.absorption, exact.scattering);
});

test("the error falls about tenfold with each order", async () => {
  const [problem, errors] = [sphere(40, "Ag", { wavelengths: [330, 380, 500] }), []];
  const exact = await mie(problem);
  for (const order of [2, 4, 6])
    errors.push(worstError(await revolve({ ...problem, tolerance: 1e-8, method: { order } }), exact));
  expect(errors[1]).toBeLessThan(errors[0] / 40);
  expect(errors[2]).toBeLessThan(errors[1] / 40);
});

test.each(["Au", "pec"])(
  "all azimuthal orders of a sphere of %s add up to Mie's field and powers",
  async (material) => {
    const probes = [
      [70, 20, -10],
      [0, 0, 66],
      [10, 20, 5],
    ];
    const problem = sphere(60, material, { light: oblique, probes });
    // A torus of the medium's material fixes an axis across the light.
    const ring = { shape: "torus", radius: 90, tubeRadius: 10, material: 1 };
    const [got, exact] = [await scatter({ ...problem, particles: [...problem.particles, ring] }), await mie(problem)];
    expectCovered(got, exact.absorption, exact.scattering);
    expect(largestGap(got.field.flat(3), exact.field.flat(3))).toBeLessThan(2 * got.fieldErrorEstimate[0]);
  },
);

describe("the two routes agree", () => {
  const rod = { shape: "rod", radius: 15, length: 70, rotation: [20, 35, 50], center: [5, -10, 20], material: "Au" };
  const views = {
    probes: [[40, 10, 30]],
    pattern: { theta: [20, 110], phi: [30, 250] },
    planes: [{ normal: "x", count: [4, 4] }],
  };

  test.each([
    ["in a wave", { light: oblique }],
    ["for a dipole off the axis", { light: { position: [50, 20, 0], orientation: [1, 2, 3] } }],
  ])("on a tilted rod %s, in powers, fields and patterns", { tags: "slow" }, async (_, light) => {
    const problem = alone(rod, { ...light, ...views, medium: 1.33, convention: "physics" });
    const [got, other] = [await scatter(problem), await scatterInVolume(problem)];
    expect([got.stats.route, other.stats.route]).toEqual(["revolution", "3d"]);
    const powers = (it) => Object.values(it.decayRate ?? it.efficiency).flat();
    const compare = (pick, allowed) => {
      const [a, b] = [pick(got), pick(other)];
      expect(largestGap(a, b) / Math.max(...Array.from(b, Math.abs))).toBeLessThan(allowed);
    };
    compare(powers, 2e-3);
    compare((it) => it.field.flat(3), 1e-2);
    compare((it) => it.pattern.amplitude[0], 2e-3);
    compare((it) => it.planes[0].field[0], 2e-2);
  });

  test("on a dimer along a diagonal", { tags: "slow" }, async () => {
    const particles = [-15, 15].map((x) => ({ shape: "sphere", radius: 20, center: [x, x, x], material: "Au" }));
    const problem = {
      particles,
      light: { direction: [1, 0, 0], polarization: "p" },
      wavelengths: [540],
      tolerance: 3e-3,
    };
    const [got, other] = [await scatter(problem), await scatterInVolume(problem)];
    expect(worstError(got, other)).toBeLessThan(got.errorEstimate[0] + other.errorEstimate[0]);
  });
});

const [r, h] = [20, 30];
const sphereVolume = (4 / 3) * Math.PI * r ** 3;
const cap = r - Math.sqrt(r * r - 12 * 12);
test.each([
  [{ shape: "cone", radius: r, height: h }, (Math.PI * r * r * h) / 3, r * h],
  [{ shape: "cone", radius: r, topRadius: 10, height: h }, (Math.PI * h * (r * r + 10 * r + 100)) / 3, (r + 10) * h],
  [{ shape: "hemisphere", radius: r, rotation: [180, 0, 0] }, sphereVolume / 2, (Math.PI * r * r) / 2],
  [{ shape: "torus", radius: r, tubeRadius: 8 }, 2 * Math.PI ** 2 * r * 64, 32 * r + 64 * Math.PI],
  [{ shape: "sphere", radius: r, facet: 24 }, sphereVolume - (Math.PI * cap * cap * (3 * r - cap)) / 3],
  [{ shape: "cylinder", radius: r, height: r, rounding: { top: r } }, sphereVolume / 2, (Math.PI * r * r) / 2],
  [
    {
      shape: "revolved",
      profile: [
        [10, 0],
        [10, h],
        [r, h],
        [r, 0],
      ],
    },
    Math.PI * (r * r - 100) * h,
    2 * r * h,
  ],
])("a faint $shape absorbs by its volume, and casts its shadow", async (shape, volume, shadow) => {
  const [loss, light] = [1e-6, { direction: [1, 0, 0], polarization: "s" }];
  const got = await scatter(alone({ ...shape, material: { eps: [1, loss] } }, { light, tolerance: 0.1 }));
  expect(got.absorption[0] / (((2 * Math.PI) / 600) * loss * volume)).toBeCloseTo(1, 3);
  if (shadow) expect(got.extinction[0] / got.efficiency.extinction[0] / shadow).toBeCloseTo(1, 2);
});

test("a coating fills the notch of a profile evenly", async () => {
  // Two cones that meet at right angles, in a waist of radius 10.
  const profile = [
    [0, -10],
    [20, -10],
    [10, 0],
    [20, 10],
    [0, 10],
  ];
  const [t, loss] = [1e-2, 1e-6];
  const coatings = [{ thickness: t, material: { eps: [1, loss] } }];
  const got = await scatter(alone({ shape: "revolved", profile, material: 1, coatings }, { tolerance: 0.1 }));
  const area = 2 * Math.PI * (400 + 30 * 10 * Math.SQRT2);
  expect(got.absorption[0] / (((2 * Math.PI) / 600) * loss * area * t)).toBeCloseTo(1, 2);
});

test("the later part of a composite holds, and each has its share of the absorption", async () => {
  const ball = (radius, material) => ({ shape: "sphere", radius, material });
  const got = await scatter(
    alone({ shape: "composite", parts: [ball(10, "Ag"), ball(40, "Au"), ball(30, 1.5)], center: [1, 2, 3] }),
  );
  const exact = await mie(sphere(30, 1.5, { wavelengths: [600] }, [10, "Au"]));
  expectCovered(got, exact.absorption, exact.scattering);
  expect(got.absorptionByRegion).toEqual({
    "particles[0].parts[0]": [0],
    "particles[0].parts[1]": got.absorption,
    "particles[0].parts[2]": [0],
  });
});

test("a small uniaxial sphere has the static polarisability of each index", async () => {
  const material = { ordinary: 2, extraordinary: 3, axis: [1, 0, 0] };
  for (const [polarization, index] of [
    [[1, 0, 0], 3],
    [[0, 1, 0], 2],
  ]) {
    const got = await scatter(sphere(1, material, { light: { polarization } }));
    expect(got.scattering[0] / (await mie(sphere(1, index))).scattering[0]).toBeCloseTo(1, 2);
  }
});

test.each([60, 60.0000001, 60.0007])("a rod of length %f and radius 30 is a sphere", async (length) => {
  const coatings = [{ thickness: 5, material: 1.5 }];
  const got = await revolve(
    alone({ shape: "rod", radius: 30, length, material: "Au", coatings }, { wavelengths: [500] }),
  );
  const exact = await mie(sphere(30, "Au", {}, [5, 1.5]));
  // The extra length adds 1.5 times its share to the volume, and scattering goes as the square of that.
  expect(got.converged).toBe(true);
  expect(worstError(got, exact)).toBeLessThan(got.errorEstimate[0] + 3 * (length / 60 - 1));
});

test("spheres may touch, and then give what a vanishing gap does", async () => {
  const pair = (z) => ({
    particles: [-z, z].map((at) => ({ shape: "sphere", radius: 30, center: [0, 0, at], material: 1.5 })),
    wavelengths: [500],
  });
  expect(worstError(await scatter(pair(30)), await scatter(pair(30.001)))).toBeLessThan(1e-3);
});

test.each([
  ["a box", alone({ shape: "box", size: [20, 20, 20], material: 1.5 })],
  ["a key of the released method", sphere(20, 1.5, { method: { order: 3 } })],
  ["a far probe", sphere(20, 1.5, { probes: [[0, 0, 1e5]] })],
])("%s takes the 3-D route", async (_, problem) => {
  expect((await scatter({ ...problem, tolerance: 0.1 })).stats.route).toBe("3d");
});

const cone = { shape: "cone", radius: 20, height: 30, material: 2 };
const ON_AXIS = { method: { route: "revolution" } };

test.each([
  [
    alone({
      shape: "revolved",
      profile: [
        [0, 0],
        [20, 20],
        [20, 0],
        [0, 20],
      ],
      material: 2,
    }),
    /crosses or touches itself.*profile\[0\]/,
  ],
  [
    alone({
      shape: "revolved",
      profile: [
        [-1, 0],
        [20, 20],
        [20, 0],
      ],
      material: 2,
    }),
    /profile\[0\]\[0\] is -1.*distance from the axis/,
  ],
  [alone({ ...cone, topRadius: 5, rounding: 15 }), /rounding is too large.*at most/],
  [alone({ shape: "torus", radius: 10, tubeRadius: 10, material: 2 }), /tubeRadius leaves no hole/],
  [alone({ shape: "sphere", radius: 10, facet: 21, material: 2 }), /facet is more than/],
  [alone({ ...cone, center: [1, 2] }), /center has 2 items.*substrate/],
  [alone({ ...cone, material: { ordinary: 2, extraordinary: 3, axis: [1, 0, 0] } }, ON_AXIS), /material is tilted/],
  [{ ...alone(cone, ON_AXIS), particles: [cone, { ...cone, center: [50, 0, 0] }] }, /particles\[1\] lies off the axis/],
  [
    { ...alone(cone), particles: [cone, { ...cone, center: [0, 0, 20] }] },
    /particles\[0\] and particles\[1\] overlap.*composite/,
  ],
  [alone(cone, { light: { position: [0, 0, 0], orientation: [0, 0, 1] } }), /light.position lies in particles\[0\]/],
  [alone({ ...cone, radius: 1e300 }), /TOO_LARGE|INVALID_INPUT/],
  [alone(cone, { wavelengths: [5e-7] }), /TOO_LARGE.*nanometres/],
])("bad input is refused: %#", async (problem, message) => {
  expect(await rejection(scatter(problem))).toMatch(message);
});

test("mie names what it does not take", async () => {
  expect(await rejection(mie(sphere(20, 2, { substrate: 1.5 })))).toMatch(/substrate is given.*Use scatter/);
});
