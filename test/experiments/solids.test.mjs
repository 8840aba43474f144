// The 3-D route in every light, with all that is measured: against Mie's series and T-matrices.
import { mie, scatter, tMatrix } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { meshOf, toBall } from "../support/meshes.mjs";
import { CROSS_SECTIONS, expectNear, expectPowers, expectSame } from "../support/powers.mjs";
import { scatterInVolume } from "../support/routes.mjs";
import { sphere } from "../support/spectra.mjs";

const MEASURED = ["force", "torque", "multipoles.electric", "multipoles.magnetic", "backscattering"];
const everything = { multipoles: 2, force: true, asymmetry: true, backscattering: true };
const probes = [
  [70, 20, 10],
  [10, -20, 25],
  [-150, 30, -90],
];
const offCentre = (material, more) => ({
  particles: [{ shape: "sphere", radius: 50, center: [10, -5, 15], material }],
  medium: 1.33,
  wavelengths: [550],
  tolerance: 1e-2,
  ...more,
});

describe("a sphere has all that Mie's series gives", () => {
  test.each([
    ["circular light", "Au", { direction: [2, 3, 6], polarization: "left" }],
    ["unpolarised light", { eps: [4, 0.3], mu: [1.5, 0.2] }, { direction: [1, 0, 1], polarization: "unpolarized" }],
    ["a conductor", "pec", { direction: [0, 1, 0], polarization: [0, 0, 1] }],
    ["a beam", "Au", { kind: "beam", waist: 200, focus: [90, 40, -30], direction: [2, 3, 6], polarization: "right" }],
  ])("%s", async (_, material, light) => {
    const planes = [{ normal: "y", offset: 3, count: [6, 6] }];
    const pattern = { theta: [0, 70], phi: [30, 200], mueller: !light.kind };
    const problem = offCentre(material, {
      light,
      probes,
      planes,
      pattern,
      magnetic: true,
      surface: true,
      ...everything,
    });
    const [got, exact] = [await scatterInVolume(problem), await mie(problem)];
    const [error] = got.fieldErrorEstimate;
    expect(got.stats.route).toBe("3d");
    expectPowers(got, exact, { paths: [...CROSS_SECTIONS, ...MEASURED] });
    expectNear(got.asymmetry, exact.asymmetry, 2e-2);
    for (const key of ["field", "magneticField", "fieldMagnitude", "magneticMagnitude"])
      expectNear(got[key] ?? [], exact[key] ?? [], error);
    for (const key of ["magnitude", "magneticMagnitude"]) expectNear(got.planes[0][key], exact.planes[0][key], 3e-2);
    for (const key of ["intensity", "amplitude", "amplitudeMatrix", "mueller"])
      expectNear(got.pattern[key] ?? [], exact.pattern[key] ?? [], 1e-2);
    for (const key of ["meanSquare", "meanFourth", "peakSquare"])
      expectNear(got.surface[key], exact.surface[key], (key === "meanFourth" ? 4 : 2) * error);
  });

  test.each([
    ["circular light", { polarization: "right" }],
    ["unpolarised light", { direction: [1, 2, 2], polarization: "unpolarized" }],
    ["a beam", { kind: "beam", waist: 150, focus: [0, 0, 60] }],
  ])("in a spectrum that is split by parity: %s", { tags: "slow" }, async (_, light) => {
    const problem = sphere(40, "Au", { light, probes, magnetic: true, wavelengths: { from: 450, to: 700, count: 21 } });
    const [got, exact] = [await scatterInVolume(problem), await mie(problem)];
    expectPowers(got, exact, { paths: CROSS_SECTIONS });
    expectNear(got.magneticMagnitude, exact.magneticMagnitude, Math.max(...got.fieldErrorEstimate));
  });

  test.each([
    [1, [400]],
    ["water", [380, 420, 460]],
    [1, { from: 380, to: 500, count: 25 }],
  ])("beside an electron, in %j", { tags: "slow" }, async (medium, wavelengths) => {
    const light = { kind: "electron", energy: 80, position: [24, -32] };
    const problem = sphere(30, "Ag", { light, medium, wavelengths, multipoles: 1, tolerance: 1e-2 });
    expectPowers(await scatterInVolume(problem), await mie(problem), {
      paths: ["loss", "emission", "multipoles.electric"],
    });
  });
});

test("the charge on a small ellipsoid is the static one", async () => {
  const [semiAxes, light] = [[1, 0.8, 0.6], { direction: [0, 0, 1], polarization: [0.6, 0.8, 0] }];
  const particles = [{ shape: "ellipsoid", semiAxes, material: 2 }];
  const { surface } = await scatter({ particles, light, wavelengths: [5000], surface: true });
  const { normals, density } = surface.charge;
  // The depolarisation factors are the integrals of Bohren and Huffman's equation 5.32, taken numerically.
  const moments = [0.24, 0.3176].map((factor, axis) => (3 * light.polarization[axis]) / (1 + 3 * factor));
  const exact = Array.from({ length: density.length / 2 }, (_, i) => [
    moments[0] * normals[3 * i] + moments[1] * normals[3 * i + 1],
    0,
  ]);
  expectNear([density], exact, 2e-2);
});

