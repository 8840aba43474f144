// chi2 and Kerr media, against the undepleted result of two linear solves.
import { mie, transient } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";

const [RADIUS, INDEX, MEDIUM, PUMP, WIDTH, FAR] = [90, 2, 1.2, 1500, 14, 4000];
const ball = { shape: "sphere", radius: RADIUS, material: INDEX };
const source = { kind: "plane-wave", pulse: { wavelength: PUMP, width: WIDTH } };

/** A product rule on the ball: Gauss's four points in r and cos θ, and even ones in φ. */
const GAUSS = [
  [-0.8611363116, 0.3478548451],
  [-0.3399810436, 0.6521451549],
].flatMap(([x, w]) => [
  [x, w],
  [-x, w],
]);
const nodes = GAUSS.flatMap(([u, a]) =>
  GAUSS.flatMap(([cos, b]) =>
    Array.from({ length: 8 }, (_, n) => {
      const [r, sin, phi] = [(RADIUS * (1 + u)) / 2, Math.sqrt(1 - cos * cos), (Math.PI * n) / 4];
      return {
        at: [r * sin * Math.cos(phi), r * sin * Math.sin(phi), r * cos],
        weight: (a * b * r * r * RADIUS * Math.PI) / 8,
      };
    }),
  ),
);
const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const total = (terms) => terms.reduce(([a, b], [c, d]) => [a + c, b + d]);
const dot = (u, v) => total(u.map((part, axis) => times(part, v[axis])));

async function fieldsWithin(wavelength, light) {
  const probes = nodes.map(({ at }) => at);
  return (await mie({ particles: [ball], medium: MEDIUM, wavelengths: [wavelength], light, probes })).field[0];
}

/**
 * By reciprocity, the harmonic far along `towards` is k² / 4πR times the overlap of P with the field of a wave that comes from there.
 * The n-th power of the pulse has the transform width √(π/n) / 2ⁿ at its harmonic.
 */
async function undepleted(order, polarisationOf, towards, polarization) {
  const pump = await fieldsWithin(PUMP, {});
  const back = await fieldsWithin(PUMP / order, { direction: towards.map((part) => -part), polarization });
  const overlap = total(nodes.map(({ weight }, n) => times([weight, 0], dot(back[n], polarisationOf(pump[n])))));
  const k = (2 * Math.PI * order) / PUMP;
  return (((k * k) / (4 * Math.PI * FAR)) * Math.hypot(...overlap) * WIDTH * Math.sqrt(Math.PI / order)) / 2 ** order;
}

async function harmonic(order, more, towards, cellSize) {
  const probes = [towards.map((part) => FAR * part)];
  const problem = {
    particles: [{ ...ball, ...more }],
    medium: MEDIUM,
    source,
    wavelengths: [PUMP / order],
    probes,
    cellSize,
  };
  const { spectra, warnings } = await transient({ ...problem, decay: 1e-14 });
  expect(warnings).toEqual([]);
  return spectra.field[0][0];
}

const NONE = [0, 0];
const scaled = (factor, value) => times([factor, 0], value);

describe.each([
  ["chi2 zxx", 2, { chi2: { zxx: 1e-3 } }, ([x]) => [NONE, NONE, scaled(1e-3, times(x, x))], [0, 1, 0], [0, 0, 1]],
  // The crystal is turned by 45° about z, so that its x and y each hold a part of the pump.
  [
    "chi2 zyx of a turned crystal",
    2,
    { chi2: { zyx: 1e-3 }, rotation: [0, 0, 45] },
    ([x, y]) => [NONE, NONE, total([scaled(-1e-3, times(x, x)), scaled(1e-3, times(y, y))])],
    [0, 1, 0],
    [0, 0, 1],
  ],
  ["chi3", 3, { chi3: 1e-3 }, (e) => e.map((part) => scaled(1e-3, times(dot(e, e), part))), [0, 1, 0], [1, 0, 0]],
])("the harmonic of %s", (_, order, more, polarisationOf, towards, polarization) => {
  const errorAt = async (cells) => {
    const exact = await undepleted(order, polarisationOf, towards, polarization);
    return Math.abs((await harmonic(order, more, towards, (2 * RADIUS) / cells)) / exact - 1);
  };

  test("is that of two linear solves", async () => {
    expect(await errorAt(10)).toBeLessThan(0.05);
  });

  test("comes closer on a finer grid", { tags: "slow" }, async () => {
    const [coarse, fine] = [await errorAt(8), await errorAt(20)];
    expect(fine).toBeLessThan(Math.min(0.02, coarse / 2));
  });
});

test("Kerr's effect on the pump is that of a raised permittivity", { tags: "slow" }, async () => {
  // In a small sphere the field is even, 3 / (ε + 2) of the pump. At its own frequency E³ is 3/4 of it cubed, and over the pulse 1 / √3 of that.
  const small = { shape: "sphere", radius: 30, material: 1.5 };
  const scattered = async (more) =>
    (await transient({ particles: [{ ...small, ...more }], source, wavelengths: [PUMP], cellSize: 3.75 }))
      .scattering[0];
  const raised = (0.02 * 0.75 * (3 / 4.25) ** 2) / Math.sqrt(3);
  const [linear, kerr, denser] = [
    await scattered({}),
    await scattered({ chi3: 0.02 }),
    await scattered({ material: Math.sqrt(2.25 + raised) }),
  ];
  expect((kerr - linear) / (denser - linear)).toBeCloseTo(1, 1);
});

test("a polarisation that is too strong is reported, and what cannot have one is refused", async () => {
  const run = (more, other) =>
    transient({
      particles: [{ ...ball, ...more }],
      source: { kind: "plane-wave", band: [900, 1800] },
      cellSize: 30,
      ...other,
    });
  expect((await run({ chi3: 2.5 }, { duration: 25 })).warnings.join()).toMatch(/nonlinear polarisation reached/);
  expect(await rejection(run({ chi2: { xxx: 1e3 } }))).toMatch(/UNSTABLE.*Lower source.amplitude, chi2 or chi3/);
  expect(await rejection(run({ chi3: 1, material: "pec" }))).toMatch(/no field enters/);
  expect(await rejection(run({ chi3: 1 }, { scheme: "published" }))).toMatch(/has no chi2 or chi3/);
  expect(await rejection(run({ chi2: { xy: 1 } }))).toMatch(/xy/);
});
