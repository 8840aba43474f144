// Shapes without an axis: against other descriptions of the same body, and against the solve without mirror planes.
import { scatter } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { CROSS_SECTIONS, expectNear, expectSame } from "../support/powers.mjs";

const lossy = { n: 2, k: 0.3 };
const lit = (particles, more) =>
  scatter({ particles: [particles].flat(), wavelengths: [640], tolerance: 1e-2, ...more });
const rectangle = (x, y) => [
  [-x, -y],
  [x, -y],
  [x, y],
  [-x, y],
];
const triangle = {
  shape: "prism",
  vertices: [
    [40, 0],
    [-20, 35],
    [-20, -35],
  ],
  height: 30,
  material: lossy,
};

test.each([
  ["a prism", { shape: "prism", vertices: rectangle(30, 30).toReversed(), height: 60 }, 0],
  ["a rounded prism", { shape: "prism", vertices: rectangle(30, 30), height: 60, cornerRadius: 12, rounding: 12 }, 12],
  ["a rounded hexahedron", { shape: "polyhedron", faces: 6, edge: 60, rounding: 12 }, 12],
  [
    "two halves",
    {
      shape: "composite",
      parts: [-10, 15].map((x, i) => ({
        shape: "box",
        size: [40 - 10 * i, 60, 60],
        center: [x, 0, 0],
        material: lossy,
      })),
    },
    0,
  ],
])("%s is the cube that a shell and the Green's integral solve", async (_, shape, rounding) => {
  const material = shape.parts ? {} : { material: lossy };
  const [got, cube] = [
    await lit({ ...shape, ...material }),
    await lit({ shape: "box", size: [60, 60, 60], rounding, material: lossy }),
  ];
  expectSame(got, cube);
  expectNear(got.efficiency.extinction, cube.efficiency.extinction, 2e-2);
});

test("boxes that touch are one box", async () => {
  const box = (width, x) => ({ shape: "box", size: [width, 50, 40], center: [x, 0, 0], material: lossy });
  const [got, whole] = [await lit([box(30, -15), box(30, 15)]), await lit(box(60, 0))];
  expectSame(got, whole);
  expectNear(got.absorptionByParticle[0], [whole.absorption[0] / 2, whole.absorption[0] / 2], 2e-2);
});

test("a bipyramid of four sides is an octahedron, and a faint one absorbs by its volume", async () => {
  const [material, edge] = [{ n: 1, k: 1e-3 }, 50];
  const perVolume = ((2 * Math.PI) / 640) * 2e-3;
  const octahedron = (Math.SQRT2 / 3) * edge ** 3;
  for (const [shape, volume] of [
    [{ shape: "bipyramid", sides: 4, radius: edge / Math.SQRT2, length: edge * Math.SQRT2 }, octahedron],
    [{ shape: "polyhedron", faces: 8, edge }, octahedron],
    [{ shape: "polyhedron", faces: 4, edge }, octahedron / 4],
    [{ shape: "polyhedron", faces: 12, edge: 20 }, ((15 + 7 * Math.sqrt(5)) / 4) * 8000],
    [{ shape: "polyhedron", faces: 20, edge: 30 }, ((15 + 5 * Math.sqrt(5)) / 12) * 27000],
  ])
    expectNear((await lit({ ...shape, material })).absorption, [perVolume * volume], 1e-3);
});

test.each([
  ["a turned triangle in oblique light", { ...triangle, rotation: [0, 0, 25] }],
  [
    "a crystal whose axis leaves one plane",
    { shape: "box", size: [60, 40, 30], material: { ordinary: lossy, extraordinary: 3, axis: [1, 0, 1] } },
  ],
  [
    "a crystal whose axis leaves both",
    { shape: "box", size: [60, 40, 30], material: { ordinary: lossy, extraordinary: 3, axis: [1, 1, 1] } },
  ],
])("mirror planes change nothing: %s", async (_, particle) => {
  const more = {
    substrate: 1.5,
    light: { direction: [0.3, 0.4, -0.8], polarization: "p" },
    probes: [[50, -30, 25]],
    tolerance: 2e-2,
  };
  const [got, whole] = [await lit(particle, more), await lit(particle, { ...more, method: { symmetry: false } })];
  expectSame(got, whole, [...CROSS_SECTIONS, "radiated.above"]);
  expectNear(got.field, whole.field, 3e-2);
});

