// Seeded random prisms, polyhedra and composites, on random substrates.
import { material, substrate } from "./bodies.mjs";
import { logUniform, pick, random } from "./random.mjs";

/** @type {(low: number, high: number) => number} */
const uniform = (low, high) => low + (high - low) * random();

/** @returns {any} a star-shaped outline, which may have notches. Half of them have a mirror plane. */
function prism() {
  const [count, radius, height] = [pick([3, 3, 4, 5, 6]), logUniform(25, 60), logUniform(20, 50)];
  const [isEven, reach] = [pick([true, false]), Array.from({ length: count }, () => radius * uniform(0.55, 1))];
  const vertices = reach.map((own, i) => {
    const angle = (2 * Math.PI * (i + (isEven ? 0 : uniform(-0.15, 0.15)))) / count;
    const length = isEven ? Number(reach[Math.min(i, count - i)]) : own;
    return [length * Math.cos(angle), length * Math.sin(angle)];
  });
  const rounding = pick([0, 1, 1]) * uniform(0.08, 0.16) * Math.min(radius, 2 * height);
  const cornerRadius = pick([1, 1.3]) * rounding;
  return { shape: "prism", vertices, height, cornerRadius, rounding: pick([rounding, { top: rounding }]) };
}

/** @returns {any} */
function part() {
  const [radius, height] = [logUniform(15, 35), logUniform(25, 70)];
  const rounding = pick([0, 1]) * uniform(0.15, 0.3) * Math.min(radius, height / 2);
  return pick([
    { shape: "sphere", radius },
    { shape: "ellipsoid", semiAxes: [radius, radius * uniform(0.6, 1), height / 2] },
    { shape: "rod", radius: radius / 2, length: radius + height },
    { shape: "cylinder", radius, height, rounding },
    { shape: "cone", radius, topRadius: radius * uniform(0.3, 0.8), height, rounding: rounding / 2 },
    { shape: "box", size: [2 * radius, radius * uniform(1, 2), height], rounding },
    { shape: "polyhedron", faces: pick([4, 8, 20]), edge: 1.5 * radius, rounding: rounding / 2 },
  ]);
}

/** @returns {any} two parts that overlap, of one material or of two */
function composite() {
  const first = { ...part(), material: material() };
  const second = {
    ...part(),
    material: pick([first.material, logUniform(1.4, 2.5)]),
    center: [uniform(10, 25), pick([0, uniform(-10, 10)]), uniform(-15, 15)],
    rotation: pick([undefined, [0, 90, 0], [0, uniform(0, 90), 0], [uniform(0, 90), uniform(0, 90), 0]]),
  };
  return { shape: "composite", parts: [first, second] };
}

/**
 * @param {number} tolerance
 * @returns {any} a problem of `scatter` at one wavelength, at which no metal's edge has a critical contrast in water or on glass
 */
export function randomSolid(tolerance) {
  const [body, stack] = [pick([() => ({ ...prism(), material: material() }), composite])(), substrate()];
  return {
    particles: [{ ...body, center: stack ? pick([undefined, undefined, [0, 0, uniform(0, 70)]]) : undefined }],
    substrate: stack,
    medium: pick([1, 1.33]),
    light: { direction: [pick([0, 0, logUniform(0.2, 2)]), 0, -1], polarization: pick(["s", "p"]) },
    wavelengths: [logUniform(650, 900)],
    tolerance,
  };
}
