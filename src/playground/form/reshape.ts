/** What a value keeps when the user gives it another shape or form, and where the copy of a body goes. */
import { z } from "zod";
import { isRecord } from "../../check.js";
import { planarShapes } from "../../solvers/scatter/planar/schema.js";
import type { Data } from "../draft.js";
import { blankOf } from "./shape.js";

type Extent = [x: number, y: number, z: number];

const numbersIn = (value: unknown): number[] => [value].flat().filter((item) => typeof item === "number");

/** How far a body's core reaches from its centre along each of its axes, as far as its settings are filled in. */
function extentOf({ radius, semiAxes, size, width, vertices, length, height }: Data): Extent | undefined {
  const corners = Array.isArray(vertices) ? vertices.map(numbersIn) : [];
  const farthest = (axis: number): number => Math.max(0, ...corners.map((corner) => Math.abs(corner[axis] ?? 0)));
  const halved = (value: unknown): number[] => numbersIn(value).map((whole) => whole / 2);
  const [x, y = x, depth] = [
    ...numbersIn(radius ?? semiAxes),
    ...halved(size ?? width),
    ...(corners.length > 0 ? [farthest(0), farthest(1)] : []),
  ];
  return x && y ? [x, y, halved(length ?? height)[0] ?? depth ?? Math.min(x, y)] : undefined;
}

/** The settings of every shape for a body of that extent. Each shape takes those that it has. */
function sizesFor([x, y, depth]: Extent): Data {
  const radius = Math.min(x, y);
  return {
    radius,
    semiAxes: [x, y, depth],
    size: [2 * x, 2 * y, 2 * depth],
    tubeRadius: radius / 3,
    innerRadius: radius / 2,
    profile: [
      [0, -depth],
      [radius, 0],
      [0, depth],
    ],
    parts: [{ shape: "sphere", radius, material: 1.5 }],
    width: 2 * x,
    height: 2 * depth,
    length: 2 * Math.max(depth, radius),
    vertices: [
      [-x, -y],
      [x, -y],
      [x, y],
      [-x, y],
    ],
  };
}

/** `earlier` is what the value was when it last had the form `after`. */
export function reshaped(value: unknown, before: z.ZodType, after: z.ZodType, earlier?: unknown): unknown {
  if (!(before instanceof z.ZodObject && after instanceof z.ZodObject && isRecord(value))) return blankOf(after, value);
  const extent = "shape" in after.shape ? extentOf(value) : undefined;
  const remembered = Object.entries(isRecord(earlier) ? earlier : {}).filter(([key]) => !(key in before.shape));
  const next = blankOf(after, { ...(extent && sizesFor(extent)), ...Object.fromEntries(remembered), ...value }) as Data;
  // A setting that did not suit the former shape either names a file or is half typed, and must not be lost.
  for (const [key, item] of Object.entries(value)) {
    const isShared = key in before.shape && key in after.shape && !(after.shape[key] instanceof z.ZodLiteral);
    if (isShared && !before.shape[key].safeParse(item).success) next[key] = item;
  }
  return next;
}

/** The forms that one value has had, so that a return to one of them brings back its settings. */
export class FormMemory {
  readonly #values = new Map<z.ZodType, unknown>();
  /** The forms that it has had since the user last edited it. */
  readonly #current = new Set<z.ZodType>();
  #lastGiven: string | undefined;

  /** `convert` makes the new value from the present one, and is given the value that the form had earlier. */
  change(value: unknown, before: z.ZodType, after: z.ZodType, convert: (earlier: unknown) => unknown): unknown {
    if (JSON.stringify(value) !== this.#lastGiven) this.#current.clear();
    this.#values.set(before, structuredClone(value));
    this.#current.add(before);
    const earlier = structuredClone(this.#values.get(after));
    const next = this.#current.has(after) ? earlier : convert(earlier);
    this.#lastGiven = JSON.stringify(next);
    return next;
  }
}

/** A copy of the last particle that lies beyond all of them along x, since one in the same place would overlap it. */
export function nextParticle(particles: unknown[]): unknown {
  const copy = structuredClone(particles.at(-1));
  if (!isRecord(copy)) return copy;
  const dimension = planarShapes.includes(String(copy.shape)) ? 2 : 3;
  const reach = (particle: Data): number => {
    const coatings = Array.isArray(particle.coatings) ? particle.coatings : [];
    const thicknesses = coatings.flatMap((coating) => numbersIn(Object(coating).thickness));
    // The diagonal bounds it however it is turned.
    return thicknesses.reduce((sum, one) => sum + one, Math.hypot(...(extentOf(particle) ?? [])));
  };
  const centerOf = ({ center }: Data): number[] =>
    Array.from({ length: dimension }, (_, i) => numbersIn(center)[i] ?? 0);
  const edge = Math.max(...particles.filter(isRecord).map((one) => (centerOf(one)[0] as number) + reach(one)));
  return { ...copy, center: centerOf(copy).with(0, Math.ceil(edge + reach(copy))) };
}
