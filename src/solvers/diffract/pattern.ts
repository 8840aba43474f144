import type { geometry, stack } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { reach } from "../../geometry/shape.js";
import { radians, type Vector } from "../../geometry/vector.js";
import { sum } from "../../numerics/lists.js";
import { rounded } from "../../wording.js";
import type { CheckedInclusion, CheckedProblem } from "./schema.js";

type Pair = [number, number];

/** The centre's z is its depth in the layer, and the rotation is in radians about z. */
export type Placed = Omit<stack.Inclusion, "material">;

/** Of its layer's thickness. A body that leaves the layer by less than this share only touches its face. */
const ROUND_OFF = 1e-9;

/** The depth of each layer's top, and of the last one's bottom. */
export function facesOf(layers: readonly { thickness: number }[]): number[] {
  const faces = [0];
  for (const { thickness } of layers) faces.push((faces.at(-1) as number) + thickness);
  return faces;
}

/** No vector for a flat stack, one along x for a grating, or two. */
export function latticeOf(period: CheckedProblem["period"]): Pair[] {
  if (period === undefined) return [];
  if (typeof period === "number") return [[period, 0]];
  const [first, second] = period;
  return [typeof first === "number" ? [first, 0] : first, typeof second === "number" ? [0, second] : second];
}

const rectangle = ([x, y]: Pair): Pair[] => [
  [x / 2, y / 2],
  [-x / 2, y / 2],
  [-x / 2, -y / 2],
  [x / 2, -y / 2],
];

/** Pairs are for the top and the bottom. */
function solidOf(inclusion: CheckedInclusion, path: string): geometry.Solid {
  const checkSize = (sizes: number[], keys: string): void => {
    if (sizes.every((size) => size === 0))
      throw invalid(`${path} has no volume, since ${keys} are both 0. Give one a size.`);
  };
  const elliptic = (semiAxes: Pair, scales: Pair = [1, 1], hole = 0): geometry.Solid => ({
    kind: "elliptic",
    semiAxes,
    scales,
    hole,
  });
  switch (inclusion.shape) {
    case "ridge": {
      const { width, topWidth = width, skew = 0 } = inclusion;
      checkSize([width, topWidth], "width and topWidth");
      return {
        kind: "ridge",
        sides: [
          [skew - topWidth / 2, skew + topWidth / 2],
          [-width / 2, width / 2],
        ],
      };
    }
    case "box":
      return { kind: "polygon", vertices: [rectangle(inclusion.size), rectangle(inclusion.size)] };
    case "pyramid": {
      const { size, topSize } = inclusion;
      for (const axis of [0, 1] as const) checkSize([size[axis], topSize[axis]], `size[${axis}] and topSize[${axis}]`);
      return { kind: "polygon", vertices: [rectangle(topSize), rectangle(size)] };
    }
    case "polygon":
      return { kind: "polygon", vertices: [inclusion.vertices, inclusion.vertices] };
    case "cylinder":
      return elliptic([inclusion.radius, inclusion.radius]);
    case "elliptic-cylinder":
      return elliptic(inclusion.semiAxes);
    case "ring": {
      const { radius, innerRadius } = inclusion;
      if (innerRadius >= radius)
        throw invalid(
          `${path}.innerRadius is ${innerRadius}, but must be less than the radius ${radius}, which is the outer one.`,
        );
      return elliptic([radius, radius], [1, 1], innerRadius / radius);
    }
    case "cone": {
      const widest = Math.max(inclusion.radius, inclusion.topRadius);
      checkSize([widest], "radius and topRadius");
      return elliptic([widest, widest], [inclusion.topRadius / widest, inclusion.radius / widest]);
    }
    case "hemisphere":
      return {
        kind: "round",
        shape: { shape: "hemisphere", radius: inclusion.radius, dome: inclusion.dome === "up" ? -1 : 1 },
      };
    case "sphere":
      return { kind: "round", shape: { shape: "sphere", radius: inclusion.radius } };
    case "ellipsoid":
      return { kind: "round", shape: { shape: "ellipsoid", semiAxes: inclusion.semiAxes } };
  }
}

/** A point of a body's own plane, as an offset along x and y. */
export const turned = ([x, y]: Pair, rotation: number): Pair => [
  x * Math.cos(rotation) - y * Math.sin(rotation),
  x * Math.sin(rotation) + y * Math.cos(rotation),
];

/** The same polygon about the mean of its vertices, through which any mirror plane of it passes. */
function centred({ centre: [x, y, depth], rotation }: Placed, vertices: Pair[]): Placed {
  const mean = [0, 1].map((axis) => sum(vertices.map((vertex) => vertex[axis] as number)) / vertices.length) as Pair;
  const [own, [u, v]] = [vertices.map(([a, b]): Pair => [a - mean[0], b - mean[1]]), turned(mean, rotation)];
  return { solid: { kind: "polygon", vertices: [own, own] }, centre: [x + u, y + v, depth], rotation };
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
  const solid = solidOf(inclusion, path);
  const shape = solid.kind === "round" ? solid.shape : undefined;
  const usual = thickness * (shape?.shape === "hemisphere" ? (1 - shape.dome) / 2 : 0.5);
  const [x = 0, y = 0, depth = usual] = inclusion.center ?? [];
  const centre: Vector = [x, solid.kind === "ridge" ? 0 : y, shape ? depth : usual];
  const placed = { solid, centre, rotation: radians(("rotation" in inclusion && inclusion.rotation) || 0) };
  if (!shape) {
    if (depth === 0 || Math.abs(depth - usual) <= ROUND_OFF * thickness)
      return inclusion.shape === "polygon" ? centred(placed, inclusion.vertices) : placed;
    throw invalid(
      `${path}.center has the depth ${depth}, but a ${inclusion.shape} fills its layer's height. Give only x and y.`,
    );
  }
  const [top, bottom] = [depth - reach(shape, [0, 0, -1]), depth + reach(shape, [0, 0, 1])];
  if (top < -ROUND_OFF * thickness || bottom > thickness * (1 + ROUND_OFF)) {
    throw invalid(
      `${path} leaves its layer: it reaches from a depth of ${rounded(top)} to ${rounded(bottom)} nm, but the layer ` +
        `from 0 to ${thickness} nm. Make the layer thicker, or move the center, whose third number is that depth.`,
    );
  }
  return placed;
}

/**
 * The inclusions of each layer, in their places.
 *
 * @throws {OseenError} `INVALID_INPUT` if one does not suit the lattice or leaves its layer.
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
    return inclusions.map((inclusion, index) => {
      const path = `layers[${layer}].inclusions[${index}]`;
      checkLattice(inclusion, path, lattice);
      return place(inclusion, path, thickness);
    });
  });
}
