// Closed surfaces as lists of triangles, and the files that programs save them in.

/** Counterclockwise from outside. Each face has `count` squares along a side, and `map` moves the points of the cube from -1 to 1. */
export function cubeSurface(count, map) {
  const steps = Array.from({ length: count }, (_, i) => i);
  const squares = [0, 1, 2].flatMap((axis) =>
    [-1, 1].flatMap((side) =>
      steps.flatMap((i) =>
        steps.map((j) => {
          const corner = ([u, v]) =>
            map(
              [0, 1, 2].map((own) => [side, side * ((2 * u) / count - 1), (2 * v) / count - 1][(own + 3 - axis) % 3]),
            );
          return [
            [i, j],
            [i + 1, j],
            [i + 1, j + 1],
            [i, j + 1],
          ].map(corner);
        }),
      ),
    ),
  );
  return squares.flatMap(([a, b, c, d]) => [
    [a, b, c],
    [a, c, d],
  ]);
}

export const brickSurface = (halves, center = [0, 0, 0], count = 1) =>
  cubeSurface(count, (point) => point.map((part, axis) => center[axis] + part * halves[axis]));

export const ballSurface = (radius, count) =>
  cubeSurface(count, (point) => {
    const even = point.map((part) => Math.tan((part * Math.PI) / 4));
    return even.map((part) => (radius * part) / Math.hypot(...even));
  });

export const stlText = (triangles, name = "body") =>
  [
    `solid ${name}`,
    ...triangles.flatMap((corners) => [
      "facet normal 0 0 0",
      " outer loop",
      ...corners.map((corner) => `  vertex ${corner.join(" ")}`),
      " endloop",
      "endfacet",
    ]),
    `endsolid ${name}`,
    "",
  ].join("\n");

/** Its header starts with "solid", as that of some programs does. */
export function stlBytes(triangles) {
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.write("solid but binary");
  bytes.writeUInt32LE(triangles.length, 80);
  for (const [i, corners] of triangles.entries())
    for (const [j, value] of corners.flat().entries()) bytes.writeFloatLE(value, 96 + 50 * i + 4 * j);
  return bytes;
}

/** Its faces count back from the latest vertex. */
export const objText = (triangles, name = "body") =>
  [
    `o ${name}`,
    ...triangles.flatMap((corners) => [...corners.map((corner) => `v ${corner.join(" ")}`), "f -3/1/1 -2/1/1 -1/1/1"]),
    "",
  ].join("\n");

/** Each face of the cube is a physical group of its own. */
export const gmshText = (triangles) =>
  [
    ...["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", 3 * triangles.length],
    ...triangles.flat().map((corner, i) => `${i + 1} ${corner.join(" ")}`),
    ...["$EndNodes", "$Elements", triangles.length],
    ...triangles.map(
      (_, i) => `${i + 1} 2 2 ${1 + Math.floor((6 * i) / triangles.length)} 1 ${3 * i + 1} ${3 * i + 2} ${3 * i + 3}`,
    ),
    ...["$EndElements", ""],
  ].join("\n");