test.each([
  [
    "in a row",
    [
      [-60, 0, 0],
      [60, 0, 0],
    ],
    { polarization: [1, 0, 0] },
  ],
  [
    "askew",
    [
      [-50, 10, 0],
      [40, 50, 45],
    ],
    { direction: [0, 3, 4], polarization: "left" },
  ],
])("spheres %s take the forces that their T-matrices give", { tags: "slow" }, async (_, centers, light) => {
  const particles = centers.map((center) => ({ shape: "sphere", radius: 40, material: "Au", center }));
  const problem = { particles, light, wavelengths: [550], ...everything };
  const [got, exact] = [
    await scatterInVolume({ ...problem, tolerance: 1e-2 }),
    await scatter({ ...problem, tolerance: 1e-5 }),
  ];
  expectPowers(got, exact, { paths: [...CROSS_SECTIONS, ...MEASURED], uncertainty: 1e-5 });
});

test("a mesh takes the damping at the surface that a shape does", { tags: "slow" }, async () => {
  const mesh = await meshOf({ kind: "hexahedron", count: 27, divisions: 4, groups: () => [1], map: toBall(4) });
  const common = { wavelengths: [500], tolerance: 1e-2, surfaceDamping: { meanFreePath: 2 } };
  const [got, exact] = [await scatter({ mesh, regions: { 1: "Au" }, ...common }), await mie(sphere(4, "Au", common))];
  expectNear(got.absorption, exact.absorption, 2e-2);
  expect(await rejection(scatter({ mesh, regions: { 1: "Au" }, ...common, surfaceDamping: {} }))).toMatch(
    /meanFreePath/,
  );
});

describe("the T-matrix", () => {
  const common = { wavelengths: [500], tolerance: 1e-2 };
  const light = { direction: [2, 3, 6], polarization: "left" };

  test("of a mesh is that of the same box", { tags: "slow" }, async () => {
    const map = (point) => [30 * point[0] + 10, 20 * point[1], 15 * point[2] - 5];
    const [mesh, material] = [
      await meshOf({ kind: "hexahedron", count: 8, groups: () => [1], map }),
      { n: 1.5, k: 0.05 },
    ];
    const box = { particles: [{ shape: "box", size: [60, 40, 30], center: [10, 0, -5], material }], ...common };
    const meshed = { mesh, regions: { 1: material }, ...common };
    const [got, other] = [await tMatrix({ ...meshed, degree: 3 }), await tMatrix({ ...box, degree: 3 })];
    expectNear(got.matrices, other.matrices, got.errorEstimate[0] + other.errorEstimate[0]);
    const [mean, same] = [
      await scatter({ ...meshed, orientation: "random" }),
      await scatter({ ...box, orientation: "random" }),
    ];
    expectSame(mean, same);
    expectNear(mean.efficiency.extinction, same.efficiency.extinction, 2e-2);
    expect(mean.warnings.join()).toMatch(/holds for the mesh as it is/);
  });

  test("of two crossed rods that lie close gives what one light does", { tags: "slow" }, async () => {
    const rod = (z, turn) => ({
      shape: "rod",
      radius: 12,
      length: 50,
      center: [0, 0, z],
      rotation: [0, 90, turn],
      material: { n: 2.5, k: 0.3 },
    });
    const particles = [rod(-17, 0), rod(17, 45)];
    const data = await tMatrix({ particles, ...common });
    const got = await scatter({ tMatrices: [{ data, radius: 40 }], light, ...common });
    const direct = await scatter({ particles, light, ...common, method: { route: "3d" } });
    expectPowers(got, direct, { paths: CROSS_SECTIONS, uncertainty: data.errorEstimate[0] + direct.errorEstimate[0] });
    expect(Math.abs(data.dichroism.extinction[0])).toBeGreaterThan(1e-4 * data.extinction[0]);
  });

  test("that is given can be turned, moved and put beside a shape", async () => {
    const spheroid = { shape: "ellipsoid", semiAxes: [20, 20, 32], material: "Au" };
    const places = [{ center: [-50, 0, -10], rotation: [0, 40, 25] }, { center: [50, 20, 10] }];
    const ball = { shape: "sphere", radius: 25, center: [0, 90, 0], material: "Si" };
    const data = await tMatrix({ particles: [spheroid], wavelengths: [450, 500], degree: 7, tolerance: 1e-5 });
    const asked = { light, wavelengths: [500], force: true };
    const got = await scatter({
      particles: [ball],
      tMatrices: places.map((place) => ({ data, radius: 32, ...place })),
      ...asked,
    });
    const built = await scatter({ particles: [ball, ...places.map((place) => ({ ...spheroid, ...place }))], ...asked });
    expectSame(got, built, [...CROSS_SECTIONS, "force", "absorptionByParticle"]);
    expect(got.warnings).toEqual([expect.stringMatching(/holds for the tMatrices as they are/)]);
    const given = { tMatrices: [{ data, radius: 32 }], wavelengths: [500] };
    expect(await rejection(scatter({ ...given, wavelengths: [480] }))).toMatch(
      /no matrix at 480 nm. The nearest is at 500/,
    );
    expect(await rejection(scatter({ ...given, medium: 1.33 }))).toMatch(
      /medium of index 1 at 500 nm, but medium has 1.33/,
    );
    expect(await rejection(scatter({ ...given, probes }))).toMatch(/probes is given, but tMatrices is given/);
  });
});

test.each([
  [{ surface: true }, /particles\[0\] has a sharp edge/],
  [{ light: { kind: "electron", energy: 100, position: [29, 0] } }, /the electron hits particles\[0\]/],
  [{ light: { kind: "electron", energy: 300, position: [50, 0] }, medium: 1.5 }, /outruns light/],
  [{ light: { kind: "beam", waist: 100, focus: [1e7, 0, 0] } }, /too far outside a beam/],
])("%j on a box is refused", async (more, message) => {
  const particles = [{ shape: "box", size: [60, 40, 30], material: 2 }];
  expect(await rejection(scatter({ particles, wavelengths: [500], ...more }))).toMatch(message);
});
