import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { check } from "../../dist/check.js";
import { materialSchema } from "../../dist/materials/schema.js";
import { listWavelengths, wavelengthsSchema } from "../../dist/materials/wavelengths.js";
import { failure } from "../support/failure.mjs";

const list = (wavelengths) => listWavelengths(check(wavelengthsSchema, wavelengths, ["wavelengths"]));

test("lists keep their order, and ranges are evenly spaced", () => {
  expect(list(Float64Array.of(600, 400))).toEqual([600, 400]);
  expect(list({ from: 700, to: 300, count: 5 })).toEqual([700, 600, 500, 400, 300]);
  expect(list({ from: 500, to: 500, count: 1 })).toEqual([500]);
});

test("other units are converted, and a range is even in its own unit", () => {
  expect(list({ values: Float64Array.of(1.55, 0.6328), unit: "µm" })).toEqual([1550, 632.8]);
  expect(list({ values: [5.2e-7], unit: "m" })).toEqual([520]);
  expect(list({ values: [1], unit: "THz" })).toEqual([299792.458]);
  expect(list({ values: [20000], unit: "1/cm" })).toEqual([500]);
  const energies = list({ from: 1, to: 3, count: 3, unit: "eV" });
  expect(energies).toEqual([1239.842, 619.921, 413.281].map((nm) => expect.closeTo(nm, 3)));
});

test("a range has exactly the ends that were asked for", () => {
  const end = fc.double({ min: 1e-3, max: 1e6, noNaN: true });
  const exactEnds = fc.property(end, end, fc.integer({ min: 2, max: 300 }), (from, to, count) => {
    const wavelengths = list({ from, to, count });
    expect([wavelengths[0], wavelengths.at(-1), wavelengths.length]).toEqual([from, to, count]);
  });
  fc.assert(exactEnds, { seed: 3 });
});

test.each([
  ["a bare number", 500, /as a list such as \[500\]/],
  ["an empty list", [], /has 0 items, but must have at least 1/],
  ["NaN in a typed array", Float64Array.of(500, Number.NaN), /wavelengths\[1\] is NaN/],
  ["zero", [0], /wavelengths\[0\] is 0, but must be greater than 0/],
  ["one sample of a range", { from: 300, to: 700, count: 1 }, /count is 1.*both its ends/],
  ["a step", { from: 300, to: 700, step: 4 }, /unknown key "step".*from, to, count and unit/],
  ["values without a unit", { values: [2] }, /unit is missing.*"eV"/],
  ["an unknown unit", { values: [2], unit: "ev" }, /unit is "ev".*Did you mean "eV"/],
  ["an energy too small to convert", { values: [1e-320], unit: "eV" }, /has 1e-320 eV, which is no wavelength/],
  ["a huge list with a unit", { values: new Array(4e9), unit: "eV" }, /values has 4000000000 items/],
  ["a huge count", { from: 300, to: 700, count: 1e12 }, /at most 100000/],
  ["a huge list", new Array(4e9), /has 4000000000 items, but at most 100000/],
])("%s is refused", (_, wavelengths, message) => {
  expect(failure(() => list(wavelengths))).toMatch(message);
});

test("materials and wavelengths convert to JSON Schema", () => {
  const schema = z.object({ material: materialSchema, wavelengths: wavelengthsSchema });
  // The generator of the reference names these schemas in zod's global registry, which turns them into references.
  const { material, wavelengths } = z.toJSONSchema(schema, { io: "input", metadata: z.registry() }).properties;
  expect(material.anyOf).toContainEqual(expect.objectContaining({ enum: expect.arrayContaining(["Au", "pec"]) }));
  expect(wavelengths.anyOf.map(({ type }) => type)).toEqual(["array", "object", "object"]);
});
