import { plotPattern, plotPlane, plotSpectrum } from "oseen/plot";
import { expect, test } from "vitest";
import { vtkPlane } from "../../dist/solvers/scatter/tables.js";
import { failure } from "../support/failure.mjs";

const textsOf = (svg) => [...svg.querySelectorAll("text")].map((text) => text.textContent);
const range = (count, step) => Array.from({ length: count }, (_, i) => i * step);
const spectrum = { wavelengths: [400, 500], dimension: 3, absorption: [1, 1], scattering: [1, 2], extinction: [2, 3] };

function withPattern(theta, phi, value) {
  const values = Float64Array.from(theta.flatMap((polar) => phi.map((around) => value(polar, around))));
  return { ...spectrum, pattern: { theta, phi, intensity: [values.map(() => 0), values] } };
}

/** The points of each curve in pixels from the middle, rightward and upward. */
const curvesOf = (svg) =>
  [...svg.querySelectorAll('g[stroke-width="2"] path')].map((path) =>
    [...path.getAttribute("d").matchAll(/([\d.]+),([\d.]+)/g)].map(([, x, y]) => [x - 280, 280 - y]),
  );
const farthest = (points) => points.toSorted((a, b) => Math.hypot(...b) - Math.hypot(...a))[0];

/** The field is (1, 2j, x + jz) times `scale`. */
function planeOf(scale = () => 1) {
  const axes = [range(3, 10), range(2, 5)];
  const vectors = axes[0].flatMap((x) => axes[1].map((z) => [1, 0, 0, 2, x, z].map((part) => part * scale(x, z))));
  const [field, magnitude] = [vectors.flat(), vectors.map((vector) => Math.hypot(...vector))].map((values) => [
    Float64Array.from(values),
  ]);
  return { normal: "y", offset: 7, axes, wavelengths: [500], field, magnitude };
}

test("a pattern in theta has the z axis upward, and the opposite half plane on the left", () => {
  const lobe = (theta, phi) => (phi === 180 ? Math.exp(-(((theta - 30) / 10) ** 2)) : 0.1);
  const svg = plotPattern(withPattern(range(19, 10), [0, 90, 180], lobe));
  expect(textsOf(svg)).toEqual(expect.arrayContaining(["At 500 nm", "φ = 0°", "φ = 90°"]));
  const [x, y] = farthest(curvesOf(svg).flat());
  expect((Math.atan2(x, y) * 180) / Math.PI).toBeCloseTo(-30, 1);
});

test("a pattern in phi runs counterclockwise from the right, and may vanish", () => {
  const result = withPattern([90], range(37, 10), (_, phi) => 1 + Math.cos(((phi - 120) * Math.PI) / 180));
  const [x, y] = farthest(curvesOf(plotPattern(result)).flat());
  expect((Math.atan2(y, x) * 180) / Math.PI).toBeCloseTo(120, 1);
  expect(plotPattern(result, { wavelength: 410 }).outerHTML).toMatch(/^(?!.*NaN).*At 400 nm/s);
});

test("a few directions are dots, not a curve", () => {
  const svg = plotPattern(withPattern([90], [0, 90, 180], () => 1));
  expect([curvesOf(svg).length, svg.querySelectorAll("circle").length]).toEqual([0, 3]);
});

test("a map names its plane, its axes and its strongest component, whatever the range of the field", () => {
  const svg = plotPlane({ ...spectrum, planes: [planeOf()] }, { title: "<i>", part: "both" });
  expect(textsOf(svg)).toEqual(expect.arrayContaining(["<i>, at 500 nm, y = 7 nm", "x (nm)", "z (nm)", "Re Ez"]));
  expect(svg.querySelector("i")).toBeNull();
  for (const scale of [() => 0, (x) => (x > 10 ? 1e9 : 0), (x, z) => 1e-3 ** (x + z)]) {
    expect(plotPlane({ ...spectrum, planes: [planeOf(scale)] }).outerHTML).not.toMatch(/NaN|Infinity/);
  }
});

test("a plane lies in its place in a VTK file, with x fastest", () => {
  const text = vtkPlane(planeOf(), 0, "E");
  expect(text).toContain("DIMENSIONS 3 1 2\nX_COORDINATES 3 double\n0 10 20\nY_COORDINATES 1 double\n7\n");
  expect(text).toContain("VECTORS E_real double\n1 0 0\n1 0 10\n1 0 20\n1 0 0\n");
  expect(text).toContain("VECTORS E_imag double\n0 2 0\n0 2 0\n0 2 0\n0 2 5\n");
});

test("decay rates and widths have their own labels", () => {
  const decayRate = { total: [3, 4], radiative: [1, 1], nonradiative: [2, 3] };
  expect(textsOf(plotSpectrum({ wavelengths: [400, 500], decayRate }))).toEqual(
    expect.arrayContaining(["Relative decay rate", "total rate", "radiative rate", "nonradiative rate"]),
  );
  expect(textsOf(plotSpectrum({ ...spectrum, dimension: 2 }))).toContain("Cross section per length (nm)");
});

test("a view that was not asked for is refused with the remedy", () => {
  expect(failure(() => plotPattern(spectrum))).toMatch(/no pattern.*pattern: \{\}/);
  expect(failure(() => plotPlane({ ...spectrum, planes: [planeOf()] }, { plane: 1 }))).toMatch(/no planes\[1\]/);
});
