import { mie } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { scatterInVolume as scatter } from "../support/routes.mjs";
import { expectCovered, sphere, worstError } from "../support/spectra.mjs";

const ball = (radius, material, center) => ({ shape: "sphere", radius, material, center });
const pair = (radius, material, gap) =>
  [-1, 1].map((side) => ball(radius, material, [side * (radius + gap / 2), 0, 0]));
const sum = (values) => values.reduce((a, b) => a + b);

// The references come from bench/peers/ngsolve_meridian.py.
test.each([
  {
    gap: 4,
    wavelengths: [520, 560],
    tolerance: 1e-3,
    absorption: [2965.380307, 2637.352334],
    scattering: [427.9023789, 306.2449421],
  },
  { gap: 0.4, wavelengths: [600], tolerance: 1e-2, absorption: [3475.092547], scattering: [114.1695062] },
])(
  "a dimer with a gap of $gap nm",
  { tags: "slow" },
  async ({ gap, wavelengths, tolerance, absorption, scattering }) => {
    const got = await scatter({ particles: pair(20, { eps: [-6, 2] }, gap), wavelengths, tolerance });
    expectCovered(got, absorption, scattering);
    expect(got.absorptionByParticle[0]).toEqual([got.absorption[0] / 2, got.absorption[0] / 2]);
  },
);

test("tiny lossless spheres far apart are coupled dipoles", async () => {
  const [distance, wavelength, eps] = [16, 20_000, 4];
  const alone = (4 * Math.PI * (eps - 1)) / (eps + 2);
  const both = (2 * alone) / (1 - (2 * alone) / (4 * Math.PI * distance ** 3));
  const got = await scatter({ particles: pair(1, 2, distance - 2), wavelengths: [wavelength], tolerance: 1e-4 });
  const exact = (((2 * Math.PI) / wavelength) ** 4 * both ** 2) / (6 * Math.PI);
  // The coupling itself is 5e-4 of the result, and retardation 5e-6.
  expect(Math.abs(got.scattering[0] / exact - 1)).toBeLessThan(5e-5);
});

test("neighbours of the medium's own material change nothing", async () => {
  const particles = [ball(30, "Au", [10, 0, 0]), ball(20, 1.33, [10, 45, 40]), ball(20, 1.33, [400, -90, 0])];
  const rest = { medium: 1.33, wavelengths: [540], tolerance: 1e-2 };
  const [got, exact] = [await scatter({ particles, ...rest }), await mie(sphere(30, "Au", rest))];
  expectCovered(got, exact.absorption, exact.scattering);
  expect(got.absorptionByParticle[0]).toEqual([got.absorption[0], 0, 0]);
});

test("mirror planes are found, and change only the cost", async () => {
  const particles = [-50, 50].flatMap((x) => [-60, 60].map((y) => ball(25, "Ag", [x + 7, y - 3, 11])));
  const problem = { particles, wavelengths: [380], light: { direction: [0, 3, 4] }, tolerance: 1e-2 };
  const nudged = particles.map((one, i) => ({ ...one, center: one.center.map((x) => x + 1e-4 * i * i) }));
  const [mirrored, plain] = [await scatter(problem), await scatter({ ...problem, particles: nudged })];
  expect(worstError(mirrored, plain)).toBeLessThan(2e-3);
  // Two planes serve. The third neither mirrors the light nor cuts the particles.
  expect(plain.stats.unknowns / mirrored.stats.unknowns).toBeCloseTo(4, 0);
  for (const [i, share] of plain.absorptionByParticle[0].entries())
    expect(mirrored.absorptionByParticle[0][i] / share).toBeCloseTo(1, 2);
});

test("equal particles share their factorisations", async () => {
  const chain = (count) => Array.from({ length: count }, (_, i) => ball(10, 2, [100 * i, 7 * i * i, i ** 3]));
  const solve = (count) =>
    scatter({ particles: chain(count), wavelengths: [600], method: { order: 2 }, tolerance: 0.5 });
  const [few, more] = [await solve(4), await solve(8)];
  expect(more.stats.unknowns).toBe(2 * few.stats.unknowns);
  expect(more.stats.factorizations).toBe(few.stats.factorizations);
});

test("the regions' shares add up, and are those of a faint body's volumes", async () => {
  const faint = (loss) => ({ eps: [1, loss] });
  const coated = { ...ball(10, faint(1e-6), [0, 0, 0]), coatings: [{ thickness: 5, material: faint(3e-6) }] };
  const got = await scatter({ particles: [coated, ball(8, faint(2e-6), [0, 0, 60])], wavelengths: [500] });
  const shares = Object.entries(got.absorptionByRegion).map(([name, [value]]) => [name, value]);
  const unit = ((2 * Math.PI) / 500) * (4 / 3) * Math.PI * 1e-6;
  expect(shares.map(([name, value]) => [name, Math.round(value / unit)])).toEqual([
    ["particles[0]", 10 ** 3],
    ["particles[0].coatings[0]", 3 * (15 ** 3 - 10 ** 3)],
    ["particles[1]", 2 * 8 ** 3],
  ]);
  expect(sum(got.absorptionByParticle[0]) / got.absorption[0]).toBeCloseTo(1, 12);
});

test("spheres that touch are the limit of those with a narrow gap", async () => {
  const solve = (gap) => scatter({ particles: pair(20, 2, gap), wavelengths: [500], tolerance: 1e-2 });
  const [touching, apart] = [await solve(0), await solve(0.1)];
  expect(touching.scattering[0] / apart.scattering[0]).toBeCloseTo(1, 1);
});

const rod = { shape: "rod", radius: 5, length: 100, material: 2 };
test.each([
  [[ball(5, 2, [0, 0, 99]), ...pair(20, 2, -1)], /particles\[1\] and particles\[2\] overlap/],
  [pair(20, 2, 0.001), /only 1.00e-3 nm apart/],
  [[ball(20, 2, [0, 0, 0]), ball(2, 3, [1, 1, 1])], /overlap/],
  [[rod, { ...rod, rotation: [90, 0, 0], center: [9, 30, 30] }], /overlap/],
  [pair(20, 2, 2).map((one) => ({ ...one, coatings: [{ thickness: 2, material: 3 }] })), /overlap.*coatings/],
  [pair(20, 2, 1e6), /TOO_LARGE.*nanometres/],
])("a bad cluster is refused: %#", async (particles, message) => {
  expect(await rejection(scatter({ particles, wavelengths: [500] }))).toMatch(message);
});

test.each([
  [{ particles: pair(20, 2, 5) }, /only one sphere. Use scatter/],
  [{ light: { position: [0, 0, 50], orientation: [1, 0, 0] } }, /only a plane wave/],
  [{ substrate: 1.5 }, /substrate is given, which mie does not take/],
])("mie refuses what its series does not give: %#", async (rest, message) => {
  expect(await rejection(mie(sphere(20, 2, rest)))).toMatch(message);
});
