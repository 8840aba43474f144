// Random patterns for diffract, and the distance between two of its results.
import { pick, random } from "./random.mjs";

/** @typedef {import("oseen").DiffractProblem} Problem */

const between = (/** @type {number} */ low, /** @type {number} */ high) => Math.round(low + (high - low) * random());

/**
 * @param {"ridge" | "box" | "cylinder" | "hemisphere"} shape
 * @returns {Problem}
 */
export function randomPattern(shape) {
  const isGrating = shape === "ridge";
  const material = pick([1.5, 2, "TiO2", "Si", "aSi", "Ag", "Au", "Al"]);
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
  const films = pick([0, 0, 1]) ? [{ thickness: between(5, 150), material: pick(["SiO2", "ITO"]) }] : [];
  return {
    period: isGrating ? period : [period, period],
    below: pick([1.5, 1.5, "SiO2", isGrating ? "Si" : 1]),
    layers: [{ thickness: height, material: 1, inclusions: [inclusion] }, ...films],
    wavelengths: [between(550, 950), between(550, 950)],
    light: {
      theta: isGrating ? pick([0, between(-80, 80), between(-80, 80)]) : 0,
      phi: isGrating ? pick([0, 0, between(0, 90)]) : 0,
      polarization: pick(["s", "p"]),
    },
  };
}

/**
 * Wider in its kinds than `randomPattern`, for the modal route: any lattice and light, holes, and a second pattern.
 *
 * @param {"ridge" | "round" | "angular"} kind
 * @param {boolean} isMetal
 * @returns {Problem}
 */
export function randomUpright(kind, isMetal) {
  const isGrating = kind === "ridge";
  const period = isGrating ? between(200, 1500) : between(220, 480);
  const material = isMetal ? pick(["Au", "Ag", "Al"]) : pick([1.5, 2, "TiO2", "Si", "aSi"]);
  /** @returns {import("oseen").Inclusion} */
  function inclusion(/** @type {import("oseen").Material} */ material) {
    const [a, b, rotation] = [
      between(0.12 * period, 0.36 * period),
      between(0.12 * period, 0.3 * period),
      pick([0, 0, between(0, 90)]),
    ];
    if (isGrating) return { shape: "ridge", width: 2 * a, material };
    /** @type {import("oseen").Inclusion[]} */
    const [round, ring, ellipse, box, triangle] = [
      { shape: "cylinder", radius: a, material },
      { shape: "ring", radius: a, innerRadius: a / 2, material },
      { shape: "elliptic-cylinder", semiAxes: [a, b], rotation, material },
      { shape: "box", size: [2 * a, 2 * b], rotation, material },
      {
        shape: "polygon",
        vertices: [
          [a, 0],
          [-b, b],
          [-b, -b],
        ],
        material,
      },
    ];
    return /** @type {import("oseen").Inclusion} */ (
      pick(kind === "round" ? [round, round, ring, ellipse] : [box, box, triangle])
    );
  }
  const [isHole, thickness] = [!isGrating && random() < 0.15, isMetal ? between(20, 120) : between(50, 600)];
  /** @type {import("oseen").Layer[]} */
  const layers = [
    { thickness, material: isHole ? material : pick([1, 1, 1.45]), inclusions: [inclusion(isHole ? 1 : material)] },
  ];
  if (random() < 0.35) layers.push({ thickness: between(5, 150), material: pick(["SiO2", "ITO"]), inclusions: [] });
  if (isGrating && random() < 0.25)
    layers.push({ thickness: between(20, 120), material: 1.45, inclusions: [inclusion(material)] });
  const isOblique = random() < (isGrating ? 0.7 : 0.25);
  return {
    period: isGrating
      ? period
      : random() < 0.25
        ? [
            [period, 0],
            [period / 2, period * Math.sqrt(0.75)],
          ]
        : [period, period],
    below: pick([1.5, 1.5, "SiO2", isGrating ? "Si" : 1]),
    layers,
    wavelengths: [between(650, 950)],
    light: {
      theta: isOblique ? between(0, 70) : 0,
      phi: isOblique ? pick([0, 0, between(0, 90)]) : 0,
      polarization: pick(["s", "p"]),
    },
  };
}

/**
 * The largest difference between two results at each wavelength: over the totals, the layers, and the powers of the
 * orders, and over the amplitudes that both have.
 *
 * @param {import("oseen").Diffraction} first
 * @param {import("oseen").Diffraction} second
 */
export function distances(first, second) {
  return first.reflectance.map((_, i) => {
    const names = [first, second].flatMap((it) => (it.orders[i] ?? []).map(({ order }) => String(order)));
    const [a = [], b = []] = [first, second].map((it) => {
      const orders = names.map((name) => it.orders[i]?.find(({ order }) => String(order) === name));
      const powers = orders.flatMap((order) => [order?.reflectance ?? 0, order?.transmittance ?? 0]);
      const waves = orders.flatMap((order) => [order?.reflected, order?.transmitted]);
      return [
        ...[it.reflectance[i], it.transmittance[i], ...(it.absorptance[i] ?? []), ...powers].map((re) => [re, 0]),
        ...waves.flatMap((wave) => [wave?.s, wave?.p]),
      ];
    });
    const between = (/** @type {typeof a[number]} */ u, /** @type {typeof u} */ v) =>
      u && v ? Math.hypot(Number(u[0]) - Number(v[0]), Number(u[1]) - Number(v[1])) : 0;
    return Math.max(...a.map((value, j) => between(value, b[j])));
  });
}
