import { readFileSync } from "node:fs";
import { scatter, tMatrix } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { CROSS_SECTIONS, expectNear, expectPowers } from "../support/powers.mjs";

const { cases } = JSON.parse(readFileSync(new URL("references.json", import.meta.url), "utf8"));
const isQuick = ({ problem }) => problem.particles.every(({ shape }) => shape === "sphere");
const matches = async ({ problem, expected, uncertainty }) =>
  expectPowers(await scatter(problem), expected, { uncertainty: uncertainty + 1e-8 });

test.each(cases.filter(isQuick))("$name", matches);
test.each(cases.filter((one) => !isQuick(one)))("$name", { tags: "slow" }, matches);

// The values that SMARTIES publishes for gold spheroids in water.
test.each([
  [[10, 10, 50], 249.9338339, 36.30522472],
  [[45, 45, 15], 23273.00757, 13699.99816],
])("a spheroid of %j in all orientations", { tags: "slow" }, async (semiAxes, extinction, scattering) => {
  const particles = [{ shape: "ellipsoid", semiAxes, material: { eps: [-12.647990505555217, 1.1274711203011365] } }];
  const got = await scatter({ particles, medium: 1.33, wavelengths: [650], orientation: "random" });
  expectPowers(got, { extinction: [extinction], scattering: [scattering] });
});

const ball = (center, more) => ({ shape: "sphere", radius: 25, material: "Au", center, ...more });
const trio = {
  particles: [ball([35, 0, -20]), ball([0, 45, 10], { radius: 20 }), ball([-30, -10, 20], { material: 3 })],
  wavelengths: [540],
};

test("the random mean is that over directions and helicities", { tags: "slow" }, async () => {
  const problem = { ...trio, particles: [...trio.particles, ball([10, -45, 45])], multipoles: 2, asymmetry: true };
  // Gauss's rule of five points in cos θ.
  const rule = [
    [0, 128 / 225],
    ...[1, -1].flatMap((s) => [
      [s * 0.5384693101056831, 0.4786286704993665],
      [s * 0.906179845938664, 0.2369268850561891],
    ]),
  ];
  let sums = [0, 0, 0, 0];
  for (const [z, weight] of rule) {
    for (let i = 0; i < 18; i++) {
      const [sine, phi] = [Math.sqrt(1 - z * z), (2 * Math.PI * i) / 9];
      const light = {
        direction: [sine * Math.cos(phi), sine * Math.sin(phi), z],
        polarization: i < 9 ? "left" : "right",
      };
      const one = await scatter({ ...problem, light });
      const values = [
        one.extinction[0],
        (i < 9 ? 2 : -2) * one.extinction[0],
        one.multipoles.magnetic[0][0],
        one.asymmetry[0] * one.scattering[0],
      ];
      sums = sums.map((sum, j) => sum + (weight * values[j]) / 36);
    }
  }
  const got = await scatter({ ...problem, orientation: "random" });
  const found = [
    got.extinction[0],
    got.dichroism.extinction[0],
    got.multipoles.magnetic[0][0],
    got.asymmetry[0] * got.scattering[0],
  ];
  for (const [i, value] of found.entries()) expectNear([value], [sums[i]], 1e-3);
});

test("the forces on a cluster add up to the momentum that the light loses", async () => {
  const got = await scatter({ ...trio, force: true, asymmetry: true, tolerance: 1e-5 });
  const total = got.force[0].reduce((sum, force) => sum + force[2], 0);
  expectNear([total], [got.extinction[0] - got.asymmetry[0] * got.scattering[0]], 1e-4);
});

test.each([2, 5, 20])("the estimate covers a dimer with a gap of %d nm", { tags: "slow" }, async (gap) => {
  const problem = {
    particles: [-1, 1].map((side) => ball([0, 0, side * (25 + gap / 2)])),
    medium: 1.33,
    wavelengths: [530, 580],
  };
  const light = { direction: [1, 0, 0], polarization: [0, 0, 1] };
  const [got, exact] = await Promise.all([
    scatter({ ...problem, light, backscattering: true }),
    scatter({ ...problem, light, tolerance: 1e-5 }),
  ]);
  expect([got.stats.route, exact.stats.route]).toEqual(["t-matrix", "revolution"]);
  expectPowers(got, exact, { paths: CROSS_SECTIONS, uncertainty: 1e-5 });
});

test("a turned particle beside a sphere has the powers and the pattern of the elements", { tags: "slow" }, async () => {
  const particles = [
    { shape: "ellipsoid", semiAxes: [20, 26, 32], material: { eps: [9, 1] }, rotation: [20, 50, -30] },
    ball([60, 40, 30]),
  ];
  const problem = {
    particles,
    wavelengths: [540],
    light: { direction: [1, 1, 1], polarization: "s" },
    pattern: { theta: [20, 140], phi: [10, 200] },
    tolerance: 3e-3,
  };
  const { material, rotation, semiAxes } = particles[0];
  const data = await tMatrix({ particles: [{ shape: "ellipsoid", semiAxes, material }], wavelengths: [540] });
  const got = await scatter({ ...problem, particles: particles.slice(1), tMatrices: [{ data, radius: 32, rotation }] });
  const exact = await scatter({ ...problem, particles: particles.toReversed() });
  expectPowers(got, exact, { paths: CROSS_SECTIONS, uncertainty: exact.errorEstimate[0] + data.errorEstimate[0] });
  expectNear(got.pattern.amplitude, exact.pattern.amplitude, 3e-3);
  expectNear(got.absorptionByParticle, exact.absorptionByParticle, 3e-3);
});

test("a sphere of the medium's own material changes nothing for an electron or a beam", async () => {
  for (const light of [
    { kind: "electron", energy: 60, position: [-50, 10] },
    { kind: "beam", waist: 150, focus: [20, 30, 0], polarization: "left" },
  ]) {
    const problem = { particles: [ball([0, 5, 10])], wavelengths: [520], light };
    const pair = await scatter({ ...problem, particles: [...problem.particles, ball([90, 0, 0], { material: 1 })] });
    expectPowers(pair, await scatter(problem), { paths: light.energy ? ["loss", "emission"] : CROSS_SECTIONS });
  }
});

const cone = { shape: "cone", radius: 20, height: 30, material: 2 };

test.each([
  [
    { orientation: "random", substrate: 1.5 },
    /substrate is given, but orientation is "random", and a particle on a substrate does not tumble/,
  ],
  [{ orientation: "random", light: {} }, /light is given, but orientation is "random"/],
  [{ orientation: "random", pattern: {} }, /belongs to one orientation/],
  [{ orientation: "random", method: { boundary: "pml" } }, /but method.boundary is given/],
  [
    { orientation: "random", multipoles: 1, particles: [cone, { ...cone, center: [42, 0, 0] }] },
    /needs a T-matrix|more than 50.0000 nm/,
  ],
  [{ orientation: "random", particles: [ball([0, 0, 0]), ball([2e4, 0, 0])] }, /TOO_LARGE.*beyond the degree 40/],
  [
    { orientation: "random", particles: [{ shape: "rod", radius: 50, length: 4000, material: 2 }] },
    /TOO_LARGE.*beyond the degree 24/,
  ],
])("%j is refused", async (more, message) => {
  expect(await rejection(scatter({ ...trio, ...more }))).toMatch(message);
});
