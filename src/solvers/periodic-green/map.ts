import { z } from "zod";
import { check } from "../../check.js";
import { OseenError } from "../../errors.js";
import { sum } from "../../numerics/lists.js";
import type { Controls, Result } from "../../results.js";
import { type GreenPlan, periodicGreen } from "./green.js";
import { greenSchema, type Lattice } from "./schema.js";

export const mapSchema = greenSchema.extend({
  map: z
    .strictObject({
      plane: z
        .enum(["xy", "xz", "yz"])
        .optional()
        .describe("The default is the lattice's own plane for a grid, and xz otherwise"),
      offset: z.number().default(0).describe("The coordinate across that plane"),
      size: z
        .tuple([z.number().positive(), z.number().positive()])
        .optional()
        .describe("The width and height of a rectangle around the origin. The default just holds one cell"),
      samples: z
        .int()
        .min(2)
        .max(1000)
        .multipleOf(2)
        .default(128)
        .describe("Along each side. An even number keeps the samples off the axes, where sources lie"),
      regular: z.boolean().default(false).describe("Leaves out the source at the origin"),
    })
    .prefault({})
    .describe("The plane on which the function is sampled"),
});

export type MapProblem = z.input<typeof mapSchema>;

/** A periodic Green's function at the centres of equal rectangles. */
export interface GreenMap extends Result {
  plane: "xy" | "xz" | "yz";
  offset: number;
  regular: boolean;
  /** The coordinates along the plane's first and second axis. */
  columns: number[];
  rows: number[];
  /** `re, im` of each sample, row by row. */
  value: Float64Array;
  plan: GreenPlan;
  /** Whether the error estimate is within `digits`. */
  converged: boolean;
}

/** Points between two chances to abort. */
const BATCH = 16_384;

/** Samples the function over a plane through a cell, for a problem file. */
export async function mapGreen(input: MapProblem, controls: Controls): Promise<GreenMap> {
  const start = performance.now();
  const { map, ...problem } = check(mapSchema, input);
  const { plane = problem.lattice.kind === "point-grid" ? "xy" : "xz", offset, samples, regular } = map;
  const axes = [...plane].map((name) => "xyz".indexOf(name)) as [number, number];
  const [columns, rows] = axes.map((axis, i) => {
    const size = map.size?.[i] ?? (cellExtent(problem.lattice)[axis] as number);
    return Array.from({ length: samples }, (_, n) => size * ((n + 0.5) / samples - 0.5));
  }) as [number[], number[]];
  const total = samples ** 2;
  const points = new Float64Array(3 * total).fill(offset);
  for (let i = 0; i < total; i++) {
    points[3 * i + axes[0]] = columns[i % samples] as number;
    points[3 * i + axes[1]] = rows[Math.floor(i / samples)] as number;
  }

  const green = await periodicGreen(problem, { ...controls, onProgress: undefined });
  const value = new Float64Array(2 * total);
  try {
    for (let first = 0; first < total; first += BATCH) {
      const done = Math.min(first + BATCH, total);
      value.set(green.evaluate(points.subarray(3 * first, 3 * done), { regular }).value, 2 * first);
      controls.onProgress?.({ done, total, stage: "map" });
      await new Promise((resume) => setTimeout(resume));
      controls.signal?.throwIfAborted();
    }
  } catch (cause) {
    if (!(cause instanceof OseenError && /^point \d+/.test(cause.message))) throw cause;
    const message = `${cause.message.replace(/^point \d+/, "A sample of the map")} Here map.size and map.offset move it.`;
    throw new OseenError(cause.code, message, { cause });
  } finally {
    green.dispose();
  }
  // The estimate is 10^-digits itself when that is met, up to its rounding.
  const converged = green.plan.errorEstimate <= 1.001 * 10 ** -problem.digits;
  const stats = { ...green.stats, seconds: (performance.now() - start) / 1000 };
  return { plane, offset, regular, columns, rows, value, plan: green.plan, converged, warnings: green.warnings, stats };
}

/** The sides of the box around one cell. Across the lattice it is as wide as the cell. */
function cellExtent(lattice: Lattice): number[] {
  if (lattice.kind === "point-crystal")
    return [0, 1, 2].map((axis) => sum(lattice.vectors.map((vector) => Math.abs(vector[axis] as number))));
  if (lattice.kind !== "point-grid") return [lattice.period, lattice.period, lattice.period];
  const [[ax, ay], [bx, by]] = lattice.vectors;
  return [Math.abs(ax) + Math.abs(bx), Math.abs(ay) + Math.abs(by), Math.sqrt(Math.abs(ax * by - ay * bx))];
}
