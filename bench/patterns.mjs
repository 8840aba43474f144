// Seeded random patterns, for the check of diffract's error estimate.

/** @typedef {import("oseen").DiffractProblem} Problem */

/**
 * @param {"ridge" | "box" | "cylinder" | "hemisphere"} shape
 * @param {() => number} random
 * @returns {Problem}
 */
export function randomPattern(shape, random) {
  const between = (/** @type {number} */ low, /** @type {number} */ high) => Math.round(low + (high - low) * random());
  /** @type {<const T>(...choices: T[]) => T} */
  const pick = (...choices) => /** @type {any} */ (choices[Math.floor(random() * choices.length)]);
  const isGrating = shape === "ridge";
  const material = pick(1.5, 2, "TiO2", "Si", "aSi", "Ag", "Au", "Al");
  const [period, fill] = [isGrating ? between(200, 1500) : between(200, 450), between(20, 75) / 100];
  const size = Math.round(period * fill);
  const height = shape === "hemisphere" ? size / 2 : between(20, typeof material === "number" ? 400 : 120);
  /** @type {import("oseen").Inclusion} */
  const inclusion =
    shape === "ridge"
      ? { shape, width: size, material }
      : shape === "box"
        ? { shape, size: [size, between(0.2 * period, 0.75 * period)], material }
        : { shape, radius: size / 2, material };
  const films = pick(0, 0, 1) ? [{ thickness: between(5, 150), material: pick("SiO2", "ITO") }] : [];
  return {
    period: isGrating ? period : [period, period],
    below: pick(1.5, 1.5, "SiO2", isGrating ? "Si" : 1),
    layers: [{ thickness: height, material: 1, inclusions: [inclusion] }, ...films],
    wavelengths: [between(550, 950), between(550, 950)],
    light: {
      theta: isGrating ? pick(0, between(-80, 80), between(-80, 80)) : 0,
      phi: isGrating ? pick(0, 0, between(0, 90)) : 0,
      polarization: pick("s", "p"),
    },
  };
}
