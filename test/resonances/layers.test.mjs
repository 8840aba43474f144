// The modes of gratings and lattices: against a slab's guided waves, the laws of symmetry, and the spectra of diffract.
import { diffract, resonances } from "oseen";
import { expect, test } from "vitest";
import { distance } from "../support/modes.mjs";

const ridges = (material, host = 1) => ({
  thickness: 150,
  material: host,
  inclusions: [{ shape: "ridge", width: 300, material }],
});
const grating = { period: 500, layers: [ridges(2.4)], below: 1.45 };

/** The wavelength at which a free slab guides its lowest wave with the wavenumber q, by bisection. */
function guided(q, index, thickness, isTM) {
  let [low, high] = [q / index, q];
  for (let step = 0; step < 60; step++) {
    const k = (low + high) / 2;
    const [inside, outside] = [Math.sqrt((index * k) ** 2 - q * q), Math.sqrt(q * q - k * k)];
    if ((inside * thickness) / 2 > Math.atan(((isTM ? index ** 2 : 1) * outside) / inside)) high = k;
    else low = k;
  }
  return (2 * Math.PI) / low;
}

test("the Q of a mode that symmetry protects rises as 1 / angle²", async () => {
  const at = async (x) => (await resonances({ ...grating, bloch: [x, 0], band: [830, 880], minQ: 100 })).modes;
  const [[bound], [near], [far]] = await Promise.all([0, 0.001, 0.004].map(at));
  expect([bound.symmetry, bound.q, bound.radiated, near.radiated]).toEqual(["TE", 1e12, 0, 1]);
  expect(near.q).toBeGreaterThan(1e5);
  expect(near.q / far.q / 16).toBeCloseTo(1, 2);
});

test.each([
  ["beside it", (slab) => [{ ...ridges(1.0001), thickness: 20 }, slab]],
  [
    "far below it, outside the mesh",
    (slab) => [{ ...ridges(1.0001), thickness: 20 }, { thickness: 130, material: 1 }, slab],
  ],
])("a faint grating has the guided waves of a slab %s", { tags: "slow" }, async (_, layersWith) => {
  const [bloch, layers] = [[0.4, 0.2], layersWith({ thickness: 200, material: 2 })];
  const { modes, converged } = await resonances({ period: 500, layers, bloch, band: [1150, 1800], minQ: 100 });
  const waves = [0.4, -0.6].map((x) => (Math.hypot(x, 0.2) * 2 * Math.PI) / 500);
  const exact = waves.flatMap((q) => [false, true].map((isTM) => guided(q, 2, 200, isTM))).filter((it) => it > 1150);
  expect([converged, exact.length]).toEqual([true, 3]);
  expect(modes.map((mode) => mode.wavelength)).toEqual(exact.sort((a, b) => a - b).map((it) => expect.closeTo(it, 1)));
});

test("a peak of absorption has the place, the width and the height that its mode gives", async () => {
  const stack = {
    period: 500,
    layers: [ridges({ n: 2.02, k: 2e-4 }, 2), { thickness: 90, material: 1.4 }],
    below: "pec",
  };
  const { modes } = await resonances({ ...stack, bloch: [0.05, 0], band: [700, 760], minQ: 300, tolerance: 1e-5 });
  const { wavelength, q, radiated } = modes.find((mode) => mode.symmetry === "TE");
  expect(radiated * (1 - radiated)).toBeGreaterThan(0.05);
  const absorbed = async (widths) => {
    const own = wavelength * (1 + widths / q);
    const light = { theta: (Math.asin((0.05 * own) / 500) * 180) / Math.PI, polarization: "s" };
    return 1 - (await diffract({ ...stack, light, wavelengths: [own], tolerance: 1e-4 })).reflectance[0];
  };
  // With one port, the theory of coupled modes gives a Lorentzian of the height 4 r (1 - r).
  for (const widths of [0, 0.5, -0.5])
    expect(Math.abs((await absorbed(widths)) - (4 * radiated * (1 - radiated)) / (1 + 4 * widths ** 2))).toBeLessThan(
      0.01,
    );
});

test("a band across the threshold of an order has the modes of its two parts", { tags: "slow" }, async () => {
  const within = async (band) => (await resonances({ ...grating, band, minQ: 5 })).modes;
  const [whole, short, long] = await Promise.all(
    [
      [520, 800],
      [520, 724],
      [726, 800],
    ].map(within),
  );
  expect([short.length > 0, long.length > 0, whole.length]).toEqual([true, true, short.length + long.length]);
  for (const [i, mode] of [...short, ...long].entries()) expect(distance(mode, whole[i])).toBeLessThan(1e-3);
});

test("a map of a grating's mode has Bloch's phase, and the field that gives its volume", async () => {
  const problem = { ...grating, below: 1, bloch: [0.375, 0], band: [1400, 2400] };
  const [{ peak, volume }] = (await resonances(problem)).modes;
  const { modes } = await resonances({ ...problem, probes: [peak, [peak[0] + 3000, peak[1], peak[2]], [0, 0, -700]] });
  const [[, [a, b]], [, next], far] = modes[0].field[0];
  expect(volume * 2.4 ** 2 * (a * a + b * b)).toBeCloseTo(1, 1.7);
  expect(next.map((part) => part / Math.hypot(a, b))).toEqual(
    [b, -a].map((part) => expect.closeTo(part / Math.hypot(a, b), 6)),
  );
  expect(Math.hypot(...far.flat())).toBeGreaterThan(0);
});

const slab = { thickness: 150, material: 2.5, inclusions: [{ shape: "cylinder", radius: 120, material: 1 }] };

test("a square lattice has a bright pair, which reflects all light, and dark modes", { tags: "slow" }, async () => {
  const lattice = { period: [500, 500], layers: [slab] };
  const { modes } = await resonances({ ...lattice, band: [780, 950], minQ: 10 });
  expect(modes.map(({ multiplicity, q }) => [multiplicity, q === 1e12])).toEqual([
    [2, false],
    [1, true],
    [1, true],
  ]);
  const [{ wavelength, q }] = modes;
  const { reflectance } = await diffract({
    ...lattice,
    wavelengths: { from: wavelength * (1 - 1 / q), to: wavelength * (1 + 1 / q), count: 21 },
  });
  expect(Math.max(...reflectance)).toBeGreaterThan(0.99);
  expect(Math.min(...reflectance)).toBeLessThan(0.1);
});

test("a hexagonal lattice has no modes of a larger cell, and pairs where its symmetry says", {
  tags: "slow",
}, async () => {
  const [period, faint] = [
    [
      [500, 0],
      [250, 250 * Math.sqrt(3)],
    ],
    { ...slab.inclusions[0], material: 2.49 },
  ];
  const wavelength = guided((4 * Math.PI) / (500 * Math.sqrt(3)), 2.5, 150, false);
  const { modes } = await resonances({
    period,
    layers: [{ ...slab, inclusions: [faint] }],
    band: [0.9 * wavelength, 1.5 * wavelength],
    minQ: 100,
  });
  expect(modes.reduce((sum, mode) => sum + mode.multiplicity, 0)).toBe(6);
  for (const mode of modes) expect(mode.wavelength / wavelength).toBeCloseTo(1, 2);
});