test("a biaxial sphere, when it is small, has along each axis the polarisability of that index", async () => {
  const [principal, ball] = [[1.5, lossy, 3], { shape: "sphere", radius: 6 }];
  for (const axis of [0, 1, 2]) {
    const light = { direction: [0, 0, 0].with((axis + 1) % 3, 1), polarization: [0, 0, 0].with(axis, 1) };
    const [got, plain] = [
      await lit({ ...ball, material: { principal } }, { light }),
      await lit({ ...ball, material: principal[axis] }, { light }),
    ];
    expectNear(got.scattering, plain.scattering, 2e-2);
  }
});

test("a rounded edge of a metal that rests on glass converges as one that floats does", {
  tags: ["slow"],
}, async () => {
  const brick = { shape: "box", size: [60, 60, 30], rounding: 8, material: "Au" };
  const [resting, floating] = [
    await lit(brick, { substrate: 1.5, wavelengths: [800] }),
    await lit({ ...brick, center: [0, 0, 30] }, { substrate: 1.5, wavelengths: [800] }),
  ];
  expect([resting.converged, floating.converged]).toEqual([true, true]);
  expect(resting.stats.unknowns).toBeLessThan(3 * floating.stats.unknowns);
});

test.each([
  [{ ...triangle, rounding: 16 }, {}, /particles\[0\].rounding is too large/],
  [{ ...triangle, cornerRadius: 40 }, {}, /particles\[0\].cornerRadius is 40, but the side .* has room/],
  [
    {
      ...triangle,
      vertices: [
        [0, 0],
        [30, 30],
        [30, 0],
        [0, 30],
      ],
    },
    {},
    /crosses or touches itself/,
  ],
  [{ shape: "polyhedron", faces: 4, edge: 40, rounding: 9, material: 2 }, {}, /room for at most 8\.08/],
  [[triangle, { ...triangle, center: [15, 0, 5] }], {}, /particles\[0\] and particles\[1\] overlap/],
  [{ ...triangle, material: "pec" }, {}, /perfect conductor.*real metal/],
  [{ ...triangle, center: [0, 0, 5] }, { substrate: "pec" }, /cuts into a perfect conductor/],
  [triangle, { light: { position: [0, 0, 5], orientation: [1, 0, 0] } }, /light.position lies in particles\[0\]/],
  [triangle, { light: { kind: "electron", energy: 100, position: [0, 0] } }, /electron hits particles\[0\]/],
  [triangle, { substrate: 1.5, force: true }, /touches the substrate/],
  [triangle, { surface: true }, /sharp edge/],
  [triangle, { orientation: "random", multipoles: 2 }, /needs a T-matrix/],
  [triangle, { method: { boundary: "absorbing" } }, /needs a box.*method.boundary/],
  [triangle, { method: { route: "revolution" } }, /flat sides, and so no axis/],
  [triangle, { curveFacets: true }, /curveFacets is true, but there is no mesh/],
  [{ ...triangle, vertices: rectangle(3e4, 3e4) }, {}, /TOO_LARGE/],
])("bad input %# names its cause", async (particles, more, pattern) => {
  expect(await rejection(lit(particles, more))).toMatch(pattern);
});

test("a sharp edge of a critical contrast is warned of", async () => {
  const { warnings } = await lit({ ...triangle, material: { eps: [-2, 2] } }, { tolerance: 0.2 });
  expect(warnings.join()).toMatch(/particles\[0\] has sharp edges, and at 640 nm/);
});
