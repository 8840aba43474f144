import { DOMParser, parseHTML } from "linkedom";
import { plotDiffraction, plotDiodeCurve, plotSearch, plotSolarCell, plotSpectrum } from "oseen/plot";
import { expect, test } from "vitest";
import { failure } from "../support/failure.mjs";

const spectrumAt = (wavelengths) => ({
  wavelengths,
  absorption: wavelengths.map((w) => w),
  scattering: wavelengths.map((w) => 2 * w),
  extinction: wavelengths.map((w) => 3 * w),
});
const textsOf = (svg) => [...svg.querySelectorAll("text")].map((text) => text.textContent);

test("is a standalone SVG with labelled axes and a legend", () => {
  const svg = plotSpectrum(spectrumAt([400, 500]));
  expect(svg.outerHTML).toMatch(/^<svg [^>]*xmlns="http:\/\/www\.w3\.org\/2000\/svg"/);
  expect(textsOf(svg)).toEqual(
    expect.arrayContaining(["Vacuum wavelength (nm)", "Cross section (nm²)", "extinction", "scattering", "absorption"]),
  );
});

test("does not depend on the order of the wavelengths", () => {
  const draw = (wavelengths) => plotSpectrum(spectrumAt(wavelengths)).outerHTML;
  expect(draw([500, 700, 400])).toBe(draw([400, 500, 700]));
});

test("shows a single wavelength as three markers above its own tick", () => {
  const svg = plotSpectrum(spectrumAt([532.5]));
  expect(svg.querySelectorAll('[aria-label="dot"] > *')).toHaveLength(3);
  expect(textsOf(svg)).toContain("532.5");
  expect(svg.outerHTML).not.toContain("NaN");
});

test("draws in the document that it is given", () => {
  const { document } = parseHTML("<html>");
  expect(plotSpectrum(spectrumAt([400]), { document }).ownerDocument).toBe(document);
});

test("a title stays text", () => {
  const { outerHTML } = plotSpectrum(spectrumAt([400, 500]), { title: "<b>R&D</b>\u0001" });
  const parsed = new DOMParser().parseFromString(outerHTML, "image/svg+xml");
  expect(parsed.querySelector("b")).toBeNull();
  expect(outerHTML).toContain("&lt;b&gt;R&amp;D&lt;/b&gt; <");
});

test("says what is wrong with its arguments", () => {
  expect(failure(() => plotSpectrum(spectrumAt([400]), { document: {} }))).toMatch(/no document/);
  expect(failure(() => plotSpectrum({ ...spectrumAt([400]), absorption: [1, 2] }))).toMatch(
    /spectrum must have one value of each cross section per wavelength/,
  );
});

test.each([
  [plotDiffraction, /result\.reflectance is missing/],
  [plotSolarCell, /cell\.reflectance is missing/],
  [plotDiodeCurve, /cell\.reflectance is missing/],
  [plotSearch, /result\.history is missing/],
])("plot %# refuses the result of another solver", (plot, message) => {
  expect(failure(() => plot(spectrumAt([400, 500])))).toMatch(message);
});
