import { mie, readMesh } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { scatterInVolume as scatter } from "../support/routes.mjs";
import { sphere } from "../support/spectra.mjs";

const distance = (a, b) => Math.hypot(...Array.from(a, (value, i) => value - b[i]));

test.each(["engineering", "physics"])("a plane holds the series' field, inside and out: %s", async (convention) => {
  const problem = sphere(30, "Au", { wavelengths: [450, 530], convention }, [8, 1.5]);
  const range = [
    [-90, 70],
    [-45, 55],
  ];
  const [plane] = (await scatter({ ...problem, planes: [{ normal: "y", offset: 7, range, count: [9, 6] }] })).planes;
  const probes = plane.axes[0].flatMap((x) => plane.axes[1].map((z) => [x, 7, z]));
  const exact = await mie({ ...problem, probes });
  expect(plane.wavelengths).toEqual([530]);
  for (const [i, field] of exact.field[1].entries()) {
    expect(distance(plane.field[0].subarray(6 * i, 6 * i + 6), field.flat())).toBeLessThan(0.02);
    expect(plane.magnitude[0][i]).toBeCloseTo(exact.fieldMagnitude[1][i], 1);
  }
});

test("the pattern is the series' field far away, and adds up to the scattering", async () => {
  const [problem, far, k] = [sphere(90, 2.5), 1e8, (2 * Math.PI) / 500];
  const theta = Array.from({ length: 90 }, (_, i) => 2 * i + 1);
  const { pattern, scattering } = await scatter({ ...problem, pattern: { theta, phi: [0, 90] } });
  const step = Math.PI / 90;
  const rings = theta.map((angle, i) => {
    const mean = (pattern.intensity[0][2 * i] + pattern.intensity[0][2 * i + 1]) / 2;
    return 2 * Math.PI * Math.sin((angle * Math.PI) / 180) * step * mean;
  });
  expect(rings.reduce((a, b) => a + b) / scattering[0]).toBeCloseTo(1, 3);

  // Toward θ = 61° and φ = 90° the field is along x, which is -φ. The distance is a whole number of wavelengths.
  const [y, z] = [Math.sin, Math.cos].map((part) => far * part((61 * Math.PI) / 180));
  const [re, im] = (await mie({ ...problem, probes: [[0, y, z]] })).field[0][0][0];
  const exact = [0, 0, -far * (re - Math.cos(k * z)), -far * (im + Math.sin(k * z))];
  expect(distance(pattern.amplitude[0].subarray(4 * 61, 4 * 62), exact) / Math.hypot(...exact)).toBeLessThan(1e-3);
});

const SCALENE = `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n3 1 "chip"\n$EndPhysicalNames
$Nodes\n4\n1 -60 -40 -30\n2 90 -25 -45\n3 -10 85 -20\n4 15 0 100\n$EndNodes
$Elements\n1\n1 4 2 1 1 1 2 3 4\n$EndElements\n`;
const WITHOUT_SYMMETRY = {
  "a scalene tetrahedron": {
    mesh: await readMesh(SCALENE, { unit: "nm" }),
    regions: { chip: { n: 1.6, k: 0.2 } },
    method: { order: 6 },
  },
  "an ellipsoid beside a magnetic sphere": {
    particles: [
      { shape: "ellipsoid", semiAxes: [50, 30, 40], rotation: [20, 40, 70], material: { n: 2, k: 0.3 } },
      { shape: "sphere", radius: 35, center: [70, 90, -60], material: { eps: [3, 0.5], mu: [2, 0.2] } },
    ],
  },
};

/** The unit vectors r, θ and φ. */
function frame([theta, phi]) {
  const [[st, ct], [sp, cp]] = [theta, phi].map((angle) => [Math.sin, Math.cos].map((f) => f((angle * Math.PI) / 180)));
  return [
    [st * cp, st * sp, ct],
    [ct * cp, ct * sp, -st],
    [-sp, cp, 0],
  ];
}

test.each(Object.keys(WITHOUT_SYMMETRY))("the optical theorem and reciprocity hold for %s", async (name) => {
  const opposite = ([theta, phi]) => [180 - theta, phi + 180];
  /** Lit toward `from` with the polarisation θ or φ. The amplitudes are those ahead and toward `to`. */
  const solve = async (from, polarisation, to) => {
    const light = { direction: frame(from)[0], polarization: frame(from)[1 + polarisation] };
    const pattern = { theta: [from[0], to[0]], phi: [from[1], to[1]] };
    const got = await scatter({ ...WITHOUT_SYMMETRY[name], light, pattern, wavelengths: [450], tolerance: 2e-2 });
    const [amplitude] = got.pattern.amplitude;
    const ahead = -2 * 450 * amplitude[2 * polarisation + 1];
    expect(Math.abs(ahead / got.extinction[0] - 1)).toBeLessThan(2e-3);
    return amplitude.subarray(12);
  };
  const [a, b] = [
    [35, 20],
    [110, 75],
  ];
  // From θ to φ, and back from φ to θ. In the opposite direction θ is the same vector, and φ its negative.
  const there = (await solve(a, 0, b)).subarray(2);
  const back = (await solve(opposite(b), 1, opposite(a))).subarray(0, 2).map((value) => -value);
  expect(distance(there, back) / Math.hypot(...there)).toBeLessThan(2e-3);
});

test.each([
  [{ planes: [{ normal: "x", count: [2000, 2000] }] }, /TOO_LARGE.*planes/],
  [{ planes: [{ normal: "w" }] }, /INVALID_INPUT.*planes\[0\].normal/],
])("a bad view is refused: %#", async (rest, message) => {
  expect(await rejection(scatter(sphere(20, 2, rest)))).toMatch(message);
});
