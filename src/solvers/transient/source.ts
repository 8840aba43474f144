import type { Kernels } from "../../backend/solve.js";
import type { eos } from "../../backend/wire.js";
import { invalid } from "../../errors.js";
import { ownBox, reachAlong } from "../../geometry/bounds.js";
import { dot, unit } from "../../geometry/vector.js";
import { unitWave } from "../../geometry/wave.js";
import { greatest, least } from "../../numerics/lists.js";
import { rounded } from "../../wording.js";
import { reciprocal, type Scales } from "./scales.js";
import type { CheckedProblem } from "./schema.js";

/** `GAUSSIAN_REACH` of crates/eos: widths from its centre at which a Gaussian is cut off. */
const GAUSSIAN_REACH = 5;
/** A default band exceeds the wavelengths by this factor at each end. */
const BAND_MARGIN = 1.15;
/** Of its peak amplitude. Where a pulse has less, a ratio to it is mostly noise. */
const LEAST_SHARE = 1e-2;

/** A source, and what it holds at the problem's wavelengths. */
export interface Light {
  source: eos.Source;
  /** `Source::spectrum` of crates/eos. */
  spectrum: number[];
  /** Whether it is strong enough at all of them for cross sections or decay rates. */
  coversAll: boolean;
  /** The shortest and the longest vacuum wavelength at which it is strong. */
  band: [number, number];
}

export const extremes = (values: number[]): [number, number] => [least(values), greatest(values)];

function bandAround(wavelengths: number[]): [number, number] {
  if (wavelengths.length === 0) {
    throw invalid("source has no band or pulse, and there are no wavelengths to go by. Give band: [400, 900], say.");
  }
  const [shortest, longest] = extremes(wavelengths);
  return [shortest / BAND_MARGIN, longest * BAND_MARGIN];
}

function pulseOf({ source }: CheckedProblem, scales: Scales, wavelengths: number[]): eos.Pulse {
  // A moment radiates as one that is smaller by the surroundings' permittivity would in a vacuum.
  const amplitude = source.amplitude / (source.kind === "dipole" ? scales.index ** 2 : 1);
  const { pulse } = source;
  // A sine carrier has no mean, so it leaves no static field.
  const gaussian = (width: number, frequency: number, centre = GAUSSIAN_REACH * width): eos.Pulse => ({
    gaussian: { amplitude, centre, width, frequency, phase: frequency > 0 ? -Math.PI / 2 : 0 },
  });
  if (!pulse) {
    const [high, low] = (source.band ?? bandAround(wavelengths)).map((end) => reciprocal(scales, end)) as [
      number,
      number,
    ];
    // The transform falls to 1/e at the ends of the band.
    return gaussian(4 / (high - low), (high + low) / 2);
  }
  if ("values" in pulse) {
    return { samples: { step: pulse.step * scales.speed, values: pulse.values.map((value) => value * amplitude) } };
  }
  const frequency = pulse.wavelength === undefined ? 0 : reciprocal(scales, pulse.wavelength);
  return gaussian(
    pulse.width * scales.speed,
    frequency,
    pulse.center === undefined ? undefined : pulse.center * scales.speed,
  );
}

/** A plane wave is timed so that the pulse meets the first particle's box with no lag. */
function emitterOf({ source, particles }: CheckedProblem): eos.Emitter {
  if (source.kind === "dipole") return { dipole: { position: source.position, orientation: unit(source.orientation) } };
  const wave = unitWave(source);
  const fronts = particles.map(ownBox).map((box) => reachAlong(box, wave.direction) - dot(box.centre, wave.direction));
  return { wave: { ...wave, delay: Math.max(...fronts) } };
}

export const isNonlinear = ({ particles }: CheckedProblem): boolean =>
  particles.some(({ current, chi2, chi3 }) => current?.beta || chi2 || chi3);

/** The kernel's times between which most of the pulse is emitted. */
export function mainPart({ pulse }: eos.Source): [number, number] {
  if ("gaussian" in pulse) {
    const { centre, width } = pulse.gaussian;
    return [centre - width, centre + 1.5 * width];
  }
  const { step, values } = pulse.samples;
  const peak = greatest(values.map(Math.abs));
  const isStrong = (value: number): boolean => Math.abs(value) > peak / 4;
  return [step * values.findIndex(isStrong), step * (values.findLastIndex(isStrong) + 1)];
}

/** @throws {OseenError} `INVALID_INPUT` if a linear problem asks for a wavelength that the pulse does not hold. */
export async function lightOf(
  kernels: Kernels,
  problem: CheckedProblem,
  scales: Scales,
  wavelengths: number[],
): Promise<Light> {
  const source = { emitter: emitterOf(problem), pulse: pulseOf(problem, scales, wavelengths) };
  const wavenumbers = wavelengths.map((wavelength) => reciprocal(scales, wavelength));
  const {
    spectrum,
    share,
    band: [low, high],
  } = await kernels.call("transient.source", {
    source,
    wavenumbers,
  });
  const band = problem.source.band ?? [reciprocal(scales, high), reciprocal(scales, low)];
  const weak = share.findIndex((value) => !(value >= LEAST_SHARE));
  if (weak >= 0 && !isNonlinear(problem)) {
    const [from, to] = band.map((end) => rounded(end, 3));
    throw invalid(
      `wavelengths[${weak}] is ${wavelengths[weak]}, where the pulse has under ${LEAST_SHARE} of its peak amplitude. ` +
        `It covers ${from} to ${to}${scales.lengthName}. Widen source.band, or shorten the pulse.`,
    );
  }
  return { source, spectrum, coversAll: weak < 0, band };
}
