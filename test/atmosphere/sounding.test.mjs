import { readSounding, thunderstorm } from "oseen";
import { expect, test } from "vitest";
import { commandFolder } from "../support/command.mjs";

const rounded = ({ heights, values }) => [heights, values.map((value) => Number(value.toPrecision(12)))];

test.each([
  "height (km), sigma (fS/m)\n0.5, 20\n10, 150\n30, 9000\n",
  "\ufeffAltitude [m];Conductivity [S/m]\r\n30000;9E-12\r\n10000;1,5E-13\r\n5000;\r\n500;2E-14",
  "# launch 7\n# z\tsigma\n# km\t10^-14 S/m\n0.5\t2\n10\t15\n20\tNaN\n30\t900\n",
  "# Launched 3 km east, with a probe of 1 fS/m\nheight (m),sigma (S/m)\n500,2e-14\n10000,1.5e-13\n30000,9e-12",
  "# Station at 120 m above sea level\n0.5,2e-14\n10,1.5e-13\n30,9e-12",
  "z (km),cond (10⁻¹⁴ S/m)\n0.5,2\n10,15\n30,900",
  "alt_km,cond_pS_m\n0.5,0.02\n10,0.15\n30,9",
  "z (km),cond (10^-14 ohm^-1 m^-1)\n0.5,2\n10,15\n30,900",
  "z (km),cond (mho/cm)\n0.5,2e-16\n10,1.5e-15\n30,9e-14",
  "0.5 2e-14\n10 1.5e-13\n10 1.5e-13\n30 9e-12",
  '"z_m","sigma (pS m-1)"\n500,0.02\n10000,0.15\n30000,9',
])("the sounding %j reads the same", (text) => {
  expect(rounded(readSounding(text))).toEqual([
    [500, 1e4, 3e4],
    [2e-14, 1.5e-13, 9e-12],
  ]);
});

test.each([
  ["0 1e-14 2e-14\n1 1e-14 2e-14", {}, /Line 1 has more than two columns/],
  ["0 1e-14\n1 -1e-14", {}, /Line 2 has a conductivity of -1e-14/],
  ["z (km), s\n0, 1e-14\n1, 2e-14", { unit: "m" }, /heights in km, but unit is "m"/],
  ["Altitude (ft),sigma\n0,1e-14\n900,2e-14", {}, /must be in m or km/],
  ["z (km),sigma (units)\n0,5\n9,20", {}, /which no air has/],
  ['z (m),sigma\n0,1e-14\n"10,000",2e-13', {}, /comma may mark thousands/],
  ["no numbers", {}, /at least two heights/],
])("%j is refused", (text, options, message) => {
  expect(() => readSounding(text, options)).toThrow(message);
});

test("a long sounding in a problem file is thinned and continued, and gives the storm of its law", async () => {
  const rows = Array.from({ length: 3000 }, (_, i) => 300 + 10 * i).map((z) => `${z},${5e-14 * Math.exp(z / 6000)}`);
  const storm = { halfWidth: [5e4, 5e4], sides: "open", height: 1e5, times: [300], probes: [[0, 0, 0]] };
  const generators = [{ position: [0, 0, 1e4], current: 1, radius: 2000 }];
  const { run, read, write } = commandFolder();
  write("sounding.csv", `height (m),sigma (S/m)\n${rows.join("\n")}`);
  const conductivity = { file: "sounding.csv", scaleHeight: 6000 };
  expect(run({ solver: "thunderstorm", ...storm, generators, conductivity }, "--out", "o")).toMatchObject({
    status: 0,
  });
  const exact = await thunderstorm({
    ...storm,
    generators,
    conductivity: { kind: "exponential", sigma0: 5e-14, scaleHeight: 6000 },
  });
  expect(JSON.parse(read("o/result.json")).field[0][0][2] / exact.field[0][0][2]).toBeCloseTo(1, 3);
});
