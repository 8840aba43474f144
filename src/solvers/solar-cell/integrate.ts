import { photocurrent, upTo, withSunRows } from "./sunlight.js";

/** The absorber's absorptance at a wavelength, and the solver's estimate of its error. */
export interface Sample {
  wavelength: number;
  value: number;
  error: number;
}

/** What an interval between two samples adds, in mA/cm². */
export interface Share {
  current: number;
  /** The current if every photon were absorbed. */
  ceiling: number;
  samplingError: number;
  solverError: number;
}

/** Samples further apart than this many fringes may miss them altogether. */
export const COARSEST_FRINGES = 0.35;
/** A peak between samples shows only by its tails, so the disagreement of the interpolants counts this many times. */
const SAFETY = 2;

/** Lagrange's polynomial through `samples`. */
function through(samples: Sample[]): (wavelength: number) => number {
  const term = (x: number, own: Sample): number =>
    samples.reduce(
      (product, other) =>
        other === own ? product : (product * (x - other.wavelength)) / (own.wavelength - other.wavelength),
      own.value,
    );
  return (x) => samples.reduce((sum, own) => sum + term(x, own), 0);
}

/**
 * Integrates ascending samples under the sun's spectrum, on the spectrum's own rows. Between two samples the
 * absorptance is the cubic through the nearest four; its distance from the two parabolas among them is the error.
 * `fringes` counts the interference fringes in each interval. Light beyond `longest` makes no current.
 */
export function shares(samples: Sample[], fringes: readonly number[], longest: number): Share[] {
  return withSunRows(samples.map(({ wavelength }) => wavelength)).map((nodes, i) => {
    const first = Math.max(0, Math.min(i - 1, samples.length - 4));
    const near = samples.slice(first, first + 4);
    const [cubic, left, right] = [through(near), through(near.slice(0, 3)), through(near.slice(1))];
    const value = (x: number): number => Math.min(1, Math.max(0, cubic(x)));
    const anything = (x: number): number => Math.max(value(x), 1 - value(x));
    const doubt = (x: number): number => {
      const own = cubic(x);
      return Math.min(anything(x), SAFETY * Math.max(Math.abs(own - left(x)), Math.abs(own - right(x))));
    };
    const isResolved = near.length === 4 && (fringes[i] as number) <= COARSEST_FRINGES;
    const useful = upTo(nodes, longest);
    return {
      current: photocurrent(useful, value),
      ceiling: photocurrent(nodes, () => 1),
      samplingError: photocurrent(useful, isResolved ? doubt : anything),
      solverError: photocurrent(useful, () => 1) * Math.max(...samples.slice(i, i + 2).map(({ error }) => error)),
    };
  });
}

export const total = (all: Share[], key: keyof Share): number => all.reduce((sum, share) => sum + share[key], 0);

/** The indices of some wavelengths in ascending order, each wavelength once. */
export const ascendingRows = (wavelengths: number[]): number[] =>
  [...new Map(wavelengths.map((wavelength, i) => [wavelength, i]))].sort(([a], [b]) => a - b).map(([, i]) => i);
