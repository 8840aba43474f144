import { diffract, mie, polarizability, scatter, solarCell, thunderstorm, transient } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { meshOf } from "../support/meshes.mjs";

const ball = (radius, material = 1.5, more = {}) => ({ particles: [{ shape: "sphere", radius, material, ...more }] });
const film = (thickness, more = {}) => ({ layers: [{ thickness, material: 1.38, ...more }], below: 1.5 });
const green = { wavelengths: [550] };
const loose = { ...green, tolerance: 0.1 };
const pulse = { source: { kind: "plane-wave", band: [400, 900] }, steps: 1 };
const cell = (thickness) => ({ layers: [{ thickness, material: "aSi" }], absorber: 0, tolerance: 0.1 });
const grating = (period, width) => ({ ...film(50, { inclusions: [{ shape: "ridge", width, material: 1 }] }), period });
const triangle = (side) => ({
  shape: "polygon",
  material: 1.5,
  vertices: [
    [0, 0],
    [side, 0],
    [0, side],
  ],
});
const storm = (metres, altitude = 10 * metres) => ({
  halfWidth: [50 * metres, 50 * metres],
  height: 100 * metres,
  conductivity: { kind: "exponential", sigma0: 5e-14, scaleHeight: 6 * metres },
  generators: [{ position: [0, 0, altitude], current: 1, radius: 3 * metres }],
  times: [1],
  tolerance: 0.1,
});
const slips = ({ warnings }) => warnings.filter((text) => /µm|\bkm\b/.test(text));

