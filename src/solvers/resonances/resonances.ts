import { unpackDoubles } from "../../backend/packed.js";
import { inPercent } from "../../backend/progress.js";
import { solve } from "../../backend/solve.js";
import { check } from "../../check.js";
import { OseenError } from "../../errors.js";
import { AXES, type Vector } from "../../geometry/vector.js";
import { fitWarning } from "../../materials/poles.js";
import { evenlySpaced, sum } from "../../numerics/lists.js";
import type { Cut } from "../../output/scene/section.js";
import type { Controls } from "../../results.js";
import { withInputWarnings } from "../../warnings/input.js";
import { checkPlanePoints } from "../scatter/limits.js";
import type { FieldPlane } from "../scatter/result.js";
import { inConvention } from "../scatter/spatial/fields.js";
import { ofLayers } from "./layers.js";
import { continuation } from "./materials.js";
import { ofParticles } from "./particles.js";
import { type Resonance, type Resonances, verdictOn } from "./result.js";
import type { Structure } from "./route.js";
import { type CheckedProblem, type ResonancesProblem, resonancesSchema } from "./schema.js";

/**
 * Every quasinormal mode in a band, with its Q, volume and field: of particles, alone or on a substrate, or of a grating or a
 * lattice at one Bloch vector. It needs no first guess.
 *
 * @example
 * const { modes } = await resonances({
 *   particles: [{ shape: "sphere", radius: 100, material: 3.5 }],
 *   band: [440, 800],
 *   minQ: 4,
 * });
 * modes.map(({ wavelength, q }) => [wavelength, q]);
 *
 * @throws {OseenError} `INVALID_INPUT`; `MATERIAL_RANGE`; `TOO_LARGE`.
 */
export async function resonances(input: ResonancesProblem, controls: Controls = {}): Promise<Resonances> {
  return withInputWarnings(check(resonancesSchema, input), (problem) => search(problem, controls));
}

type Grid = Pick<FieldPlane, "normal" | "offset" | "axes">;

const sizeOf = ({ axes }: Grid): number => axes[0].length * axes[1].length;

function gridsOf({ planes = [] }: CheckedProblem, structure: Structure): Grid[] {
  const grids = planes.map(({ normal, offset, range, count }): Grid => {
    const sides = range ?? structure.viewAcross(AXES.indexOf(normal));
    const along = (i: 0 | 1): number[] => evenlySpaced(...(sides[i] as [number, number]), count[i]);
    return { normal, offset, axes: [along(0), along(1)] };
  });
  checkPlanePoints(sum(grids.map(sizeOf)));
  return grids;
}

const pointsOf = ({ normal, offset, axes }: Grid): Vector[] =>
  axes[0].flatMap((u) => axes[1].map((v) => [u, v].toSpliced(AXES.indexOf(normal), 0, offset) as Vector));

/** `fields` has each mode's values at all the points, of which this plane's begin at `first`. */
async function planeOf(grid: Grid, first: number, fields: Float64Array[], structure: Structure) {
  const field = fields.map((all) => all.slice(6 * first, 6 * (first + sizeOf(grid))));
  const sizes = (all: Float64Array) =>
    Float64Array.from({ length: sizeOf(grid) }, (_, point) => Math.hypot(...all.subarray(6 * point, 6 * point + 6)));
  const window = grid.axes.map((along) => [along[0], along.at(-1)]) as Cut["window"];
  const segments = await structure.section({ normal: AXES.indexOf(grid.normal), offset: grid.offset, window });
  return { ...grid, field, magnitude: field.map(sizes), outlines: Float64Array.from(segments.flat(2)) };
}

/** The routes evaluate the materials at wavelengths of their own, which the user knows as the band. */
function inBand(error: unknown): never {
  if (!(error instanceof OseenError) || error.code !== "MATERIAL_RANGE") throw error;
  throw new OseenError(error.code, error.message.replace(/^wavelengths\[\d+\] is ([^,]+),/, "band holds $1 nm,"));
}

async function search(problem: CheckedProblem, controls: Controls): Promise<Resonances> {
  const { band, minQ, tolerance, probes = [], convention } = problem;
  const structure = await (async () => (problem.layers ? ofLayers : ofParticles)(problem))().catch(inBand);
  const grids = gridsOf(problem, structure);
  const points = [...probes, ...grids.flatMap(pointsOf)];
  return solve(controls, async (kernels) => {
    const [[materials, fits], onProgress] = [continuation(kernels, problem), inPercent(kernels, "searching the band")];
    const request = { band, minQ, tolerance, points, probes: probes.length, memoryLimit: kernels.memoryLimit };
    onProgress(0);
    const { found, route, symmetryOf } = await structure.search(kernels, request, materials, onProgress);
    onProgress(1);
    const fields = found.modes.map((mode) =>
      mode.fields.map((bytes) => inConvention(convention, unpackDoubles(bytes))),
    );
    const atProbes = (all: Float64Array) =>
      probes.map((_, probe) => [0, 2, 4].map((part) => [...all.subarray(6 * probe + part, 6 * probe + part + 2)]));
    const modes = found.modes.map(({ sectors, properties, fields: _, ...figures }, i): Resonance => {
      const field = fields[i]?.map(atProbes) as NonNullable<Resonance["field"]>;
      return { ...figures, ...symmetryOf(sectors), ...properties, ...(problem.probes && { field }) };
    });
    const [wavelengths, firsts] = [
      modes.map((mode) => mode.wavelength),
      fields.map(([first]) => first as Float64Array),
    ];
    const planes = grids.map(async (grid, i): Promise<FieldPlane> => {
      const first = probes.length + sum(grids.slice(0, i).map(sizeOf));
      return { wavelengths, ...(await planeOf(grid, first, firsts, structure)) };
    });
    const { converged, warnings } = verdictOn(found, tolerance);
    return {
      ...{ band, modes, omitted: found.omitted, fits },
      ...(problem.planes && { planes: await Promise.all(planes) }),
      converged,
      warnings: [...warnings, ...fits.flatMap((fit) => fitWarning(fit, " nm")), ...structure.warnings],
      stats: { ...kernels.stats(), ...found.work, iterations: 0, route },
    };
  });
}
