import { diffract, solarCell } from "oseen";
import { expect, test } from "vitest";
import { commandFolder } from "../support/command.mjs";

const lastRow = (text) => text.trim().split("\n").at(-1).split(",").map(Number);

test("diffract reads its materials from files, and writes its orders and what each part absorbs", async () => {
  const { run, read, write } = commandFolder();
  write("glass.txt", "400 1.5 0\n600 1.5 0\n");
  write("film.txt", "400 2 0.5\n600 2 0.5\n");
  const stack = (glass, film) => ({
    above: glass,
    period: 500,
    layers: [{ thickness: 30, material: glass, inclusions: [{ shape: "ridge", width: 200, material: film }] }],
    tolerance: 1e-2,
    below: film,
    wavelengths: [450, 500],
  });
  const { reflectance, transmittance, absorptance, orders } = await diffract(stack(1.5, { n: 2, k: 0.5 }));
  const files = ["glass", "film"].map((name) => ({ file: `${name}.txt`, unit: "nm" }));
  const { status, stdout } = run({ solver: "diffract", ...stack(...files) }, "--out", ".");
  expect(status).toBe(0);
  const row = [500, reflectance[1], transmittance[1], absorptance[1][0]];
  expect(stdout).toMatch(
    new RegExp(
      `500 +${row
        .slice(1)
        .map((value) => value.toFixed(5))
        .join(" +")}`,
    ),
  );
  expect(lastRow(read("spectrum.csv")).slice(0, 4)).toEqual(row);
  expect(lastRow(read("absorption.csv"))).toEqual([500, absorptance[1][0], absorptance[1][0]]);
  const { order, reflected, transmitted, ...powers } = orders[1].at(-1);
  const amplitudes = [reflected, transmitted]
    .flatMap(({ s, p }) => [...s, ...p])
    .map((part) => expect.closeTo(part, 12));
  expect(lastRow(read("orders.csv"))).toEqual([500, ...order, powers.reflectance, powers.transmittance, ...amplitudes]);
  expect(read("spectrum.svg")).toMatch(/^<svg .*Fraction of the incident power.*>absorptance</s);
});

test("solarCell prints its figures, and draws its spectrum and its curve", async () => {
  const { run, read } = commandFolder();
  const problem = { layers: [{ thickness: 200, material: "aSi" }], absorber: 0, wavelengths: { from: 400, to: 700 } };
  const { jsc, voc, efficiency } = await solarCell(problem);
  const { status, stdout } = run({ solver: "solarCell", ...problem }, "--out", ".");
  expect(status).toBe(0);
  expect(stdout).toMatch(new RegExp(`Short-circuit current \\(mA/cm²\\) +${jsc.toFixed(3)}\n`));
  expect(lastRow(read("curve.csv"))).toEqual([voc, expect.closeTo(0, 9)]);
  expect(read("curve.svg")).toContain(`cell, ${(100 * efficiency).toFixed(2)} % efficient`);
  expect(read("spectrum.svg")).not.toContain("NaN");
});

test("diffract writes a row for each angle, with its phases and its field", async () => {
  const { run, read } = commandFolder();
  const problem = { below: "Si", layers: [], wavelengths: [600], light: { theta: [50, 70] }, probes: [[0, 0, -10]] };
  const { psi, delta, fieldMagnitude } = await diffract(problem);
  expect(run({ solver: "diffract", ...problem }, "--out", ".").status).toBe(0);
  expect(lastRow(read("phase.csv")).toSpliced(2, 9)).toEqual([70, 600, psi[1], delta[1]]);
  expect(lastRow(read("field.csv")).at(-1)).toBe(fieldMagnitude[1][0]);
  expect(read("ellipsometry.svg")).toContain("Angle of incidence");
});

test("solarCell prints each junction of a tandem, and writes the generation rates", async () => {
  const { run, read } = commandFolder();
  const layers = [100, 300].map((thickness) => ({ thickness, material: "aSi" }));
  const problem = {
    layers,
    junctions: [{ absorber: 0 }, { absorber: 1 }],
    generation: 5,
    wavelengths: { from: 400, to: 700 },
  };
  const { jsc, junctions, absorbers } = await solarCell(problem);
  const { stdout } = run({ solver: "solarCell", ...problem }, "--out", ".");
  expect(stdout).toMatch(new RegExp([jsc, ...junctions.map((it) => it.jsc)].map((it) => it.toFixed(3)).join(" +")));
  expect(lastRow(read("generation.csv")).slice(1)).toEqual([300, absorbers[1].generation.rate[4]]);
  expect(read("generation.svg")).toMatch(/>layers\[0\]<.*>layers\[1\]</s);
});
