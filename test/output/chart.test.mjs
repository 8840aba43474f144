import { plotDiffraction, plotSpectrum } from "oseen/plot";
import { expect, test } from "vitest";

/** The length of each series' bars, over the distance between the two points of the first series. */
function barsOf(svg) {
  const series = [...svg.querySelectorAll("[aria-description='error bars']")].map((group) =>
    [...group.querySelectorAll("line")].map((line) => ["y1", "y2"].map((end) => Number(line.getAttribute(end)))),
  );
  const [first, second] = series[0].map(([low, high]) => (low + high) / 2);
  return series.map((bars) => bars.map(([low, high]) => Number(((low - high) / (first - second)).toFixed(6))));
}

test("a cross section's bar is relative, down to a hundredth of the extinction", () => {
  const spectrum = { wavelengths: [600, 500], extinction: [200, 100], scattering: [150, 100], absorption: [50, 0] };
  expect(barsOf(plotSpectrum({ ...spectrum, errorEstimate: [0.1, 0.2] }))).toEqual([
    [0.4, 0.4],
    [0.4, 0.3],
    [0.004, 0.1],
  ]);
});

test("a fraction's bar is absolute", () => {
  const powers = { wavelengths: [500, 600], reflectance: [0.2, 0.7], transmittance: [0.8, 0.3], absorptance: [[], []] };
  expect(barsOf(plotDiffraction({ ...powers, errorEstimate: [0.05, 0.1] }))).toEqual(Array(3).fill([0.2, 0.4]));
});

test("a very long spectrum is drawn with few points, and keeps a peak of one sample", () => {
  const wavelengths = Array.from({ length: 100_000 }, (_, i) => 400 + i / 1000);
  const values = wavelengths.map((_, i) => (i === 54_321 ? 900 : 1));
  const svg = plotSpectrum({ wavelengths, extinction: values, scattering: values, absorption: values });
  expect(svg.outerHTML.length).toBeLessThan(200_000);
  expect([...svg.querySelectorAll("text")].map((text) => text.textContent)).toContain("900");
});
