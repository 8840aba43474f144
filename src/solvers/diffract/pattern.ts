import { invalid, type OseenError } from "../../errors.js";
import { radians, type Vector } from "../../geometry/vector.js";
import { rounded } from "../../wording.js";
import { gap, type Placed, reach, type Shape } from "./bodies.js";
import type { CheckedInclusion, CheckedProblem } from "./schema.js";

type Pair = [number, number];

/** Of a length. Bodies that overlap by less than this share only touch. */
const ROUND_OFF = 1e-9;
/** How many of the longer lattice vector an inclusion may reach from its centre. */
const FARTHEST_REACH = 2;

/** No vector for a flat stack, one along x for a grating, or two. */
export function latticeOf(period: CheckedProblem["period"]): Pair[] {
  if (period === undefined) return [];
  if (typeof period === "number") return [[period, 0]];
  const [first, second] = period;
  return [typeof first === "number" ? [first, 0] : first, typeof second === "number" ? [0, second] : second];
}

function shapeOf(inclusion: CheckedInclusion): Shape {
  switch (inclusion.shape) {
    case "ridge":
      return { shape: "ridge", width: inclusion.width };
    case "box":
      return { shape: "box", size: inclusion.size };
    case "cylinder":
      return { shape: "cylinder", radius: inclusion.radius };
    case "sphere":
      return { shape: "ellipsoid", semiAxes: [inclusion.radius, inclusion.radius, inclusion.radius] };
    case "ellipsoid":
      return { shape: "ellipsoid", semiAxes: inclusion.semiAxes };
    case "hemisphere":
      return { shape: "hemisphere", radius: inclusion.radius, dome: inclusion.dome === "up" ? -1 : 1 };
  }
}

function checkLattice({ shape }: CheckedInclusion, path: string, lattice: Pair[]): void {
  if (lattice.length === 0) {
    throw invalid(
      `${path} needs a period, but the problem has none. Add one, such as period: ${shape === "ridge" ? "400" : "[400, 400]"}.`,
    );
  }
  if (lattice.length === 1 && shape !== "ridge") {
    throw invalid(`${path} is a ${shape}, but a period that is one number allows only ridges. Give two, as [x, y].`);
  }
  if (lattice.length === 2 && shape === "ridge" && lattice.every(([x]) => x !== 0)) {
    throw invalid(`${path} is a ridge, which runs along y, but neither vector of period does. Turn the lattice.`);
  }
}

function place(inclusion: CheckedInclusion, path: string, thickness: number): Placed {
  const shape = shapeOf(inclusion);
  const usual = thickness * (shape.shape === "hemisphere" ? (1 - shape.dome) / 2 : 0.5);
  const [x = 0, y = 0, depth = usual] = inclusion.center ?? [];
  const isRound = shape.shape === "ellipsoid" || shape.shape === "hemisphere";
  const centre: Vector = [x, shape.shape === "ridge" ? 0 : y, isRound ? depth : usual];
  const placed = { shape, centre, rotation: radians(("rotation" in inclusion && inclusion.rotation) || 0) };
  if (!isRound && depth !== 0 && Math.abs(depth - usual) > ROUND_OFF * thickness) {
    throw invalid(
      `${path}.center has the depth ${depth}, but a ${shape.shape} fills its layer's height. Give only x and y.`,
    );
  }
  const [top, bottom] = [depth - reach(placed, [0, 0, -1]), depth + reach(placed, [0, 0, 1])];
  if (isRound && (top < -ROUND_OFF * thickness || bottom > thickness * (1 + ROUND_OFF))) {
    throw invalid(
      `${path} leaves its layer: it reaches from a depth of ${rounded(top)} to ${rounded(bottom)} nm, but the layer ` +
        `from 0 to ${thickness} nm. Make the layer thicker, or move the center, whose third number is that depth.`,
    );
  }
  return placed;
}

