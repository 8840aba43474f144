/** The far-field pattern and the field on planes: where to evaluate them, and their place in a result. */

import { unpackDoubles } from "../../../backend/packed.js";
import type { fem } from "../../../backend/wire.js";
import { viewAround } from "../../../geometry/bounds.js";
import { AXES } from "../../../geometry/vector.js";
import { listWavelengths } from "../../../materials/wavelengths.js";
import { evenlySpaced, nearestIndices } from "../../../numerics/lists.js";
import { listAngles } from "../keys.js";
import { checkDirections, checkPlanePoints } from "../limits.js";
import type { FieldPlane, Fields, Pattern, SurfaceField } from "../result.js";
import { isUnpolarized, type PreparedProblem } from "./request.js";
import type { Experiment } from "./schema.js";

export type Angles = Pick<Pattern, "theta" | "phi">;

/** A Mueller matrix and its amplitudes are so many times as large as a direction of the plain pattern. */
const MUELLER_SIZE = 6;

export function anglesOf({ problem: { pattern }, request }: PreparedProblem): Angles {
  const [theta, phi] = pattern ? [listAngles(pattern.theta), listAngles(pattern.phi)] : [[], []];
  checkDirections(theta.length * phi.length, request.wavelengths, pattern?.mueller ? MUELLER_SIZE : 1);
  return { theta, phi };
}

/** The planes' grids. `peak` is the wavelength for those that name none. */
export function gridsOf(
  { problem: { planes = [], light }, request: { wavelengths }, bounds }: PreparedProblem,
  peak: number,
): fem.Plane[] {
  const points = [...bounds, ...("orientation" in light ? [light.position] : [])];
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

/** The same for a kernel that finds the peak itself: a plane that names no wavelengths gets none. */
export const gridsBeforePeak = (prepared: PreparedProblem): fem.Plane[] =>
  gridsOf(prepared, 0).map((grid, i) => (prepared.problem.planes?.[i]?.wavelengths ? grid : { ...grid, samples: [] }));

/** Conjugates pairs of [re, im] if the convention asks for it. */
export const inConvention = (convention: Experiment["convention"], values: Float64Array): Float64Array =>
  convention === "physics" ? values.map((value, i) => (i % 2 === 1 ? -value : value)) : values;

/** In the user's convention. Unpolarised light has no phase, and gives no values. */
const coherent = ({ problem }: PreparedProblem, values: Float64Array[]): Float64Array[] =>
  isUnpolarized(problem) ? [] : values.map((all) => inConvention(problem.convention, all));

/** The squared norm of each run of `size` numbers. Those of the two halves of unpolarised light add up. */
export function squares({ problem }: PreparedProblem, values: ArrayLike<number>, size: number): Float64Array {
  const sums = new Float64Array(values.length / size / (isUnpolarized(problem) ? 2 : 1));
  for (let i = 0; i < values.length; i++) {
    const place = Math.floor(i / size) % sums.length;
    sums[place] = (sums[place] as number) + (values[i] as number) ** 2;
  }
  return sums;
}

/** `amplitudes` is indexed by wavelength. */
export const toPattern = (prepared: PreparedProblem, angles: Angles, amplitudes: Float64Array[]): Pattern => ({
  ...angles,
  intensity: amplitudes.map((values) => squares(prepared, values, 4)),
  amplitude: coherent(prepared, amplitudes),
});

/** From the amplitude matrices and the Mueller matrices at each wavelength. */
export const toMatrices = (
  { convention }: Experiment,
  all: Uint8Array[][],
): Pick<Pattern, "amplitudeMatrix" | "mueller"> => ({
  amplitudeMatrix: all.map(([amplitudes]) => inConvention(convention, unpackDoubles(amplitudes as Uint8Array))),
  mueller: all.map(([, entries]) => unpackDoubles(entries as Uint8Array)),
});

/** E and, where it is wanted, H. */
export type ElectricAndMagnetic = [Float64Array, Float64Array?];

/** `fields` is indexed by wavelength. Unpolarised light gives only the magnitudes. */
export function toProbes(prepared: PreparedProblem, fields: ElectricAndMagnetic[]): Partial<Fields> {
  const of = (kind: 0 | 1, [vectors, magnitude]: [keyof Fields, keyof Fields]): Partial<Fields> => {
    const values = fields.map((both) => both[kind] as Float64Array);
    const byProbe = coherent(prepared, values).map((all) =>
      prepared.request.probes.map((_, probe) =>
        [0, 2, 4].map((part) => [all[6 * probe + part], all[6 * probe + part + 1]]),
      ),
    );
    return {
      ...(byProbe.length > 0 && { [vectors]: byProbe }),
      [magnitude]: values.map((all) => Array.from(squares(prepared, all, 6), Math.sqrt)),
    };
  };
  return {
    ...of(0, ["field", "fieldMagnitude"]),
    ...(prepared.problem.magnetic && of(1, ["magneticField", "magneticMagnitude"])),
  };
}

/** `fields` is indexed by plane, and then by its wavelengths. */
export function toPlanes(prepared: PreparedProblem, grids: fem.Plane[], fields: ElectricAndMagnetic[][]): FieldPlane[] {
  const magnitudes = (all: Float64Array[]) => all.map((values) => squares(prepared, values, 6).map(Math.sqrt));
  return grids.map(({ normal, offset, axes, samples }, index) => {
    const of = (kind: 0 | 1) => (fields[index] as ElectricAndMagnetic[]).map((both) => both[kind] as Float64Array);
    return {
      normal: AXES[normal as 0 | 1 | 2],
      offset,
      axes,
      wavelengths: samples.map((sample) => prepared.request.wavelengths[sample] as number),
      field: coherent(prepared, of(0)),
      magnitude: magnitudes(of(0)),
      ...(prepared.problem.magnetic && {
        magneticField: coherent(prepared, of(1)),
        magneticMagnitude: magnitudes(of(1)),
      }),
    };
  });
}

/** The lists of a result's `surface`, from the values at each wavelength. */
export function toSurface(all: fem.Enhancement[]): SurfaceField {
  const of = (key: keyof fem.Enhancement): number[] => all.map((one) => one[key]);
  const peakFourth = of("peakSquare").map((value) => value * value);
  return { meanSquare: of("meanSquare"), meanFourth: of("meanFourth"), peakSquare: of("peakSquare"), peakFourth };
}
