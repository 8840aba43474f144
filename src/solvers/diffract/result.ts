import { unpackDoubles } from "../../backend/packed.js";
import type { stack } from "../../backend/wire.js";
import type { GradientQuality } from "../../gradient/gradient.js";
import type { Result, Stats } from "../../results.js";
import { type Miss, shortfall } from "../../shortfall.js";
import type { FieldPlane } from "../scatter/result.js";
import { type Complex, hasAngleList, inConvention } from "./light.js";
import { isFlat } from "./request.js";
import type { CheckedProblem } from "./schema.js";

/** Each is [re, im], and its square is a fraction of the incident power. */
export interface Amplitudes {
  s: [number, number];
  p: [number, number];
  /** In circular light, the same wave by its helicity. */
  left?: [number, number];
  right?: [number, number];
}

/** The first letter is the polarisation that leaves, and the second the incident one. */
export type JonesMatrix = Record<"ss" | "sp" | "ps" | "pp", [number, number]>;

/** A diffraction order, with the fractions of the incident power that it carries. */
export interface Order {
  /** How many of each reciprocal vector it adds to the incident wave vector. */
  order: [number, number];
  reflectance: number;
  transmittance: number;
  /** With their phases at x = y = 0 on the top and the bottom face. Unpolarised light and incoherent layers give none. */
  reflected?: Amplitudes;
  transmitted?: Amplitudes;
  /** With `jones`. */
  jones?: { reflected: JonesMatrix; transmitted: JonesMatrix };
}

/** `"flat"` is exact. `"array"` meshes a shell around each particle, `"modal"` the cross section, and `"cell"` the patterned layers. */
export type Route = "flat" | "array" | "modal" | "cell";

/** What `diffract` adds to the common figures. */
export interface DiffractStats extends Stats {
  route: Route;
  /** The highest order of the elements. */
  order: number;
  factorizations: number;
}

/** Fractions of the incident power. The first index of every list is the wavelength, for one direction after another. */
export interface Diffraction extends Result {
  wavelengths: number[];
  /** With a list of angles, those of each entry in degrees. `theta` varies most slowly, and the wavelength fastest. */
  theta?: number[];
  phi?: number[];
  reflectance: number[];
  /** What enters `below`. */
  transmittance: number[];
  /** [wavelength][layer], with the layer's inclusions. */
  absorptance: number[][];
  /** [wavelength][layer][inclusion]. */
  inclusionAbsorptance: number[][][];
  /** Those that propagate above or below. An absorbing `below` takes power from the others too. */
  orders: Order[][];
  /** Of a flat, coherent stack, in degrees as an ellipsometer gives them. */
  psi?: number[];
  delta?: number[];
  /** [wavelength][probe]: Ex, Ey and Ez as [re, im], over the incident amplitude. Unpolarised light and incoherent layers give none. */
  field?: [number, number][][][];
  /** [wavelength][probe]: the root of the mean of |E|². */
  fieldMagnitude?: number[][];
  /** Their z is the depth. */
  planes?: FieldPlane[];
  /** For each path of `gradient`, the derivatives by its number. */
  gradient?: Record<string, DiffractionSlopes>;
  /** Absolute, for every power and amplitude, and for the field at probes times `tolerance` over `fieldTolerance`. */
  errorEstimate: number[];
  converged: boolean;
  stats: DiffractStats;
}

/** The derivatives of a result's powers, amplitudes and angles, each in the place of what it is the derivative of. */
export type DiffractionSlopes = Pick<
  Diffraction,
  "reflectance" | "transmittance" | "absorptance" | "inclusionAbsorptance" | "orders" | "psi" | "delta"
> &
  GradientQuality;

/** The reflected s and p, and the transmitted s and p. */
type Four = stack.Order["amplitudes"][number];

