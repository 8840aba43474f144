import { diffract, mie, polarizability, readMaterial, scatter, solarCell, transient } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { meshOf } from "../support/meshes.mjs";

const [clear, measured] = [1.335, { n: 1.335, k: 2e-9 }];
const gold = { particles: [{ shape: "sphere", radius: 30, material: "Au" }], wavelengths: [520], tolerance: 0.1 };
const wire = { ...gold, particles: [{ shape: "circle", radius: 30, material: "Au" }] };
const film = { layers: [{ thickness: 100, material: "aSi" }], wavelengths: [500, 600] };
const pulse = { particles: [{ shape: "sphere", radius: 50, material: 2 }], cellSize: 25, steps: 20 };
const numbers = ({ stats: _, warnings: __, ...result }) => result;
const notes = ({ warnings }) => warnings.filter((text) => text.includes("trace of loss"));

const spheres = (host) => ({
  period: [300, 300],
  layers: [{ thickness: 100, material: host, inclusions: gold.particles }],
  wavelengths: [520],
  tolerance: 0.1,
  method: { route: "array" },
});

/** A core in a shell of the medium. */
async function meshed(kind, count, medium) {
  const groups = (centre) => [Math.max(...centre.map(Math.abs)) < 0.5 ? 1 : 2];
  const mesh = await meshOf({ kind, count, divisions: 4, groups, map: (point) => point.map((x) => 40 * x) });
  return scatter({ mesh, regions: { 1: 2, 2: medium }, medium, wavelengths: [520], tolerance: 0.1 });
}

test.each([
  ["mie", (medium) => mie({ ...gold, medium })],
  ["scatter", (medium) => scatter({ ...gold, medium })],
  ["scatter for a wire", (medium) => scatter({ ...wire, medium })],
  ["scatter for a mesh", (medium) => meshed("hexahedron", 8, medium)],
  ["scatter for a flat mesh", (medium) => meshed("triangle", 3, medium)],
  ["polarizability", (medium) => polarizability({ ...gold, medium })],
  ["diffract", (above) => diffract({ ...film, above })],
  ["diffract with the same medium around spheres", (above) => diffract({ ...spheres(above), above })],
  ["solarCell", (above) => solarCell({ ...film, above, absorber: 0 })],
  ["transient", (medium) => transient({ ...pulse, source: { kind: "plane-wave", band: [400, 900] }, medium })],
])("%s leaves out a medium's trace of loss, and says so once", async (_, solve) => {
  const [lossy, plain] = await Promise.all([measured, clear].map(solve));
  expect(numbers(lossy)).toEqual(numbers(plain));
  expect(notes(lossy)).toEqual([expect.stringMatching(/^(medium|above) has a trace of loss, with k up to 2e-9/)]);
  expect(notes(plain)).toEqual([]);
});

test("a thick layer of that medium still absorbs, by Beer's law", async () => {
  const water = { n: 1.32, k: 1e-4 };
  const layers = [{ thickness: 1e6, material: water, coherent: false }];
  const { transmittance } = await diffract({ above: water, layers, below: 1.32, wavelengths: [1550] });
  expect(transmittance[0]).toBeCloseTo(Math.exp((-4 * Math.PI * 1e-4 * 1e6) / 1550), 6);
});

test("more than a trace is refused", async () => {
  expect(await rejection(mie({ ...gold, medium: { n: 1.33, k: 0.01 } }))).toMatch(/INVALID_INPUT.*medium absorbs/);
});

test("what was assumed in reading a material is a warning, once for all the layers that name it", async () => {
  const material = { ...readMaterial("nm,n,k\n400,1.5,0\n800,1.4,0\n"), notes: ["It was assumed."] };
  const layers = [2, material, material].map((it) => ({ thickness: 50, material: it }));
  expect((await diffract({ layers, wavelengths: [500] })).warnings).toEqual(["layers[1].material: It was assumed."]);
});
