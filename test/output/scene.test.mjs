import { parseHTML } from "linkedom";
import { describe, expect, test } from "vitest";
import { drawScene } from "../../dist/output/scene/draw.js";
import { particleScene } from "../../dist/output/scene/particles.js";
import { signedArea } from "../../dist/output/scene/scene.js";
import { sceneOf as layerScene } from "../../dist/solvers/diffract/scene.js";
import { sceneOf as greenScene } from "../../dist/solvers/periodic-green/scene.js";
import { wireScene } from "../../dist/solvers/scatter/planar/scene.js";
import { meshOf } from "../support/meshes.mjs";

const { PI, SQRT2 } = Math;
const areasOf = ({ patches }) =>
  patches.map(({ name, polygons }) => [name, polygons.reduce((sum, one) => sum + Math.abs(signedArea(one)), 0) / 2]);
const about = (area) => expect.toSatisfy((value) => Math.abs(value / area - 1) < 2e-3);
const extent = (polygon, axis) => [Math.min, Math.max].map((end) => end(...polygon.map((point) => point[axis])));

describe("shadows have their exact areas", () => {
  test.each([
    [{ shape: "ellipsoid", semiAxes: [1, 2, 3] }, 3 * PI, 2 * PI],
    [{ shape: "rod", radius: 1, length: 6, rotation: [90, 0, 0] }, PI, 8 + PI],
    [{ shape: "cylinder", radius: 2, height: 3 }, 12, 4 * PI],
    [{ shape: "box", size: [2, 2, 5], rotation: [0, 0, 45] }, 10 * SQRT2, 4],
    [{ shape: "box", size: [4, 6, 8], rounding: 1, rotation: [0, 45, 0] }, 28 + PI, 6 * (4 * SQRT2 + 2) - 4 + PI],
  ])("%j from the side and from above", (shape, ...areas) => {
    const { views } = particleScene({ particles: [{ ...shape, material: "Au" }] });
    expect(views.map(areasOf)).toEqual(areas.map((area) => [["Au", about(area)]]));
  });

  test("coatings lie under the core, around its centre", () => {
    const coatings = [
      { thickness: 1, material: 2 },
      { thickness: 2, material: { n: 2, k: 1 } },
    ];
    const [side] = particleScene({
      particles: [{ shape: "sphere", radius: 3, center: [10, 0, -5], material: "Ag", coatings }],
    }).views;
    expect(areasOf(side)).toEqual([
      ["n = 2, k = 1", about(36 * PI)],
      ["n = 2", about(16 * PI)],
      ["Ag", about(9 * PI)],
    ]);
    expect([0, 1].map((axis) => extent(side.patches[2].polygons[0], axis))).toEqual([
      [about(7), about(13)],
      [about(-8), about(-2)],
    ]);
  });

  // An L of three squares of side 10, clockwise. Five corners point out and one in.
  const vertices = [
    [0, 0],
    [0, 20],
    [10, 20],
    [10, 10],
    [20, 10],
    [20, 0],
  ];
  test.each([
    [0, 300, 300 + 80 + (5 * PI) / 4 - 1],
    [2, 300 - 4 * (4 - PI), 300 - 4 * (4 - PI) + (80 - 6 * (4 - PI)) + PI],
  ])("a polygon with a rounding of %d, and its coating", (rounding, core, coated) => {
    const particle = {
      shape: "polygon",
      vertices,
      rounding,
      rotation: 30,
      material: 2,
      coatings: [{ thickness: 1, material: 3 }],
    };
    // The chords of the arcs cut off up to 0.1.
    const areas = areasOf(wireScene({ particles: [particle] }).views[0]);
    expect(areas).toEqual([
      ["n = 3", expect.closeTo(coated, 0.6)],
      ["n = 2", expect.closeTo(core, 0.6)],
    ]);
  });

  test.each([
    ["hexahedron", 8],
    ["tetrahedron", 10],
    ["prism", 6],
    ["pyramid", 5],
  ])("a cube of each %s shows its front and its back", async (kind, count) => {
    const mesh = await meshOf({ kind, count, map: ([x, y, z]) => [x, 2 * y, 3 * z] });
    expect(particleScene({ mesh, regions: { default: 2 } }).views.map(areasOf)).toEqual([
      [["n = 2", 24]],
      [["n = 2", 16]],
    ]);
  });
});

test("a stack has its inclusions at their depth, and a wafer does not hide a coating", () => {
  const inclusions = [{ shape: "hemisphere", radius: 40, material: "Ag" }];
  const layers = [
    { thickness: 100, material: 1, inclusions },
    { thickness: 1, material: "ITO" },
    { thickness: 2e5, material: "Si" },
  ];
  const [side, plan] = layerScene({ period: [300, 200], layers, light: { theta: 30 } }).views;
  expect(extent(side.patches.at(-1).polygons[0], 1)).toEqual([about(60), about(100)]);
  expect(side.ticks.map(([, text]) => text)).toEqual(["0", "100", "101", "200101"]);
  const [[top], [coating], [wafer]] = side.ticks.slice(1);
  expect((wafer - coating) / (coating - top)).toBeLessThan(50);
  expect(side.light[0]).toBeCloseTo(0.5);
  expect(plan.patches[0].polygons.map((one) => extent(one, 1)[1])).toContainEqual(about(240));
});

describe("a lattice fills its view", () => {
  /** The centres of the outlines within 250 nm of the origin. */
  const centres = ({ patches }) =>
    patches
      .at(-1)
      .polygons.map((one) => [0, 1].map((axis) => Math.round(extent(one, axis).reduce((a, b) => a + b) / 2) + 0))
      .filter((centre) => centre.every((value) => Math.abs(value) <= 250));

  test.each([
    ["a cell that is far away", [200, 200], [4000, -6000, 20], 9, 3],
    ["a long cell", [50, 1000], [0, 0, 20], 11, 11],
    [
      "a skewed basis",
      [
        [200, 2000],
        [0, 200],
      ],
      [0, 0, 20],
      9,
      3,
    ],
  ])("%s", (_, period, center, inPlan, inRow) => {
    const inclusions = [{ shape: "sphere", radius: 10, center, material: "Ag" }];
    const [side, plan] = layerScene({ period, layers: [{ thickness: 40, material: 1, inclusions }] }).views;
    expect([centres(plan).length, centres(side).length]).toEqual([inPlan, inRow]);
  });

  test("with sources, whatever its basis", () => {
    const [{ sources }] = greenScene({
      lattice: {
        kind: "point-grid",
        vectors: [
          [1, 0],
          [5, 1],
        ],
      },
    }).views;
    expect(sources.filter((point) => point.every((value) => Math.abs(value) < 2.5))).toHaveLength(25);
  });
});

test("a narrow figure makes room for long depths, and counts the materials that its legend leaves out", () => {
  const layers = Array.from({ length: 14 }, (_, i) => ({ thickness: 1e6, material: 2 + i }));
  const svg = drawScene(layerScene({ layers }), {
    document: parseHTML("<html></html>").document,
    title: "",
    width: 296,
  });
  expect(svg.textContent).toContain("and 3 more");
  expect(Number(svg.querySelector("svg svg svg").getAttribute("x"))).toBeGreaterThan(8 * "12000000".length + 20);
});
