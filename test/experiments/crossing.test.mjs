// An electron that crosses a substrate: against the free electron, image currents, and the theory of transition radiation.
import { mie, scatter } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { expectPowers, expectSame } from "../support/powers.mjs";

const electron = (x, energy = 100) => ({ kind: "electron", energy, position: [x, 0] });
const ball = (radius, z, material) => ({ shape: "sphere", radius, center: [0, 0, z], material });
const speedOf = (energy) => Math.sqrt(1 - (1 + energy / 510.999) ** -2);
/** The fine-structure constant over ħc in eV nm. */
const COUPLING = 1 / 137.036 / 197.327;

test.each([
  ["silver", "Ag"],
  ["a magnetic material", { eps: [3, 0.5], mu: [2, 0.3] }],
])("a substrate of the medium's index changes nothing for a sphere of %s", { tags: "slow" }, async (_, material) => {
  const problem = { particles: [ball(25, 5, material)], medium: 1.2, light: electron(36), wavelengths: [380, 500] };
  const [got, { loss, emission }] = [
    await scatter({
      ...problem,
      substrate: { layers: [{ thickness: 12, material: 1.2 }], below: 1.2 },
      tolerance: 3e-3,
    }),
    await mie(problem),
  ];
  expectPowers(got, { loss, emission });
});

/**
 * What a small sphere of ε = 1 with a loss of 0.01 absorbs per eV, by Born's approximation.
 * The spectrum of E is e / (2π ε0 v) times `field`, which is in 1/nm.
 */
function absorbedIn(field, { radius, energy }) {
  const volume = (4 / 3) * Math.PI * radius ** 3;
  return (COUPLING * 0.01 * volume * field ** 2) / (Math.PI * speedOf(energy)) ** 2;
}
const faint = { eps: [1, 0.01] };

test("over a perfect conductor a small particle meets the field of the electron and its image", async () => {
  const [radius, x, z, wavelength, energy] = [1, 60, 45, 500, 80];
  const [k, speed] = [(2 * Math.PI) / wavelength, speedOf(energy)];
  // The current is exp(-j k |s| / speed) along the whole axis. Each piece is a Hertz dipole, and the far ends are faded out.
  const field = [0, 0, 0, 0];
  for (let s = -40_000.25; s < 40_000; s += 0.5) {
    const r = Math.hypot(x, z - s);
    const [u, w, a] = [x / r, (z - s) / r, 1 / (k * r)];
    const [size, phase] = [(0.25 * k * speed * Math.exp(-((s / 15_000) ** 6))) / r, -k * (r + Math.abs(s) / speed)];
    const parts = [u * w * (3 * a * a - 1), 3 * a * u * w, 1 - w * w + a * a * (3 * w * w - 1), a * (3 * w * w - 1)];
    for (const i of [0, 2]) {
      field[i] += size * (parts[i] * Math.cos(phase) - parts[i + 1] * Math.sin(phase));
      field[i + 1] += size * (parts[i] * Math.sin(phase) + parts[i + 1] * Math.cos(phase));
    }
  }
  const got = await scatter({
    particles: [ball(radius, z, faint)],
    substrate: "pec",
    light: electron(x, energy),
    wavelengths: [wavelength],
    tolerance: 1e-2,
  });
  expect(got.absorptionByParticle[0][0] / absorbedIn(Math.hypot(...field), { radius, energy })).toBeCloseTo(1, 2);
});

test("far over glass a small particle meets the transition radiation of Ginzburg and Frank", {
  tags: "slow",
}, async () => {
  const [radius, distance, wavelength, energy, eps] = [8, 6000, 500, 200, 4];
  const [sine, cosine, speed] = [0.8, 0.6, speedOf(energy)];
  const normal = Math.sqrt(eps - sine ** 2);
  const amplitude =
    (speed ** 2 * sine * cosine * (eps - 1) * (1 - speed ** 2 - speed * normal)) /
    ((1 - (speed * cosine) ** 2) * (1 - speed * normal) * (eps * cosine + normal));
  const got = await scatter({
    particles: [ball(radius, distance * cosine, faint)],
    substrate: { eps },
    light: electron(distance * sine, energy),
    wavelengths: [wavelength],
    tolerance: 1e-2,
  });
  const ratio = got.absorptionByParticle[0][0] / absorbedIn(amplitude / distance, { radius, energy });
  expect(Math.abs(ratio - 1)).toBeLessThan(0.02);
});

test("the loss is the same on both sides of a membrane, in which the electron outruns light", async () => {
  const on = (z) =>
    scatter({
      particles: [ball(20, z, "Au")],
      substrate: { layers: [{ thickness: 40, material: 2 }], below: 1 },
      light: electron(32, 200),
      wavelengths: [530],
      tolerance: 5e-3,
    });
  const [behind, before] = [await on(24), await on(-64)];
  expectSame(behind, before, ["loss"]);
  expect(Math.abs(behind.emission[0] / before.emission[0] - 1)).toBeGreaterThan(0.02);
  expect(behind.radiated.above[0] + behind.radiated.below[0]).toBeCloseTo(behind.emission[0], 12);
});

test("a thin film changes the loss as a wide disc of it does", { tags: "slow" }, async () => {
  const [common, film] = [
    { light: electron(0), wavelengths: [620] },
    { thickness: 4, material: 2 },
  ];
  const ring = { shape: "torus", radius: 30, tubeRadius: 10, center: [0, 0, 11], material: "Au" };
  const rim = [
    [5, -4],
    [400, -4],
    [400, 0],
    [5, 0],
  ];
  const disc = { shape: "revolved", profile: rim, center: [0, 0, 0], material: 2 };
  const onFilm = await scatter({ ...common, particles: [ring], substrate: { layers: [film], below: 1 } });
  const [free, both, bare] = await Promise.all(
    [[ring], [ring, disc], [disc]].map((particles) => scatter({ ...common, particles })),
  );
  const change = onFilm.loss[0] - free.loss[0];
  expect(Math.abs((both.loss[0] - bare.loss[0] - free.loss[0]) / change - 1)).toBeLessThan(0.01);
});

test.each([
  [{ light: { kind: "electron", energy: 100, scan: { count: [5, 5] } } }, /each position needs its own solve/],
  [{ substrate: { layers: [{ thickness: 5, material: { eps: -0.8 } }], below: 1 } }, /never fade/],
])("refuses %j", async (more, message) => {
  const problem = { particles: [ball(20, 25, "Au")], substrate: 1.5, light: electron(30), wavelengths: [500] };
  expect(await rejection(scatter({ ...problem, ...more }))).toMatch(message);
});
