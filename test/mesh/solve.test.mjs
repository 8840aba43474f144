import { mie, scatter } from "oseen";
import { beforeAll, describe, expect, test } from "vitest";
import { commandFolder } from "../support/command.mjs";
import { grid, meshOf, toBall, write } from "../support/meshes.mjs";
import { cubeScattering, expectCovered, sphere, worstError } from "../support/spectra.mjs";

const glass = { n: 2, k: 0.1 };
const common = { wavelengths: [500], tolerance: 1e-2 };
const scaled = (factor) => (point) => point.map((part) => factor * part);

describe("an imported cube is the built-in box", () => {
  const box = { particles: [{ shape: "box", size: [60, 60, 60], material: glass }], ...common, tolerance: 1e-3 };
  let wanted;
  beforeAll(async () => {
    wanted = await scatter(box);
  });

  // The cells of an octant: one of the cube and three of the grown shell, or their tetrahedra.
  test.each([
    ["hexahedron", 8, 4],
    ["tetrahedron", 4, 24],
    ["prism", 6, 24],
    ["pyramid", 5, 30],
  ])("of each %s", async (kind, count, cells) => {
    const got = await scatter({
      mesh: await meshOf({ kind, count, map: scaled(30) }),
      regions: { default: glass },
      ...common,
      method: { solver: "cocg" },
    });
    expect(got).toMatchObject({ converged: true, stats: { cells } });
    expect(worstError(got, wanted)).toBeLessThan(got.errorEstimate[0]);
    expect(got.extinction[0] / got.efficiency.extinction[0]).toBeCloseTo(3600, 0);
  });

  test("beside a dipole, for which hexahedra are split", { tags: "slow" }, async () => {
    const lit = { ...common, light: { position: [0, 0, 55], orientation: [0, 0, 1] } };
    const mesh = await meshOf({ kind: "hexahedron", count: 8, map: scaled(30) });
    const [got, other] = [
      await scatter({ mesh, regions: { default: glass }, ...lit }),
      await scatter({ ...box, ...lit }),
    ];
    expect(Math.abs(got.decayRate.total[0] / other.decayRate.total[0] - 1)).toBeLessThan(got.errorEstimate[0]);
  });
});

test("the estimate holds at the ungraded edges of a conducting cube", async () => {
  const mesh = await meshOf({ kind: "tetrahedron", count: 4, map: scaled(0.5) });
  const got = await scatter({ mesh, regions: { default: "pec" }, wavelengths: [5000], tolerance: 0.1 });
  expectCovered(got, [0], [cubeScattering(5000)]);
});

/** The inner cube stays straight: blown up too, its tetrahedra would fold at its corners. */
function ballAroundCube(point) {
  const share = Math.max(0, 2 * Math.max(...point.map(Math.abs)) - 1);
  return toBall(40)(point).map((part, axis) => share * part + (1 - share) * 30 * point[axis]);
}

test.each([
  ["hexahedron", 27],
  ["tetrahedron", 10],
])("a ball of curved cells, each a %s, is Mie's sphere", { tags: "slow" }, async (kind, count) => {
  const [light, probes] = [
    { direction: [0, 3, 4], polarization: [1, 0, 0] },
    [
      [5, 10, -8],
      [60, 0, 20],
    ],
  ];
  const mesh = await meshOf({ kind, count, divisions: 4, map: ballAroundCube });
  const got = await scatter({ mesh, regions: { default: glass }, light, probes, ...common });
  const exact = await mie(sphere(40, glass, { light, probes }));
  expect(worstError(got, exact)).toBeLessThan(1e-2);
  for (const [i, magnitude] of exact.fieldMagnitude[0].entries()) {
    expect(Math.abs(got.fieldMagnitude[0][i] - magnitude)).toBeLessThan(got.fieldErrorEstimate[0]);
  }
});

const halves = { kind: "hexahedron", count: 8, map: scaled(30), groups: ([x]) => [x < 0 ? 1 : 2] };

test("two groups of one name keep their own shares of the absorption", async () => {
  const mesh = await meshOf({ ...halves, names: { 1: "bar", 2: "bar" } });
  const { absorption, absorptionByRegion } = await scatter({
    mesh,
    regions: { bar: glass },
    ...common,
    tolerance: 0.1,
  });
  const half = [expect.closeTo(absorption[0] / 2, 2)];
  expect(absorptionByRegion).toEqual({ "bar (tag 1)": half, "bar (tag 2)": half });
});

describe("the command names the culprit", () => {
  const named = { ...halves, names: { 1: "left", 2: "right" } };
  const whole = write(grid(named));
  // The corner of the last cell is pushed most of the way to the centre.
  const dented = write(grid({ ...named, map: (point) => scaled(point.every((part) => part === 1) ? 3 : 30)(point) }));
  const both = { left: "Au", right: 2 };

  test.each([
    ["a folded element", dented, both, /element 8 of the mesh, near \(11\.6\d, 11\.6\d, 11\.6\d\) nm, is folded/],
    [
      "a cut-off file",
      whole.subarray(0, whole.length - 30),
      both,
      /bar\.msh: The file is cut off at line \d+, in \$Elements/,
    ],
    ["a region without a material", whole, { left: "Au" }, /no material for "right" \(tag 2\)/],
  ])("of %s", { tags: "slow" }, (_, bytes, regions, message) => {
    const folder = commandFolder();
    folder.write("bar.msh", bytes);
    const problem = { solver: "scatter", mesh: { file: "bar.msh", unit: "nm" }, regions, ...common };
    const { status, stderr } = folder.run(problem);
    expect(stderr).toMatch(message);
    expect(status).toBe(2);
  });
});
