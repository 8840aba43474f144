import { unpackDoubles } from "../../../backend/packed.js";
import type { planar } from "../../../backend/wire.js";
import { viewAround } from "../../../geometry/bounds.js";
import { listWavelengths } from "../../../materials/wavelengths.js";
import { evenlySpaced, nearestIndices, sum } from "../../../numerics/lists.js";
import { checkPlanePoints } from "../limits.js";
import type { FieldPlane } from "../result.js";
import type { PreparedProblem } from "./request.js";
import { extinctionOf } from "./result.js";
import type { Point } from "./schema.js";

/** Asks a kernel for the field on a grid at one wavelength, given by its index. */
export type Sampler = (axes: FieldPlane["axes"], sample: number) => Promise<Uint8Array>;

/** For each plane, the indices of its wavelengths. `peak` is the one for a plane that names none. */
function samplesOf({ problem: { planes = [] }, request }: PreparedProblem, peak: number): number[][] {
  return planes.map(({ wavelengths }) =>
    wavelengths ? nearestIndices(request.wavelengths, listWavelengths(wavelengths)) : [peak],
  );
}

/** How many fields the planes need. It refuses too many points, and so is called before any work. */
export function countMaps(prepared: PreparedProblem): number {
  const counts = samplesOf(prepared, 0).map(({ length }) => length);
  const points = prepared.problem.planes?.reduce((all, { count: [x, y] }, i) => all + x * y * (counts[i] ?? 0), 0) ?? 0;
  checkPlanePoints(points);
  return sum(counts);
}

/** The particles and the source, with a margin. */
function defaultRange({ request: { source } }: PreparedProblem, { bounds }: planar.Extent): Point[] {
  const points = source.kind === "line" ? [...bounds, source.position] : bounds;
  return viewAround(
    points.map(([x, y]) => [x, y, 0]),
    2,
  );
}

export async function mapPlanes(
  prepared: PreparedProblem,
  lines: planar.PlanarResult[],
  extent: planar.Extent,
  sampler: Sampler,
): Promise<FieldPlane[]> {
  const peak = lines.indexOf(lines.reduce((a, b) => (extinctionOf(b) > extinctionOf(a) ? b : a)));
  const sign = prepared.problem.convention === "physics" ? -1 : 1;
  const planes = samplesOf(prepared, peak).map(async (samples, index): Promise<FieldPlane> => {
    const { range = defaultRange(prepared, extent), count = [] } = prepared.problem.planes?.[index] ?? {};
    const axes = range.map(([low, high], i) => evenlySpaced(low, high, count[i] as number)) as FieldPlane["axes"];
    const replies = await Promise.all(samples.map((sample) => sampler(axes, sample)));
    const field = replies.map((bytes) => unpackDoubles(bytes).map((value, i) => (i % 2 === 1 ? sign * value : value)));
    const magnitude = field.map((values) =>
      Float64Array.from({ length: values.length / 2 }, (_, i) => Math.hypot(...values.subarray(2 * i, 2 * i + 2))),
    );
    const wavelengths = samples.map((sample) => prepared.request.wavelengths[sample] as number);
    return { normal: "z", offset: 0, axes, wavelengths, field, magnitude };
  });
  return Promise.all(planes);
}
