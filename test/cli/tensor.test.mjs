import { expect, test } from "vitest";
import { commandFolder } from "../support/command.mjs";

test("polarizability prints the diagonal, and writes the tensor, its plots and their report", () => {
  const { run, read } = commandFolder();
  const particles = [{ shape: "sphere", radius: 10, material: { eps: [-3, 1] } }];
  const { status, stdout } = run({ solver: "polarizability", particles, wavelengths: [500] }, "--out", "o");
  expect(status).toBe(0);
  expect(stdout).toMatch(/Re xx +Im xx +Re yy/);
  const [names, values] = read("o/tensor.csv")
    .split("\n")
    .map((line) => line.split(","));
  // 4πr³ (ε − 1) / (ε + 2), with ε = −3 − j.
  const over = (name) => values[names.indexOf(`${name} (nm^3)`)] / (4000 * Math.PI);
  expect(["Re zz", "Im zz", "Re xy"].map(over)).toEqual([2.5, -1.5, 0].map((value) => expect.closeTo(value, 2)));
  for (const part of ["real", "imaginary"]) {
    for (const name of [`tensor-${part}.svg`, "report.html"]) expect(read(`o/${name}`)).toContain(`${part} part (nm³)`);
  }
});
