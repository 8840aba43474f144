/** Small meshes, and a writer of Gmsh's formats. A mesh is { nodes, cells: [{ type, nodes, groups }], names }. */
import { readMesh } from "oseen";

const digits = (text) => text.split(" ").map((word) => [...word].map(Number));
const HEXAHEDRON = digits("000 100 110 010 001 101 111 011");
const HEXAHEDRON_MIDDLES = digits("01 03 04 12 15 23 26 37 45 47 56 67 0123 0145 0347 1256 2367 4567 01234567");

/** Gmsh's element type for each number of nodes, the corners amid which the further nodes lie, and a cube's cells. */
const KINDS = {
  triangle: { types: { 3: 2, 6: 9 }, middles: digits("01 12 02"), inCube: digits("012 023") },
  quadrangle: { types: { 4: 3, 8: 16, 9: 10 }, middles: digits("01 12 23 03 0123"), inCube: digits("0123") },
  tetrahedron: {
    types: { 4: 4, 10: 11 },
    middles: digits("01 12 02 03 23 13"),
    inCube: digits("0126 0156 0326 0376 0456 0476"),
  },
  hexahedron: { types: { 8: 5, 20: 17, 27: 12 }, middles: HEXAHEDRON_MIDDLES, inCube: digits("01234567") },
  prism: {
    types: { 6: 6, 15: 18, 18: 13 },
    middles: digits("01 02 03 12 14 25 34 35 45 0134 0235 1245"),
    inCube: digits("012456 023467"),
  },
  pyramid: {
    types: { 5: 7, 13: 19, 14: 14 },
    middles: digits("01 03 04 12 14 23 24 34 0123"),
    inCube: digits("01238 45678 01548 32678 03748 12658"),
  },
};

const mean = (points) => [0, 1, 2].map((axis) => points.reduce((sum, p) => sum + p[axis], 0) / points.length);

/**
 * Cells of one kind, with `count` nodes each, in the cubes of a grid on [-1, 1]³ or its squares on [-1, 1]².
 * `groups` gives the physical tags of the cube with that centre, or nothing to leave it out. `map` deforms the grid.
 * With an even number of divisions, the mesh is its own image in each coordinate plane.
 */
export function grid({ kind, count, divisions = 2, groups = () => [], map = (point) => point, names = {} }) {
  const { types, middles, inCube } = KINDS[kind];
  const dimension = kind === "triangle" || kind === "quadrangle" ? 2 : 3;
  const [nodes, cells, numbers] = [[], [], new Map()];
  const number = (point) => {
    const key = point.map((part) => Math.round(part * 1e9)).join();
    if (!numbers.has(key)) numbers.set(key, nodes.push(map(point)) - 1);
    return numbers.get(key);
  };
  for (let cube = 0; cube < divisions ** dimension; cube++) {
    const place = (axis) => (2 * (Math.floor(cube / divisions ** axis) % divisions) + 1) / divisions - 1;
    const centre = [0, 1, 2].map((axis) => (axis < dimension ? place(axis) : 0));
    const outward = (axis) => (axis >= dimension ? 0 : divisions % 2 === 0 ? Math.sign(centre[axis]) : 1);
    const corners = HEXAHEDRON.map((bits) =>
      centre.map((c, axis) => c + (outward(axis) * (2 * bits[axis] - 1)) / divisions),
    );
    for (const chosen of groups(centre) ? inCube : []) {
      const own = chosen.map((corner) => corners[corner] ?? centre);
      const points = [...own, ...middles.map((around) => mean(around.map((corner) => own[corner])))];
      cells.push({ type: types[count], nodes: points.slice(0, count).map(number), groups: groups(centre) });
    }
  }
  return { dimension, nodes, cells, names };
}

/** The cube [-1, 1]³ blown up to a ball: each cube about the origin from half its size up becomes a sphere. */
export const toBall = (radius) => (point) => {
  const size = Math.max(...point.map(Math.abs));
  const [x, y, z] = point.map((part) => (part / Math.max(size, 0.5)) ** 2);
  const shrink = (a, b) => Math.sqrt(1 - a / 2 - b / 2 + (a * b) / 3);
  return [shrink(y, z), shrink(x, z), shrink(x, y)].map((factor, axis) => radius * factor * point[axis]);
};

