import type { stack } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { reach, type Shape } from "../../geometry/shape.js";
import { radians, type Vector } from "../../geometry/vector.js";
import { rounded } from "../../wording.js";
import type { CheckedInclusion, CheckedProblem } from "./schema.js";

type Pair = [number, number];

/** The centre's z is its depth in the layer, and the rotation is in radians about z. */
export type Placed = Omit<stack.Inclusion, "material">;

/** Of its layer's thickness. A body that leaves the layer by less than this share only touches its face. */
const ROUND_OFF = 1e-9;

/** Whether it has a depth of its own. The others fill their layer's height. */
export const isRound = ({ shape }: Shape): boolean => ["sphere", "ellipsoid", "hemisphere"].includes(shape);

/** No vector for a flat stack, one along x for a grating, or two. */
export function latticeOf(period: CheckedProblem["period"]): Pair[] {
  if (period === undefined) return [];
  if (typeof period === "number") return [[period, 0]];
  const [first, second] = period;
  return [typeof first === "number" ? [first, 0] : first, typeof second === "number" ? [0, second] : second];
}

function shapeOf(inclusion: CheckedInclusion, height: number): Shape {
  const { material, center, ...shape } = inclusion;
  if (shape.shape === "box") return { shape: "box", size: [...shape.size, height] };
  if (shape.shape === "hemisphere") return { ...shape, dome: shape.dome === "up" ? -1 : 1 };
  return shape.shape === "ridge" || shape.shape === "cylinder" ? { ...shape, height } : shape;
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
  const shape = shapeOf(inclusion, thickness);
  const usual = thickness * (shape.shape === "hemisphere" ? (1 - shape.dome) / 2 : 0.5);
  const [x = 0, y = 0, depth = usual] = inclusion.center ?? [];
  const centre: Vector = [x, shape.shape === "ridge" ? 0 : y, isRound(shape) ? depth : usual];
  const placed = { shape, centre, rotation: radians(("rotation" in inclusion && inclusion.rotation) || 0) };
  if (!isRound(shape) && depth !== 0 && Math.abs(depth - usual) > ROUND_OFF * thickness) {
    throw invalid(
      `${path}.center has the depth ${depth}, but a ${shape.shape} fills its layer's height. Give only x and y.`,
    );
  }
  const [top, bottom] = [depth - reach(shape, [0, 0, -1]), depth + reach(shape, [0, 0, 1])];
  if (isRound(shape) && (top < -ROUND_OFF * thickness || bottom > thickness * (1 + ROUND_OFF))) {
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
