import fc from "fast-check";
import { OseenError, readMesh, scatter } from "oseen";
import { expect, test } from "vitest";
import { meshSchema } from "../../dist/mesh/schema.js";
import { rejection } from "../support/failure.mjs";
import { FORMATS, grid, write } from "../support/meshes.mjs";

const nm = { unit: "nm" };
const solve = (mesh) => scatter({ mesh, regions: { default: 2 }, wavelengths: [500], tolerance: 0.5 });
const isRefusal = (error) => error instanceof OseenError && ["BAD_FILE", "INVALID_INPUT"].includes(error.code);

test("a file with random damage gives a valid mesh or a refusal", async () => {
  const meshes = [
    grid({ kind: "quadrangle", count: 8, groups: ([x]) => [x < 0 ? 7 : 3], names: { 7: "bar" } }),
    grid({ kind: "prism", count: 6, divisions: 1 }),
  ];
  const files = meshes.flatMap((mesh) => FORMATS.map((format) => write(mesh, format).toString("latin1")));
  const patch = fc.constantFrom(
    "",
    "\0",
    "\xff",
    "\x7f",
    "\n",
    " ",
    "-",
    "$",
    "0",
    "7",
    "e308",
    "99999999999999999999",
  );
  const damage = [fc.constantFrom(...files), fc.noBias(fc.nat(1e6)), fc.nat(2), patch];
  const survives = fc.asyncProperty(...damage, (file, place, length, inserted) => {
    const start = place % file.length;
    const bytes = Buffer.from(file.slice(0, start) + inserted + file.slice(start + length), "latin1");
    return readMesh(bytes, nm).then((mesh) => meshSchema.safeParse(mesh).success, isRefusal);
  });
  await fc.assert(survives, { seed: 5, numRuns: 1500 });
});

test("a cube with a node out of place is solved or refused", async () => {
  const kind = fc.constantFrom(
    ["tetrahedron", 4],
    ["tetrahedron", 10],
    ["hexahedron", 8],
    ["prism", 6],
    ["pyramid", 5],
  );
  const shift = fc.constantFrom(-1e9, -20, -10, 1e-8, 4, 10, 20);
  const survives = fc.asyncProperty(kind, fc.nat(26), fc.nat(2), shift, async ([kind, count], node, axis, distance) => {
    const cube = grid({ kind, count, divisions: 1, map: (point) => point.map((part) => 10 * part) });
    cube.nodes[node % cube.nodes.length][axis] += distance;
    const isNamed = (error) => isRefusal(error) && /element \d+ /.test(error.message);
    return solve(await readMesh(write(cube), nm)).then(({ extinction }) => extinction[0] > 0, isNamed);
  });
  await fc.assert(survives, { seed: 5, numRuns: 25 });
});

test.each([9e15, 1e308])("a stray coordinate of %d names its element", async (value) => {
  const square = grid({ kind: "quadrangle", count: 8, map: ([x, y]) => [x === 1 && y === 1 ? value : x, y, 0] });
  const message = await rejection(readMesh(write(square), { unit: "um" }));
  expect(message).toMatch(/INVALID_INPUT.*Element 4 reaches over 1 km.*unit is "um"/);
});

test("a cell so flat that its matrix would be singular is named", async () => {
  const foil = grid({ kind: "tetrahedron", count: 4, divisions: 1, map: ([x, y, z]) => [10 * x, 10 * y, 1e-8 * z] });
  expect(await rejection(solve(await readMesh(write(foil), nm)))).toMatch(/INVALID_INPUT.*element 1 .*no volume/);
});

test("a cell whose face is pinched to a line across its middle is named", async () => {
  const cube = grid({ kind: "hexahedron", count: 20, map: (point) => point.map((part) => 10 * part) });
  // The middle of one edge of the top face goes to that of the opposite edge.
  cube.cells[0].nodes[17] = cube.cells[0].nodes[18];
  expect(await rejection(solve(await readMesh(write(cube), nm)))).toMatch(/INVALID_INPUT.*element 1 .*is folded/);
});