/** The lattice vectors that bring a point at `offset` from the origin to within `distance` of it. */
export function* shiftsNear(lattice: Pair[], offset: Pair, distance: number): Generator<Pair> {
  const [[ax, ay], [bx, by] = [0, Math.max(distance, ax)]] = lattice as [Pair, Pair?];
  const area = ax * by - ay * bx;
  const span = ([u, v]: Pair): Pair => {
    const [middle, half] = [-(u * offset[0] + v * offset[1]) / area, (distance * Math.hypot(u, v)) / Math.abs(area)];
    return [Math.ceil(middle - half), Math.floor(middle + half)];
  };
  const [[firstM, lastM], [firstN, lastN]] = [span([by, -bx]), lattice.length > 1 ? span([-ay, ax]) : [0, 0]];
  for (let m = firstM; m <= lastM; m++) {
    for (let n = firstN as number; n <= (lastN as number); n++) yield [m * ax + n * bx, m * ay + n * by];
  }
}

/** The bodies of one layer may touch one another and their own copies, but no more. */
function checkApart(bodies: Placed[], pathOf: (index: number) => string, lattice: Pair[]): void {
  const lengths = lattice.map((vector) => Math.hypot(...vector));
  // A ridge is a box that meets its own copy along y.
  const length = Math.abs(lattice.find(([x]) => x === 0)?.[1] ?? (lengths[0] as number));
  const bounded = bodies.map(({ shape, ...rest }): Placed => {
    return { ...rest, shape: shape.shape === "ridge" ? { shape: "box", size: [shape.width, length] } : shape };
  });
  const radius = (body: Placed): number => Math.hypot(reach(body, [1, 0, 0]), reach(body, [0, 1, 0]));
  const overlap = (i: number, j: number, depth: number): OseenError => {
    const other = i === j ? "its own copy in a neighbouring cell" : `${pathOf(i)}, or a copy of it in another cell`;
    const amount = depth > 0 ? `, by ${rounded(depth, 3)} nm` : "";
    return invalid(`${pathOf(j)} overlaps ${other}${amount}. Make it smaller, or move it, or use a longer period.`);
  };
  for (const [j, body] of bounded.entries()) {
    const own = lattice.map(([x, y]) => gap(body, body, [x, y, 0]));
    if (Math.min(...own) < -ROUND_OFF * radius(body)) throw overlap(j, j, -Math.min(...own));
    if (radius(body) > FARTHEST_REACH * Math.max(...lengths)) {
      throw invalid(`${pathOf(j)} reaches more than ${FARTHEST_REACH} periods from its center. Make it shorter.`);
    }
    for (const [i, other] of bounded.slice(0, j + 1).entries()) {
      const [x, y, z] = body.centre.map((value, axis) => value - (other.centre[axis] as number)) as Vector;
      const distance = radius(body) + radius(other);
      for (const [u, v] of shiftsNear(lattice, [x, y], distance)) {
        if ((i === j && u === 0 && v === 0) || Math.hypot(x + u, y + v) >= distance) continue;
        const clearance = gap(other, body, [x + u, y + v, z]);
        if (clearance < -ROUND_OFF * distance) throw overlap(i, j, -clearance);
      }
    }
  }
}

/**
 * The inclusions of each layer, in their places.
 *
 * @throws {OseenError} `INVALID_INPUT` if one does not suit the lattice, leaves its layer or overlaps another.
 */
export function placeInclusions({ layers, period }: Pick<CheckedProblem, "layers" | "period">): Placed[][] {
  const lattice = latticeOf(period);
  return layers.map(({ inclusions, thickness, coherent }, layer) => {
    if (inclusions.length === 0) return [];
    if (!coherent) {
      throw invalid(
        `layers[${layer}] has inclusions, so it cannot be coherent: false. Split it into a thin patterned layer and a thick flat one.`,
      );
    }
    if (thickness === 0) throw invalid(`layers[${layer}] has inclusions, but its thickness is 0. Give it one.`);
    const pathOf = (index: number): string => `layers[${layer}].inclusions[${index}]`;
    const bodies = inclusions.map((inclusion, index) => {
      checkLattice(inclusion, pathOf(index), lattice);
      return place(inclusion, pathOf(index), thickness);
    });
    checkApart(bodies, pathOf, lattice);
    return bodies;
  });
}