/** The bytes of a file. `tag` numbers nodes and elements by their indices. */
export function write(mesh, { version = "4.1", binary = false, bigEndian = false, tag = (i) => i + 1 } = {}) {
  const chunks = [];
  const line = (text) => chunks.push(Buffer.from(`${text}\n`));
  /** `layout` has a letter for each value: i for an int, s for a size and d for a double. The last one repeats. */
  const record = (layout, values) => {
    if (!binary) return line(values.join(" "));
    for (const [i, value] of values.entries()) {
      const letter = layout[i] ?? layout.at(-1);
      const bytes = Buffer.alloc(letter === "i" ? 4 : 8);
      if (letter === "i") bytes.writeInt32LE(value);
      else if (letter === "s") bytes.writeBigUInt64LE(BigInt(value));
      else bytes.writeDoubleLE(value);
      chunks.push(bigEndian ? bytes.reverse() : bytes);
    }
  };
  const section = (name, body, isText = !binary) => {
    line(`$${name}`);
    body();
    line(`${isText ? "" : "\n"}$End${name}`);
  };
  section("MeshFormat", () => {
    line(`${version} ${Number(binary)} 8`);
    if (binary) record("i", [1]);
  });
  const names = Object.entries(mesh.names).map(([group, name]) => `${mesh.dimension} ${group} "${name}"`);
  if (names.length > 0) section("PhysicalNames", () => line([names.length, ...names].join("\n")), true);
  (version === "4.1" ? writeBlocks : writeLists)(mesh, { section, line, record, tag, binary });
  return Buffer.concat(chunks);
}

function writeLists({ nodes, cells }, { section, line, record, tag, binary }) {
  section("Nodes", () => {
    line(nodes.length);
    for (const [i, node] of nodes.entries()) record("id", [tag(i), ...node]);
  });
  const copies = cells.flatMap((cell) => (cell.groups.length > 0 ? cell.groups : [0]).map((group) => [cell, group]));
  section("Elements", () => {
    line(copies.length);
    for (const [i, [cell, group]] of copies.entries()) {
      record("i", [...(binary ? [cell.type, 1, 2, tag(i)] : [tag(i), cell.type, 2]), group, 1, ...cell.nodes.map(tag)]);
    }
  });
}

function writeBlocks({ dimension, nodes, cells }, { section, record, tag }) {
  const keyOf = ({ type, groups }) => `${type} ${groups}`;
  const blocks = [...new Set(cells.map(keyOf))].map((key) => cells.filter((cell) => keyOf(cell) === key));
  const range = (list) => [tag(0), tag(list.length - 1)].sort((a, b) => a - b);
  section("Entities", () => {
    record(
      "s",
      [0, 1, 2, 3].map((own) => (own === dimension ? blocks.length : 0)),
    );
    for (const [i, [{ groups }]] of blocks.entries()) {
      record(`idddddds${"i".repeat(groups.length)}s`, [i + 1, 0, 0, 0, 1, 1, 1, groups.length, ...groups, 0]);
    }
  });
  section("Nodes", () => {
    record("s", [1, nodes.length, ...range(nodes)]);
    record("iiis", [dimension, 1, 0, nodes.length]);
    for (const i of nodes.keys()) record("s", [tag(i)]);
    for (const node of nodes) record("d", node);
  });
  section("Elements", () => {
    record("s", [blocks.length, cells.length, ...range(cells)]);
    for (const [i, block] of blocks.entries()) {
      record("iiis", [dimension, i + 1, block[0].type, block.length]);
      for (const cell of block) record("s", [tag(cells.indexOf(cell)), ...cell.nodes.map(tag)]);
    }
  });
}

/** A grid in nm, as `readMesh` gives it. */
export const meshOf = (options) => readMesh(write(grid(options)), { unit: "nm" });

export const FORMATS = [
  { version: "2.2" },
  { version: "4.1" },
  { version: "2.2", binary: true },
  { version: "4.1", binary: true },
  { version: "4.1", binary: true, bigEndian: true },
];
