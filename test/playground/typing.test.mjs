import { describe, expect, test } from "vitest";
import { readMaterialText } from "../../dist/playground/form/material-text.js";
import { anything, numbers } from "../../dist/playground/form/text.js";
import { rangeEnd, wavelengthList, wavelengthsAs } from "../../dist/playground/form/wavelengths.js";

const material = { read: readMaterialText };

/** The value of a text, which must raise no question. */
function meaningOf(notation, text) {
  const { value, answers } = notation.read(text);
  expect(answers, text).toBeUndefined();
  return value;
}

/** What each answer to the question about a text gives. Until one is chosen, the value must be that text. */
function answersTo(notation, text) {
  const { value, answers } = notation.read(text);
  expect([value].flat()).toEqual([text]);
  return answers.map((answer) => meaningOf(notation, answer.text));
}

describe("one number", () => {
  test.each([
    ["1,33", 1.33],
    ["0,550", 0.55],
    ["−2,5e-3", -0.0025],
    ["1550,125", 1550.125],
    ["1,550.5", 1550.5],
    ["1.550,5", 1550.5],
    ["1 550", 1550],
    ["1,000,000", 1e6],
  ])("%s is %d, and the field says so", (text, value) => {
    expect(anything.read(text)).toEqual({ value, understood: String(value) });
  });

  test("1.550 needs no remark, and 1,550 is asked about", () => {
    expect(anything.read("1.550")).toEqual({ value: 1.55 });
    expect(answersTo(anything, "1,550")).toEqual([1.55, 1550]);
  });

  test.each(["1,2,3", "2, 5", "4,", "1e999", "layers.0.thickness"])("%s stays text", (text) => {
    expect(meaningOf(anything, text)).toBe(text);
  });
});

describe("a list", () => {
  test.each([
    ["632, 8", [632, 8]],
    ["400 500 600", [400, 500, 600]],
    ["400,500,600", [400, 500, 600]],
    ["0.5,0.7", [0.5, 0.7]],
    ["[632,8]", [632, 8]],
    ["632,8; 700,5", [632.8, 700.5]],
    ["1,05", [1.05]],
    ["100 000", [1e5]],
    ["500, abc", [500, "abc"]],
  ])("%s is %j", (text, value) => expect(meaningOf(numbers(), text)).toEqual(value));

  test.each([
    ["632,8", [[632.8], [632, 8]]],
    ["1,550", [[1.55], [1550], [1, 550]]],
    ["1 550", [[1, 550], [1550]]],
    ["1,000", [[1], [1000]]],
    ["400,500", [[400.5], [400, 500]]],
    [
      "532, 632,8",
      [
        [532, 632.8],
        [532, 632, 8],
      ],
    ],
    ["632,8,1064", [[632, 8, 1064]]],
    ["1,05,2", [[1, 5, 2]]],
  ])("%s is asked about", (text, values) => expect(answersTo(numbers(), text)).toEqual(values));

  test.each([
    [3, "0,5,1", [0, 5, 1]],
    [3, "0,5 0 1,5", [0.5, 0, 1.5]],
    [3, "-22,5, 0, 0", [-22.5, 0, 0]],
    [2, "300,300", [300, 300]],
  ])("of %d numbers reads %s as %j", (length, text, value) => expect(meaningOf(numbers(length), text)).toEqual(value));

  test("says what it made of commas without spaces", () => {
    expect(numbers().read("400,500,600").understood).toBe("3 numbers: 400, 500, 600");
    expect(numbers().read("400, 500, 600").understood).toBeUndefined();
  });
});

describe("a material", () => {
  test.each([
    "{n:2,k:0.5}",
    "{ n: 2, k: 0.5 }",
    '{"n":2,"k":0.5}',
    "{n:2,k:0,5}",
    "{n=2; k=0,5}",
    "n = 2, k = 0.5",
    "n:2 k:0.5",
  ])("%s has n and k", (text) => expect(meaningOf(material, text)).toEqual({ n: 2, k: 0.5 }));

  test.each([
    ["{eps:[-11,1]}", { eps: [-11, 1] }],
    ["-11.7+1.2i", { eps: [-11.7, 1.2] }],
    ["{model:drude,plasmaEnergy:9,damping:0,07}", { model: "drude", plasmaEnergy: 9, damping: 0.07 }],
    ['{file:"c:1,5.csv"}', { file: "c:1,5.csv" }],
    ["n = {", "n = {"],
    ["Au", "Au"],
  ])("%s is %j", (text, value) => expect(meaningOf(material, text)).toEqual(value));

  test.each([
    ["2+0.5i", [{ n: 2, k: 0.5 }, { eps: [2, 0.5] }]],
    ["2 - j0,5", [{ n: 2, k: 0.5 }, { eps: [2, 0.5] }]],
    ["{n:1,333}", [{ n: 1.333 }, { n: 1333 }]],
  ])("%s is asked about", (text, values) => expect(answersTo(material, text)).toEqual(values));
});

describe("wavelengths", () => {
  test.each([
    ["1.55 µm", { values: [1.55], unit: "µm" }],
    ["1.55μm", { values: [1.55], unit: "µm" }],
    ["1.3, 1.55 um", { values: [1.3, 1.55], unit: "µm" }],
    ["2 ev, 3 eV", { values: [2, 3], unit: "eV" }],
    ["1,5;2 THz", { values: [1.5, 2], unit: "THz" }],
    ["1000 1/cm", { values: [1000], unit: "1/cm" }],
    ["1001/cm", { values: [1001], unit: "1/cm" }],
    ["632.8nm", [632.8]],
    ["500 nm, 1.55 µm", [500, 1550]],
    ["2 meV", [2, "meV"]],
    ["two 2 eV", ["two 2 eV"]],
  ])("%s is %j, which is written so that it reads the same", (text, value) => {
    expect(meaningOf(wavelengthList, text)).toEqual(value);
    expect(meaningOf(wavelengthList, wavelengthList.write(value))).toEqual(value);
  });

  test("keep their unit through a question, and are shown in nm", () => {
    expect(answersTo(wavelengthList, "1,55 µm")).toEqual([
      { values: [1.55], unit: "µm" },
      { values: [1, 55], unit: "µm" },
    ]);
    expect(wavelengthList.read("2 eV").understood).toBe("619.921 nm");
  });

  test("at the end of a range take the range's unit", () => {
    expect(rangeEnd({}).read("1,55 µm")).toEqual({ value: 1550, understood: "1550 nm" });
    expect(meaningOf(rangeEnd({ unit: "eV" }), "620 nm")).toBeCloseTo(1.99975, 5);
    expect(meaningOf(rangeEnd({ unit: "µm" }), "2 eV")).toBeCloseTo(0.619921, 6);
    expect(answersTo(rangeEnd({}), "1,550 µm")).toEqual([1550, 1.55e6]);
  });

  test("keep their unit in another form", () => {
    const range = wavelengthsAs(["from", "to", "count", "unit"], { values: [1, 2, 3], unit: "eV" });
    expect(range).toEqual({ from: 1, to: 3, count: 3, unit: "eV" });
    expect(wavelengthsAs([], range)).toEqual({ values: [1, 3], unit: "eV" });
    expect(wavelengthsAs(["from", "to", "unit"], [400, 500, 700])).toEqual({ from: 400, to: 700 });
  });
});
