import { readMesh } from "oseen";
import { describe, expect, test } from "vitest";
import { pairRegions } from "../../dist/mesh/regions.js";
import { meshSchema } from "../../dist/mesh/schema.js";
import { failure, rejection } from "../support/failure.mjs";
import { FORMATS, grid, write } from "../support/meshes.mjs";

const nm = { unit: "nm" };
const halves = { groups: ([x]) => [x < 0 ? 7 : 3], names: { 7: "gold bar", 3: "air" } };
const sample = grid({ kind: "tetrahedron", count: 4, ...halves });
const text = (version) => write(sample, { version }).toString();

/** Each cell as its region and the positions of its nodes, in an order that the file's own does not affect. */
const contents = ({ cells, nodes, regions }) =>
  cells
    .map((cell) => `${regions[cell.region].name} ${cell.nodes.map((n) => nodes.slice(3 * n, 3 * n + 3).join())}`)
    .sort();

describe.each(FORMATS)("format %o", (format) => {
  test.each([
    ["triangle", 3],
    ["triangle", 6],
    ["quadrangle", 4],
    ["quadrangle", 9],
    ["tetrahedron", 4],
    ["tetrahedron", 10],
    ["hexahedron", 8],
    ["hexahedron", 27],
    ["prism", 18],
    ["pyramid", 14],
  ])("gives back each %s of %i nodes, whatever the tags", async (kind, count) => {
    const given = grid({ kind, count, ...halves });
    const mesh = await readMesh(write(given, { ...format, tag: (i) => 2e9 - 977 * i }), { unit: "um" });
    const scaled = (cell) => cell.nodes.map((node) => given.nodes[node].map((part) => 1000 * part));
    expect(contents(mesh)).toEqual(given.cells.map((cell) => `${given.names[cell.groups]} ${scaled(cell)}`).sort());
    expect(mesh).toMatchObject({ dimension: given.dimension, cells: given.cells.map(() => ({ kind })) });
    expect(meshSchema.parse(structuredClone(mesh))).toEqual(mesh);
  });

  test("a file that is cut anywhere is refused", async () => {
    const bytes = write(grid({ kind: "hexahedron", count: 8, divisions: 1, ...halves }), format);
    for (let length = 0; length < bytes.length - 1; length += 3) {
      expect(await rejection(readMesh(bytes.subarray(0, length), nm))).toMatch(/BAD_FILE/);
    }
    const message = await rejection(readMesh(bytes.subarray(0, bytes.indexOf("$EndNodes") - 9), nm));
    expect(message).toMatch(format.binary ? /cut off at byte \d+, in \$Nodes/ : /cut off at line \d+, in \$Nodes/);
  });

  test("cells of no group, or of several, make regions of their own", async () => {
    const groups = ([x, y]) => (x > 0 ? [] : y > 0 ? [1, 5] : [5]);
    const mesh = await readMesh(write(grid({ kind: "quadrangle", count: 4, groups, names: { 1: "tip" } }), format), nm);
    expect(mesh.regions.map(({ name }) => name)).toEqual(["default", "tip & 5", "5"]);
    expect(mesh.cells).toHaveLength(4);
  });
});

test.each([
  ["quadrangle", 8, 9],
  ["hexahedron", 20, 27],
  ["prism", 15, 18],
  ["pyramid", 13, 14],
])("a serendipity %s is completed, exactly for a quadratic map", async (kind, count, full) => {
  const map = ([x, y, z]) => [x + (y * y) / 8, y + (x * z) / 8 + (x * x) / 16, z];
  const [lean, whole] = await Promise.all([count, full].map((n) => readMesh(write(grid({ kind, count: n, map })), nm)));
  expect(contents(lean)).toEqual(contents(whole));
});

