/** The far-field pattern and the field on planes: where to evaluate them, and the sum over the parities. */

import { unpackDoubles } from "../../../backend/packed.js";
import type { fem } from "../../../backend/wire.js";
import { viewAround } from "../../../geometry/bounds.js";
import { AXES } from "../../../geometry/vector.js";
import { listWavelengths } from "../../../materials/wavelengths.js";
import { evenlySpaced, nearestIndices } from "../../../numerics/lists.js";
import { listAngles } from "../keys.js";
import { checkDirections, checkPlanePoints } from "../limits.js";
import type { FieldPlane, Pattern } from "../result.js";
import type { PreparedProblem } from "./request.js";

export type Angles = Pick<Pattern, "theta" | "phi">;

export function anglesOf({ problem: { pattern }, request }: PreparedProblem): Angles {
  const [theta, phi] = pattern ? [listAngles(pattern.theta), listAngles(pattern.phi)] : [[], []];
  checkDirections(theta.length * phi.length, request.wavelengths);
  return { theta, phi };
}

/** The planes' grids. `peak` is the wavelength for those that name none. */
export function gridsOf(
  { problem: { planes = [] }, request: { wavelengths, light }, bounds }: PreparedProblem,
  peak: number,
): fem.Plane[] {
  const points = [...bounds, ...("dipole" in light ? [light.dipole.position] : [])];
  const grids = planes.map(({ normal, offset, range, count, wavelengths: wanted }): fem.Plane => {
    const around = viewAround(points, AXES.indexOf(normal));
    const along = (i: 0 | 1): number[] => evenlySpaced(...((range ?? around)[i] as [number, number]), count[i]);
    const samples = wanted ? nearestIndices(wavelengths, listWavelengths(wanted)) : [peak];
    return { normal: AXES.indexOf(normal), offset, axes: [along(0), along(1)], samples };
  });
  const total = grids.reduce((sum, { axes, samples }) => sum + axes[0].length * axes[1].length * samples.length, 0);
  checkPlanePoints(total);
  return grids;
}

/** The sum of the parities' fields, in the user's convention. */
function sumOf({ problem }: PreparedProblem, parts: Uint8Array[]): Float64Array {
  const sum = parts.map(unpackDoubles).reduce((a, b) => a.map((value, i) => value + (b[i] as number)));
  return problem.convention === "physics" ? sum.map((value, i) => (i % 2 === 1 ? -value : value)) : sum;
}

/** The squared norm of each run of `size` numbers. */
const squares = (values: Float64Array, size: number): Float64Array =>
  Float64Array.from({ length: values.length / size }, (_, i) =>
    values.subarray(size * i, size * (i + 1)).reduce((sum, value) => sum + value * value, 0),
  );

/** `fields` is indexed by wavelength and then by parity. */
export function toPattern(prepared: PreparedProblem, angles: Angles, fields: fem.FieldSamples[][]): Pattern {
  const amplitude = fields.map((parts) =>
    sumOf(
      prepared,
      parts.map(({ pattern }) => pattern),
    ),
  );
  return { ...angles, intensity: amplitude.map((values) => squares(values, 4)), amplitude };
}

export function toPlanes(prepared: PreparedProblem, grids: fem.Plane[], fields: fem.FieldSamples[][]): FieldPlane[] {
  return grids.map(({ normal, offset, axes, samples }, index) => {
    const partsAt = (sample: number): Uint8Array[] =>
      (fields[sample] as fem.FieldSamples[]).map(({ planes }) => planes[index] as Uint8Array);
    const field = samples.map((sample) => sumOf(prepared, partsAt(sample)));
    return {
      normal: AXES[normal as 0 | 1 | 2],
      offset,
      axes,
      wavelengths: samples.map((sample) => prepared.request.wavelengths[sample] as number),
      field,
      magnitude: field.map((values) => squares(values, 6).map(Math.sqrt)),
    };
  });
}
