// Beams and forces on bodies of revolution, also over a substrate: against Mie's series, plane waves and a dipole's force.
import { mie, scatter } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { CROSS_SECTIONS, expectNear, expectPowers, expectSame } from "../support/powers.mjs";
import { onRoute } from "../support/routes.mjs";

const onMeridian = onRoute("revolution");
const ball = (center, material = "Au", radius = 50) => ({ shape: "sphere", radius, center, material });
const probes = [
  [70, 20, 110],
  [10, -20, 125],
  [-150, 30, -90],
];
const FORCES = [...CROSS_SECTIONS, "force", "torque", "backscattering"];

test.each([
  ["a plane wave", { direction: [2, 3, -6], polarization: "left" }],
  ["unpolarised light", { direction: [2, 3, 6], polarization: "unpolarized" }],
  ["a beam on the axis", { kind: "beam", waist: 150, focus: [0, 0, 40], direction: [0, 0, -1] }],
  [
    "a beam beside it",
    { kind: "beam", waist: 400, focus: [90, 140, 60], direction: [2, 3, -9], polarization: "right" },
  ],
  [
    "an unpolarised beam from below",
    { kind: "beam", waist: 700, focus: [0, 200, 0], direction: [1, 0, 2], polarization: "unpolarized" },
  ],
])("over a substrate of the medium's own index, %s gives Mie's series", async (_, light) => {
  const pattern = { theta: [10, 140], phi: [30, 200], mueller: !light.kind };
  const asked = { light, probes, pattern, magnetic: true, force: true, backscattering: true, tolerance: 1e-2 };
  const problem = { particles: [ball([0, 0, 100])], medium: 1.33, wavelengths: [550], ...asked };
  const [got, exact] = [await scatter({ ...problem, substrate: 1.33 }), await mie(problem)];
  expectPowers(got, exact, { paths: FORCES });
  for (const key of ["field", "magneticField", "fieldMagnitude"])
    expectNear(got[key] ?? [], exact[key] ?? [], got.fieldErrorEstimate[0]);
  for (const key of ["intensity", "amplitude", "amplitudeMatrix", "mueller"])
    expectNear(got.pattern[key] ?? [], exact.pattern[key] ?? [], 1e-2);
});

test("a tight beam across the axis of two spheres gives what their T-matrices do", { tags: "slow" }, async () => {
  const light = { kind: "beam", waist: 120, focus: [30, 50, 20], direction: [4, 0, 1], polarization: "left" };
  const asked = { light, force: true, backscattering: true, asymmetry: true, multipoles: 3, wavelengths: [500, 600] };
  const problem = { particles: [ball([0, 0, -60]), ball([0, 0, 70], "Si", 45)], ...asked };
  const [got, exact] = [await scatter({ ...problem, probes }), await scatter({ ...problem, tolerance: 1e-6 })];
  expect([got.stats.route, exact.stats.route]).toEqual(["revolution", "t-matrix"]);
  expectPowers(got, exact, { paths: [...FORCES, "multipoles.electric", "multipoles.magnetic"], uncertainty: 1e-6 });
  expectNear(got.asymmetry, exact.asymmetry, 1e-3);
});

test("a wide beam that launches a plasmon on a film acts as a plane wave", async () => {
  const substrate = { layers: [{ thickness: 45, material: "Au" }], below: 1.52 };
  const wave = { direction: [Math.sin(0.76), 0, Math.cos(0.76)], polarization: "p" };
  const problem = { particles: [ball([0, 0, 60], 2, 40)], substrate, wavelengths: [633], force: true, tolerance: 1e-2 };
  const [beam, plane] = [
    await scatter({ ...problem, light: { ...wave, kind: "beam", waist: 1e6 } }),
    await scatter({ ...problem, light: wave }),
  ];
  expectSame(beam, plane, [...CROSS_SECTIONS, "force", "radiated.above"]);
});

test("a small sphere in the standing wave over a mirror takes the gradient force", async () => {
  const [k, height, radius] = [(2 * Math.PI) / 600, 380, 5];
  const { force } = await scatter({
    particles: [ball([0, 0, height], 2, radius)],
    substrate: "pec",
    wavelengths: [600],
    force: true,
  });
  // Half the polarisability times the gradient of |E|² = 4 sin² kz.
  expectNear(force[0], [0, 0, ((2 * Math.PI * radius ** 3) / 2) * 4 * k * Math.sin(2 * k * height)], 1e-2);
});

test("a dipole's radiation has the same multipoles on both routes", { tags: "slow" }, async () => {
  const problem = {
    particles: [ball([0, 0, 0], "Si", 70)],
    light: { position: [0, 30, 100], orientation: [1, 0, 1] },
    wavelengths: [580],
    multipoles: 3,
    tolerance: 1e-2,
  };
  const [got, other] = [await onMeridian(problem), await onRoute("3d")(problem)];
  expectSame(got, other, ["decayRate.radiative", "multipoles.electric", "multipoles.magnetic"]);
  expectNear(
    [...got.multipoles.electric[0], ...got.multipoles.magnetic[0]].reduce((a, b) => a + b),
    got.decayRate.radiative,
    1e-2,
  );
});

test.each([
  [{ force: true }, /particles\[0\] touches the substrate/],
  [{ multipoles: 2 }, /multipoles is given, but substrate is given, and what it reflects mixes the waves/],
  [{ light: { kind: "beam", waist: 100, focus: [1e7, 0, 0] } }, /too far outside a beam/],
])("%j on a resting sphere is refused", async (more, message) => {
  expect(await rejection(scatter({ particles: [ball([0, 0])], substrate: 1.5, wavelengths: [500], ...more }))).toMatch(
    message,
  );
});
