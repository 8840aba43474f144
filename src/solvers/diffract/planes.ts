/** The field on planes: where to evaluate it, and its place in a result. */

import { unpackDoubles } from "../../backend/packed.js";
import type { stack } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { AXES, type Vector } from "../../geometry/vector.js";
import { listWavelengths } from "../../materials/wavelengths.js";
import { evenlySpaced, greatest, indexOfLargest, nearestIndices, sum } from "../../numerics/lists.js";
import { checkPlanePoints } from "../scatter/limits.js";
import type { FieldPlane } from "../scatter/result.js";
import { hasAngleList } from "./light.js";
import { facesOf } from "./pattern.js";
import { atSamples } from "./request.js";
import type { CheckedProblem } from "./schema.js";

type Pair = [number, number];

/** Of the wavelength: the margin of a view above and below the layers, and the most of the layers that it shows. */
const [MARGIN, DEEPEST] = [0.5, 10];

export interface Grid extends Pick<FieldPlane, "normal" | "offset" | "axes"> {
  /** None if it leaves the choice to the spectrum. */
  samples: number[] | undefined;
}

/** @throws {OseenError} `INVALID_INPUT` with a list of angles, and `TOO_LARGE` for too many points. */
export function gridsOf(
  { planes = [], light, layers }: CheckedProblem,
  { wavelengths, lattice }: stack.Problem,
): Grid[] {
  if (planes.length > 0 && hasAngleList(light))
    throw invalid(
      "planes are given with a list of angles, but a map is that of one direction. Give light one theta and one phi.",
    );
  const [longest, bottom] = [greatest(wavelengths), facesOf(layers).at(-1) as number];
  const half = (lattice.length > 0 ? greatest(lattice.map((vector) => Math.hypot(...vector))) : longest) / 2;
  const usual: Pair[] = [
    [-half, half],
    [-half, half],
    [-MARGIN * longest, Math.min(bottom, DEEPEST * longest) + MARGIN * longest],
  ];
  const grids = planes.map(({ normal, offset, range, count, wavelengths: wanted }): Grid => {
    const along = (i: 0 | 1): number[] =>
      evenlySpaced(...((range ?? usual.toSpliced(AXES.indexOf(normal), 1))[i] as Pair), count[i]);
    const samples = wanted
      ? nearestIndices(wavelengths, listWavelengths(wanted))
      : wavelengths.length === 1
        ? [0]
        : undefined;
    return { normal, offset, axes: [along(0), along(1)], samples };
  });
  checkPlanePoints(sum(grids.map((grid) => sizeOf(grid) * (grid.samples?.length ?? 1))));
  return grids;
}

const sizeOf = ({ axes }: Grid): number => axes[0].length * axes[1].length;

/** The same request with the points of some grids after its probes. */
export function withGrids(request: stack.Problem, grids: Grid[]): stack.Problem {
  const pointsOf = ({ normal, offset, axes }: Grid): Vector[] =>
    axes[0].flatMap((u) => axes[1].map((v) => [u, v].toSpliced(AXES.indexOf(normal), 0, offset) as Vector));
  return {
    ...request,
    outputs: { ...request.outputs, points: [...request.outputs.points, ...grids.flatMap(pointsOf)] },
  };
}

/** The sample that is absorbed most, or without loss reflected most. */
function strongest({ answers }: stack.Solved): number {
  const absorbed = answers.map(({ powers }) => sum([...powers.layers, ...powers.inclusions.flat()]));
  return indexOfLargest(absorbed.some(Boolean) ? absorbed : answers.map(({ powers }) => powers.reflectance));
}

/** The maps of a solved problem. Its answer holds them if it has one wavelength, and else theirs are solved again. */
export async function mapsOf(
  problem: CheckedProblem,
  request: stack.Problem,
  grids: Grid[],
  solved: stack.Solved,
  solve: (request: stack.Problem) => Promise<stack.Solved>,
): Promise<FieldPlane[]> {
  const samples = grids.map((grid) => grid.samples ?? [strongest(solved)]);
  const planes = grids.map(({ samples: _, ...grid }, i): FieldPlane => {
    const wavelengths = (samples[i] as number[]).map((sample) => request.wavelengths[sample] as number);
    return { ...grid, wavelengths, field: [], magnitude: [] };
  });
  const fill = async (sample: number): Promise<void> => {
    const own = [...grids.keys()].filter((i) => samples[i]?.includes(sample));
    const again = (): stack.Problem =>
      withGrids(
        atSamples(request, [sample]),
        own.map((i) => grids[i] as Grid),
      );
    const { powers } = (request.wavelengths.length === 1 ? solved : await solve(again())).answers[0] as stack.Answer;
    const field = unpackDoubles(powers.field).map((value, i) =>
      problem.convention === "physics" && i % 2 === 1 ? -value : value,
    );
    let first = request.outputs.probes;
    for (const i of own) {
      const [plane, place, end] = [
        planes[i] as FieldPlane,
        samples[i]?.indexOf(sample) as number,
        first + sizeOf(grids[i] as Grid),
      ];
      plane.magnitude[place] = Float64Array.from(powers.magnitudes.slice(first, end));
      if (field.length > 0) plane.field[place] = field.slice(6 * first, 6 * end);
      first = end;
    }
  };
  await Promise.all([...new Set(samples.flat())].map(fill));
  const { stackSection } = await import("./outline.js");
  return planes.map((plane) => {
    const window = plane.axes.map((along) => [along[0], along.at(-1)]) as [Pair, Pair];
    const segments = stackSection(problem, { normal: AXES.indexOf(plane.normal), offset: plane.offset, window });
    return { ...plane, outlines: Float64Array.from(segments.flat(2)) };
  });
}
