// Seeded random bodies of revolution on random substrates, and the errors of their results.
import { logUniform, pick } from "./random.mjs";

/** @returns {import("oseen").Material} */
export const material = () =>
  pick([logUniform(1.4, 3.5), { n: logUniform(1.5, 4), k: logUniform(0.01, 1) }, "Au", "Au", "Ag", "Al", "Si", "TiO2"]);

/** @returns {any} one shape with its material, between 15 and 100 nm in radius */
function part() {
  const [radius, height] = [logUniform(15, 100), logUniform(15, 100)];
  const rounding = pick([0, 1, 1]) * logUniform(0.08, 0.25) * Math.min(radius, height);
  const waist = [
    [0, 0],
    [radius, 0],
    [radius * logUniform(0.5, 0.9), height],
    [radius, 2 * height],
    [0, 2 * height],
  ];
  const shape = pick([
    { shape: "sphere", radius },
    { shape: "sphere", radius, facet: radius * logUniform(0.3, 1.5) },
    { shape: "ellipsoid", semiAxes: [radius, radius, height] },
    { shape: "rod", radius: radius / 2, length: radius + height },
    { shape: "cylinder", radius, height, rounding: pick([rounding, { top: rounding }]) },
    { shape: "cone", radius, topRadius: radius * logUniform(0.3, 0.9), height, rounding: rounding / 2 },
    { shape: "hemisphere", radius },
    { shape: "torus", radius, tubeRadius: radius * logUniform(0.2, 0.7) },
    { shape: "revolved", profile: waist, rounding },
  ]);
  return {
    ...shape,
    material: material(),
    coatings: pick([[], [], [{ thickness: logUniform(1, 12), material: material() }]]),
  };
}

/** @returns {import("oseen").Substrate | undefined} */
export function substrate() {
  /** @type {[import("oseen").Material[], import("oseen").Material[]]} */
  const [films, bases] = [
    [1.45, 2, "ITO", "TiO2", "Au"],
    [1.52, 1.52, 1.78, "Si", "Au", "Ag"],
  ];
  const layers = Array.from({ length: pick([0, 1, 1, 2]) }, () => ({
    thickness: logUniform(2, 150),
    material: pick(films),
  }));
  return pick([0, 1, 1, 1, 1]) ? { layers, below: pick(bases) } : undefined;
}

/**
 * @param {number} tolerance
 * @returns {any} a problem of `scatter` at three wavelengths
 */
export function randomBody(tolerance) {
  const [body, stack, from] = [part(), substrate(), logUniform(520, 700)];
  // It rests on the substrate, or floats or sinks.
  const center = stack ? pick([undefined, [0, 0, logUniform(1, 150) - 20]]) : undefined;
  const upward = typeof stack === "object" && "below" in stack && typeof stack.below === "number" ? pick([-1, 1]) : -1;
  const wave = { direction: [pick([0, logUniform(0.2, 3)]), 0, upward], polarization: pick(["s", "p", "unpolarized"]) };
  const dipole = {
    position: [pick([0, logUniform(5, 60)]), 0, 450],
    orientation: pick([
      [0, 0, 1],
      [1, 1, 0],
    ]),
  };
  return {
    particles: [{ ...body, center }],
    substrate: stack,
    ...(stack && { collection: { aperture: logUniform(0.3, 0.95) } }),
    medium: pick([1, 1.33]),
    light: pick([wave, wave, wave, wave, dipole]),
    wavelengths: [from, 1.12 * from, 1.3 * from],
    tolerance,
  };
}

/**
 * @param {any} result
 * @returns {number[][]} every power in it, by wavelength
 */
function powersOf({ absorption, scattering, extinction, decayRate, radiated = {}, collected }) {
  const own = decayRate ? Object.values(decayRate) : [absorption, scattering, extinction];
  return [...own, ...Object.values(radiated), ...(collected ? [collected] : [])];
}

/**
 * @param {any} got
 * @param {any} exact
 * @returns {number[]} per wavelength, the worst error of a power, against itself or 1 % of the largest
 */
export function powerErrors(got, exact) {
  const [own, wanted] = [powersOf(got), powersOf(exact)];
  return exact.wavelengths.map((/** @type {number} */ _, /** @type {number} */ i) => {
    const values = wanted.map((power) => Number(power[i]));
    const floor = Math.max(...values) / 100;
    return Math.max(...values.map((value, j) => Math.abs(Number(own[j]?.[i]) - value) / Math.max(value, floor)));
  });
}
