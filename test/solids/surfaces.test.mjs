// Closed surfaces from STL, OBJ and Gmsh files: reading, mending, refusing and solving.
import { mie, OseenError, polarizability, readMesh, scatter } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { meshOf, toBall } from "../support/meshes.mjs";
import { expectNear, expectSame } from "../support/powers.mjs";
import { ballSurface, brickSurface, gmshText, objText, stlBytes, stlText } from "../support/surfaces.mjs";

const read = (content) => readMesh(content, { unit: "nm" });
const [material, light] = [
  { n: 2, k: 0.3 },
  { wavelengths: [640], tolerance: 1e-2 },
];
const solved = async (content, more) =>
  scatter({ mesh: await read(content), regions: { default: material }, ...light, ...more });
const brick = brickSurface([30, 20, 15], [5, 0, 15], 2);
const asBox = (more) =>
  scatter({ particles: [{ shape: "box", size: [60, 40, 30], center: [5, 0, 15], material }], ...light, ...more });

const QUADS = `# A brick of squares, with one line continued
${[0, 1, 2, 3, 4, 5, 6, 7].map((i) => `v ${i & 1 ? 35 : -25} ${i & 2 ? 20 : -20} ${i & 4 ? 30 : 0}`).join("\n")}
g sides
f 1 2 6 5
f 2 4 8 6
f 4 3 7 8
f 3 1 \\
  5 7
g ends
f 1 3 4 2
f 5//1 6//1 8//1 7//1`;

test.each([
  ["STL", stlText(brick)],
  [
    "STL from Windows, in capitals",
    Buffer.from(`\ufeff${stlText(brick).toUpperCase().replaceAll("\n", "\r\n")}`, "utf16le"),
  ],
  ["binary STL", stlBytes(brick)],
  ["OBJ", objText(brick)],
  ["OBJ of squares in two groups", QUADS],
  ["Gmsh's surface", gmshText(brick)],
  ["a surface that is inside out", stlText(brick.map((corners) => corners.toReversed()))],
  ["one whose triangles face either way", stlText(brick.map((corners, i) => (i % 3 ? corners : corners.toReversed())))],
  [
    "one with a triangle twice and one of no area",
    stlText([...brick, brick[3], [brick[0][0], brick[0][0], brick[0][1]]]),
  ],
])("%s gives the box, on a substrate", async (_, content) => {
  const got = await solved(content, { substrate: 1.5 });
  expectSame(got, await asBox({ substrate: 1.5 }));
  expect(got.warnings.join()).toMatch(/holds for the mesh as it is/);
});

test("a surface within another is a hollow, or a region of its own", async () => {
  const [outer, inner] = [brickSurface([30, 30, 30]), brickSurface([18, 18, 18])];
  const parts = [60, 36].map((side, i) => ({ shape: "box", size: [side, side, side], material: i ? 1 : material }));
  expectSame(
    await solved(stlText([...outer, ...inner])),
    await scatter({ particles: [{ shape: "composite", parts }], ...light }),
  );
  const mesh = await read(objText(inner, "core") + objText(outer, "shell"));
  const filled = await scatter({ mesh, regions: { core: 3, shell: material }, ...light });
  expectSame(
    filled,
    await scatter({
      particles: [{ shape: "composite", parts: parts.with(1, { ...parts[1], material: 3 }) }],
      ...light,
    }),
  );
  expect(filled.absorptionByRegion.core[0]).toBe(0);
  const hollow = await scatter({ mesh, regions: { core: 1, shell: material }, ...light });
  expectSame(hollow, await scatter({ particles: [{ shape: "composite", parts }], ...light }));
});

test("curved facets give Mie's sphere, and the change tells how far the flat ones are from it", async () => {
  const [got, flat] = [
    await solved(stlBytes(ballSurface(30, 4)), { curveFacets: true }),
    await solved(stlBytes(ballSurface(30, 4))),
  ];
  const exact = await mie({ particles: [{ shape: "sphere", radius: 30, material }], wavelengths: [640] });
  expectNear(
    [got.absorption, got.scattering].map((own, i) => own[0] / [exact.absorption, exact.scattering][i][0]),
    [1, 1],
    5e-3,
  );
  expect(got.facetChange[0]).toBeGreaterThan(0.1);
  expectNear(got.facetChange, [1 - flat.scattering[0] / got.scattering[0]], 0.1);
});

test("curving keeps true edges", async () => {
  expectSame(await solved(stlText(brick), { curveFacets: true }), await asBox());
});

test("solid cells of second order sink into a substrate as the sphere does that they stand for", {
  tags: ["slow"],
}, async () => {
  const mesh = await meshOf({ kind: "hexahedron", count: 27, divisions: 4, map: toBall(40) });
  const substrate = 1.5;
  const got = await scatter({ mesh, regions: { default: material }, substrate, ...light });
  const exact = await scatter({
    particles: [{ shape: "sphere", radius: 40, center: [0, 0, 0], material }],
    substrate,
    ...light,
  });
  expectNear(got.extinction, exact.extinction, 1e-2);
});

test.each([
  ["open", stlText(brickSurface([30, 20, 15]).slice(1)), /is open: the edge from \[-30, -?20, -?15\] nm to/],
  [
    "crossing",
    stlText([...brickSurface([30, 20, 15]), ...brickSurface([30, 20, 15], [11, 7, 5])]),
    /crosses itself at \[/,
  ],
  [
    "branching",
    stlText([...brickSurface([10, 10, 10]), ...brickSurface([10, 10, 10], [20, 20, 0])]),
    /4 triangles meet at the edge from \[10, 10, -?10\]/,
  ],
  ["cut off", stlBytes(brick).subarray(0, 500), /announces 48 triangles, but holds 8/],
  ["damaged", stlText(brick).replace("vertex -25", "vertex nan"), /Line 4 has a vertex without three finite numbers/],
  ["pointing beyond its vertices", "v 0 0 0\nv 9 0 0\nv 0 9 0\nf 1 2 7\n", /Line 4 has a face that does not name/],
  ["only points", "v 0 0 0\nv 9 0 0\n", /no faces/],
])("a surface that is %s is refused with the place", async (_, content, pattern) => {
  const message = await rejection(read(content));
  expect(message).toMatch(pattern);
  expect(message).toMatch(/BAD_FILE/);
});

test("a solver that needs solid cells says what to run", async () => {
  const problem = { mesh: await read(stlText(brick)), regions: { default: 2 }, wavelengths: [640] };
  expect(await rejection(polarizability(problem))).toMatch(/closed surface.*gmsh -3/);
});

test("no damaged file gives anything but a mesh or a clear error", async () => {
  let state = 21;
  const below = (count) => {
    state = (state * 48271) % 2147483647;
    return state % count;
  };
  const [files, codes] = [
    [stlText(brick), stlBytes(brick), objText(brick), QUADS].map((one) => Buffer.from(one)),
    new Set(),
  ];
  for (let trial = 0; trial < 400; trial++) {
    const bytes = Buffer.from(files[trial % 4]);
    for (let changes = 1 + below(4); changes > 0; changes--)
      bytes[below(bytes.length)] = below(2) ? below(256) : " \n-019e./\\fv".charCodeAt(below(12));
    const outcome = await read(below(5) ? bytes : bytes.subarray(0, below(bytes.length))).catch((error) => error);
    expect(outcome instanceof OseenError || outcome.cells.length > 0).toBe(true);
    codes.add(outcome.code);
  }
  expect([...codes].filter((code) => code !== "INVALID_INPUT").sort()).toEqual(["BAD_FILE", undefined]);
});