describe.each(["2.2", "4.1"])("text of format %s", (version) => {
  test.each([
    ["a string", (s) => s],
    ["Windows line ends and a byte-order mark", (s) => Buffer.from(`\ufeff${s.replaceAll("\n", "\r\n")}`)],
    ["UTF-16", (s) => Buffer.from(`\ufeff${s}`, "utf16le")],
    ["tabs, indents and empty lines", (s) => s.replace(/(?<=\d) /g, "\t").replaceAll("\n", " \n\n  ")],
    ["no last line end", (s) => s.trimEnd()],
    ["remarks and other sections", (s) => `My mesh\n$Comments\n$Nodes\n$EndComments\n${s}$NodeData\n1\n$EndNodeData\n`],
    ["Fortran's exponents", (s) => s.replaceAll("-1", "-0.1D+01")],
  ])("is read from %s", async (_, change) => {
    expect(await readMesh(change(text(version)), nm)).toEqual(await readMesh(text(version), nm));
  });

  test.each([
    [(s) => s.replace("-1", "-1x"), /line \d+, in \$Nodes: "-1x" stands where a coordinate is due/],
    [(s) => s.replace("-1", "-1,5"), /"-1,5".*decimal point/],
    [(s) => s.replace("-1", "nan"), /node \d+ has the coordinate NaN/],
    [(s) => s.replace(/\d+\n\$EndElements/, "999\n$EndElements"), /element 48 has node 999, which \$Nodes lacks/],
    [(s) => s.replace(/\n\$EndElements/, " 5\n$EndElements"), /"5" is left over after element 48/],
    [(s) => s.replace(/\$Nodes\n\d+/, "$Nodes\n4000000000000"), /in \$Nodes: the section ends where/],
    [(s) => s.replace(version, "4.0"), /format is "4.0", but must be 2.2 or 4.1/],
    [(s) => s.slice(0, s.indexOf("$Elements")), /no surface or solid cells/],
  ])("damage %# is named", async (change, message) => {
    const said = await rejection(readMesh(change(text(version)), nm));
    expect(said).toMatch("BAD_FILE");
    expect(said).toMatch(message);
  });
});

test("what is no usable mesh is told apart", async () => {
  const bent = grid({ kind: "triangle", count: 3, map: ([x, y]) => [x, y, x * y] });
  const cubic = { ...sample, cells: sample.cells.map((cell) => ({ ...cell, type: 29 })) };
  const tiny = grid({ kind: "hexahedron", count: 8, map: (point) => point.map((part) => part * 4e-8) });
  for (const [content, options, message] of [
    ["particle.msh", nm, /BAD_FILE.*"particle.msh".*not its path/],
    [write(bent), nm, /BAD_FILE.*surface is open/],
    [write(cubic), nm, /BAD_FILE.*type 29.*Mesh.ElementOrder = 2/],
    [write(sample, { binary: true }).toString(), nm, /BAD_FILE.*binary, but was read as text/],
    [write(tiny), nm, /INVALID_INPUT.*unit is "nm".*4e-8 nm/],
    [write(sample), undefined, /INVALID_INPUT.*options.unit is missing/],
  ]) {
    expect(await rejection(readMesh(content, options))).toMatch(message);
  }
});

test("regions are paired by name or tag, and slips are named", async () => {
  const mesh = await readMesh(write(sample), nm);
  expect(pairRegions(mesh, { "gold bar": "Au", 3: 1 })).toEqual([
    { name: "air", path: 'regions["3"]', material: 1 },
    { name: "gold bar", path: 'regions["gold bar"]', material: "Au" },
  ]);
  for (const [regions, message] of [
    [{ "gold bra": "Au", air: 1 }, /"gold bra".*Did you mean "gold bar"/],
    [{ air: 1 }, /no material for "gold bar" \(tag 7\).*regions are "air" \(tag 3\) and "gold bar"/],
    [{ air: 1, 3: 1, 7: 2 }, /two materials, as "air" and "3"/],
  ]) {
    expect(failure(() => pairRegions(mesh, regions))).toMatch(message);
  }
});