test.each([
  ["a radius in µm", scatter, { ...ball(0.04), ...loose }, /particles\[0\].radius is 0.04 nm.*0.04 µm, pass 40\./],
  ["a microsphere in µm", mie, { ...ball(0.5), ...green }, /radius is 0.5 nm, the size of a molecule.*pass 500/],
  ["a wavelength in µm", mie, { ...ball(40), wavelengths: [0.52] }, /wavelengths has 0.52 nm.*0.52 µm, pass 520/],
  ["the mid infrared in µm", mie, { ...ball(400), wavelengths: [10.6] }, /pass 10600, or \{ values: \[10.6\]/],
  ["aluminium, whose data reach X-rays", mie, { ...ball(40, "Al"), wavelengths: [0.52] }, /pass 520/],
  ["everything in µm", mie, { ...ball(0.04), wavelengths: [0.52] }, /pass 520.*Check the sizes/],
  ["a shell in µm", mie, { ...ball(40, 1.5, { coatings: [{ thickness: 0.02, material: 2 }] }), ...green }, /coatings/],
  ["a wire in µm", mie, { particles: [{ shape: "circle", radius: 0.1, material: 2 }], ...green }, /pass 100\./],
  ["an outline in µm", scatter, { particles: [triangle(0.2)], ...loose }, /vertices span 0.2 nm/],
  ["a static particle in µm", polarizability, { ...ball(0.02), ...loose }, /pass 20\./],
  ["a film in µm", diffract, { ...film(0.1), ...green }, /layers\[0\].thickness is 0.1 nm.*pass 100\./],
  ["a film's wavelength in µm", diffract, { ...film(100), wavelengths: [0.55] }, /pass 550/],
  ["a wafer in µm", diffract, { ...film(525, { coherent: false }), ...green }, /not coherent.*pass 525000/],
  ["a period in µm", diffract, { ...grating(0.5, 0.25), ...loose }, /period has 0.5 nm.*1 more size looks/],
  ["an absorber in µm", solarCell, { ...cell(0.25), wavelengths: { from: 400, to: 700 } }, /pass 250\./],
  ["a pulse's particle in µm", transient, { ...ball(0.05), ...pulse, cellSize: 0.025 }, /pass 50\./],
  ["a storm in km", thunderstorm, storm(1), /height is only 100 m.*100 km, pass 100000/],
  ["a generator's height in km", thunderstorm, storm(1000, 10), /generators\[0\].position.*pass 10000/],
])("%s gets one warning", async (_, solver, problem, message) => {
  expect(slips(await solver(problem))).toEqual([expect.stringMatching(message)]);
});

test("a mesh in µm that is read as nm gets one too", async () => {
  const mesh = await meshOf({ kind: "hexahedron", count: 8, map: (point) => point.map((x) => 0.25 * x) });
  const result = await polarizability({ mesh, regions: { default: 2 }, ...loose });
  expect(slips(result)).toEqual([expect.stringMatching(/mesh is 0.5 nm across.*unit: "um"/)]);
});

test("a wavelength in metres is named as such", async () => {
  const { warnings } = await diffract({ ...film(100), wavelengths: [5.5e-7] });
  expect(warnings).toEqual([expect.stringMatching(/if this is 5.5e-7 m, pass 550,/)]);
});

const mirror = { layers: [{ thickness: 0.2, material: { n: 0.92, k: 0.006 } }], below: { n: 0.999, k: 0.002 } };

test.each([
  ["graphene", diffract, { ...film(0.335), ...green }],
  ["a layer of no thickness", diffract, { ...film(0), ...green }],
  ["a graphene coat", mie, { ...ball(40, 1.5, { coatings: [{ thickness: 0.34, material: 2.6 }] }), ...green }],
  ["a raindrop", mie, { ...ball(1e6, 1.33), ...green }],
  ["a quantum dot", mie, { ...ball(1.5, 2.5), ...green }],
  ["a pane", diffract, { ...film(1e6, { coherent: false }), ...green }],
  ["a mirror for the extreme ultraviolet", diffract, { ...mirror, wavelengths: [13.5] }],
  ["a short wavelength whose unit is named", mie, { ...ball(4), wavelengths: { values: [5], unit: "nm" } }],
  ["microwaves", mie, { ...ball(5e6), wavelengths: { values: [0.01], unit: "THz" } }],
  ["natural units", transient, { ...ball(0.5), units: "natural", wavelengths: [2], steps: 1, cellSize: 0.25 }],
  ["a storm in metres", thunderstorm, storm(1000)],
])("%s gets none", async (_, solver, problem) => {
  expect(slips(await solver(problem))).toEqual([]);
});

test("a problem that a slip makes too large is refused with the slip", async () => {
  const refusal = await rejection(scatter({ ...ball(40), wavelengths: [0.52] }));
  expect(refusal).toMatch(/TOO_LARGE.*Note that wavelengths has 0.52 nm/);
  const band = { ...ball(400), source: { kind: "plane-wave", band: [0.4, 0.9] } };
  expect(await rejection(transient(band))).toMatch(/TOO_LARGE.*source.band has 0.4 nm/);
});

describe("wavelengths in other units", () => {
  const inElectronvolts = { from: 2, to: 2.5, count: 2, unit: "eV" };
  const inNanometres = [1239.8419843320025 / 2, 1239.8419843320025 / 2.5];
  const numbers = ({ stats: _, ...result }) => result;

  test.each([
    ["mie", mie, ball(40, "Au")],
    ["scatter", scatter, { ...ball(40, "Au"), tolerance: 0.1 }],
    ["polarizability", polarizability, { ...ball(10, "Au"), tolerance: 0.1 }],
    ["diffract", diffract, film(100)],
    ["solarCell", solarCell, cell(200)],
    ["transient", transient, { ...ball(50), cellSize: 25, steps: 20 }],
  ])("give %s the result of the same ones in nm", async (_, solver, problem) => {
    const [given, plain] = await Promise.all(
      [inElectronvolts, inNanometres].map((wavelengths) => solver({ ...problem, wavelengths })),
    );
    expect(numbers(given)).toEqual(numbers(plain));
  });

  test("may be a solar cell's band", async () => {
    const [given, plain] = await Promise.all(
      [
        { from: 0.7, to: 0.4, unit: "um" },
        { from: 400, to: 700 },
      ].map((wavelengths) => solarCell({ ...cell(200), wavelengths })),
    );
    expect(given.jsc).toBe(plain.jsc);
  });

  test("are suggested where a bare number may be an energy, and refused in natural units", async () => {
    expect(await rejection(mie({ ...ball(40, "Au"), wavelengths: [2.4] }))).toMatch(/values: \[2.4\], unit: "eV"/);
    const natural = { ...ball(1), units: "natural", wavelengths: inElectronvolts };
    expect(await rejection(transient(natural))).toMatch(/wavelengths.unit is given, but.*natural/);
  });
});