/** Gives an order the amplitudes that the problem asks for. */
function orderWriter(
  { light, jones, convention }: CheckedProblem,
  { beams }: stack.Light,
): (order: stack.Order) => Order {
  const [own, isCircular] = [
    beams.findIndex(({ weight }) => weight === 1),
    light.polarization === "left" || light.polarization === "right",
  ];
  const at = (four: Four, index: number): Complex => inConvention(four[index] as Complex, convention);
  const amplitudesOf = (four: Four, side: number): Amplitudes => {
    const [[a, b], [c, d]] = four.slice(2 * side) as [Complex, Complex];
    // (p ± j s) / √2. For a reflected wave p, s and the ray are left-handed.
    const helical = (sign: number): Complex =>
      inConvention([(c - sign * b) / Math.SQRT2, (d + sign * a) / Math.SQRT2], convention);
    return {
      s: at(four, 2 * side),
      p: at(four, 2 * side + 1),
      ...(isCircular && { left: helical(2 * side - 1), right: helical(1 - 2 * side) }),
    };
  };
  const matrixOf = ([s, p]: [Four, Four], first: number): JonesMatrix => ({
    ss: at(s, first),
    sp: at(p, first),
    ps: at(s, first + 1),
    pp: at(p, first + 1),
  });
  return ({ amplitudes, ...powers }) => {
    const [four, both] = [amplitudes[own], amplitudes as [Four, Four]];
    return {
      ...powers,
      ...(four && { reflected: amplitudesOf(four, 0), transmitted: amplitudesOf(four, 1) }),
      ...(jones && { jones: { reflected: matrixOf(both, 0), transmitted: matrixOf(both, 2) } }),
    };
  };
}

/** tan ψ e^{jΔ} = −r_p / r_s, whatever the convention. */
function ellipsometry(all: stack.Powers[]): Pick<Diffraction, "psi" | "delta"> {
  const pairs = all.map(
    ({ orders }) => [0, 1].map((beam) => orders[0]?.amplitudes[beam]?.[beam]) as [Complex, Complex],
  );
  const degrees = (y: number, x: number): number => (180 * Math.atan2(y, x)) / Math.PI;
  return {
    psi: pairs.map(([s, p]) => degrees(Math.hypot(...p), Math.hypot(...s))),
    delta: pairs.map(([[a, b], [c, d]]) => (degrees(c * b - d * a, -c * a - d * b) + 360) % 360),
  };
}

function atProbes(
  { probes = [], convention }: CheckedProblem,
  all: stack.Powers[],
): Pick<Diffraction, "field" | "fieldMagnitude"> {
  const vectors = (values: Float64Array): Complex[][] =>
    probes.map((_, i) =>
      [0, 2, 4].map((part) => inConvention([values[6 * i + part], values[6 * i + part + 1]] as Complex, convention)),
    );
  return {
    ...(all.every(({ field }) => field.length > 0) && { field: all.map(({ field }) => vectors(unpackDoubles(field))) }),
    fieldMagnitude: all.map(({ magnitudes }) => magnitudes.slice(0, probes.length)),
  };
}

export function present(
  problem: CheckedProblem,
  { wavelengths, tolerance, light, outputs }: stack.Problem,
  { answers, obstacle, unknowns, order, factorizations, iterations }: stack.Solved,
  stats: Pick<DiffractStats, "backend" | "seconds" | "route">,
): Diffraction {
  const misses = answers.flatMap(({ errorEstimate }, i): Miss[] =>
    errorEstimate <= tolerance ? [] : [[errorEstimate, wavelengths[i] as number]],
  );
  const [powers, written] = [answers.map((answer) => answer.powers), orderWriter(problem, light)];
  return {
    wavelengths,
    ...(hasAngleList(problem.light) && {
      theta: light.angles.map(([theta]) => theta),
      phi: light.angles.map(([, phi]) => phi),
    }),
    reflectance: powers.map(({ reflectance }) => reflectance),
    transmittance: powers.map(({ transmittance }) => transmittance),
    absorptance: powers.map(({ layers, inclusions }) =>
      layers.map((own, i) => (inclusions[i] as number[]).reduce((sum, value) => sum + value, own)),
    ),
    inclusionAbsorptance: powers.map(({ inclusions }) => inclusions),
    orders: powers.map(({ orders }) => orders.map(written)),
    ...(outputs.amplitudes && isFlat(problem) && ellipsometry(powers)),
    ...(outputs.probes > 0 && atProbes(problem, powers)),
    errorEstimate: answers.map(({ errorEstimate }) => errorEstimate),
    converged: misses.length === 0,
    warnings:
      misses.length > 0 ? [[shortfall(tolerance, answers.length, misses), obstacle ?? []].flat().join(" ")] : [],
    stats: { ...stats, unknowns, order, factorizations, iterations },
  };
}
