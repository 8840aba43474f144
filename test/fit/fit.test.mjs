// Fits to made-up spectra with seeded noise.
// biome-ignore-all lint/suspicious/noFocusedTests: `fit` is the solver, and no focused test
import { diffract, fit, mie } from "oseen";
import { plotFit } from "oseen/plot";
import { expect, test } from "vitest";
import { parseData, unwrap, withFiles } from "../../dist/jobs/problem-file.js";
import { solvers } from "../../dist/solvers/list.js";
import { examples } from "../support/examples.mjs";
import { rejection } from "../support/failure.mjs";
import { noiseFrom } from "../support/noise.mjs";

const stack = (thickness, material, more) => ({
  layers: [{ thickness, material }],
  below: "Si",
  light: { theta: 70 },
  ...more,
});
const film = (more) => ({ solver: "diffract", ...stack(100, 1.5), ...more });
const thickness = { min: 10, max: 500, sets: "layers.0.thickness" };
const parameters = { thickness, index: { min: 1.3, max: 2.5, sets: "layers.0.material" } };
const { wavelengths, psi, delta, reflectance } = await diffract(
  stack(212, 1.97, { wavelengths: { from: 400, to: 800, count: 21 } }),
);

function ellipsometry(noisy = noiseFrom(1)) {
  return { wavelengths, psi: noisy(psi, 0.1), delta: noisy(delta, 0.4).map((value) => (value + 360) % 360) };
}

/** How many uncertainties each number is off. */
const scores = (result, truth) =>
  Object.entries(truth).map(
    ([name, value]) => (result.parameters[name].value - value) / result.parameters[name].uncertainty,
  );
const expectRecovered = (result, truth) => {
  expect(result).toMatchObject({ converged: true, warnings: [] });
  for (const score of scores(result, truth)) expect(Math.abs(score)).toBeLessThan(3);
};

test("a film's thickness and index are found from a far start, and each angle's noise too", async () => {
  const result = await fit({ base: film(), data: ellipsometry(), parameters });
  expectRecovered(result, { thickness: 212, index: 1.97 });
  expect(result.parameters.thickness.uncertainty).toBeLessThan(0.3);
  expect(result.curves.delta.errors[0] / result.curves.psi.errors[0]).toBeGreaterThan(2.5);
});

test("over many spectra the answers scatter as the uncertainties and the correlation say", async () => {
  const [all, noisy] = [[], noiseFrom(1)];
  while (all.length < 50) {
    const result = await fit({ base: film(stack(210, 2)), data: ellipsometry(noisy), parameters, samples: 0 });
    all.push([...scores(result, { thickness: 212, index: 1.97 }), result.correlations.thickness.index]);
  }
  const mean = (of) => all.reduce((sum, row) => sum + of(row), 0) / all.length;
  const [first, second] = [0, 1].map((i) => Math.sqrt(mean((row) => row[i] ** 2)));
  for (const spread of [first, second]) expect(Math.abs(spread - 1)).toBeLessThan(0.3);
  expect(mean(([a, b]) => a * b) / first / second).toBeCloseTo(
    mean((row) => row[2]),
    1,
  );
});

test("a colloid's size comes with its scale and its sloping baseline", async () => {
  const colloid = (radius) => ({ particles: [{ shape: "sphere", radius, material: "Au" }], medium: 1.33 });
  const truth = await mie({ ...colloid(34), wavelengths: { from: 450, to: 750, count: 61 } });
  const clean = truth.extinction.map((value, i) => 4e-5 * value + 0.03 - 1e-4 * (truth.wavelengths[i] - 600));
  const result = await fit({
    base: { solver: "mie", ...colloid(20) },
    data: { wavelengths: truth.wavelengths, absorbance: noiseFrom(2)(clean, 0.004), errors: { absorbance: 0.004 } },
    parameters: { radius: { min: 5, max: 80, sets: "particles.0.radius" } },
    scale: true,
    baseline: "linear",
    samples: 10,
  });
  expectRecovered(result, { radius: 34, scale: 4e-5, baseline: 0.03, "baseline slope": -1e-4 });
  expect(Math.abs(result.reducedChiSquared - 1)).toBeLessThan(0.5);
});

test("the example of rods finds their length and its spread", { tags: "slow" }, async () => {
  expectRecovered(await fit(unwrap(examples["fit-gold-rods"]).problem), { length: 56, spread: 4, baseline: 0.02 });
});

test("rows at several angles, a band and bins", async () => {
  const scan = await diffract(
    stack(212, 1.97, { light: { theta: [60, 75] }, wavelengths: { from: 800, to: 400, count: 101 } }),
  );
  const data = { wavelengths: scan.wavelengths, theta: scan.theta, psi: noiseFrom(3)(scan.psi, 0.3) };
  const result = await fit({
    base: film({ ...stack(200, 2), wavelengths: [600, 796] }),
    data,
    parameters,
    bin: 2,
    samples: 0,
  });
  expectRecovered(result, { thickness: 212, index: 1.97 });
  expect([result.wavelengths.length, result.wavelengths[0], result.theta.at(-1)]).toEqual([50, 602, 75]);
});

const reflected = { wavelengths, reflectance: noiseFrom(4)(reflectance, 0.003) };
const quickly = (problem) => fit({ data: reflected, samples: 0, ...problem });

test.each([
  ["noisy", reflected],
  ["exact", { wavelengths, reflectance }],
])("%s data that cannot fix a number say so", async (_, data) => {
  const halves = film({ layers: [100, 100].map((thickness) => ({ thickness, material: 1.97 })) });
  const tied = await quickly({
    data,
    base: halves,
    parameters: { top: thickness, bottom: { ...thickness, sets: "layers.1.thickness" } },
  });
  expect(tied).toMatchObject({ converged: false, parameters: { top: { uncertainty: null } } });
  expect(tied.warnings[0]).toMatch(/^The data cannot fix top and bottom apart/);
  expect(tied.parameters.top.value + tied.parameters.bottom.value).toBeCloseTo(212, 0);

  const buried = film({
    layers: [
      { thickness: 210, material: 1.97 },
      { thickness: 100, material: "Si" },
    ],
  });
  const idle = await quickly({
    data,
    base: buried,
    parameters: { thickness, wafer: { ...thickness, sets: "layers.1.thickness" } },
  });
  expect(idle.warnings).toEqual([expect.stringMatching(/^The data cannot fix wafer: /)]);
  expect(idle.parameters.thickness.uncertainty).toBeLessThan(0.5);
});

test("a second answer, a bound and a wrong model each get a warning", async () => {
  const single = { wavelengths: [wavelengths[9]], psi: [psi[9]], delta: [delta[9]], errors: { psi: 0.05, delta: 0.1 } };
  const periodic = await fit({ base: film(stack(100, 1.97)), data: single, parameters: { thickness } });
  expect(periodic.warnings).toEqual([expect.stringContaining("cannot tell this fit from another")]);
  const { warnings } = await quickly({
    base: film(stack(200, 1.97)),
    parameters: { thickness: { ...thickness, max: 205 } },
  });
  expect(warnings.join()).toMatch(/does not describe the data.*ends at a bound, with thickness = 205/);
});

const sphere = { solver: "mie", particles: [{ shape: "sphere", radius: 20, material: "Au" }] };
test.each([
  [{ base: film({ light: {} }), data: ellipsometry() }, "no angle of incidence"],
  [{ data: ellipsometry(), scale: true }, "ψ and Δ are ratios"],
  [{ base: film({ wavelengths: [1000, 1200] }) }, "data has no row there: it spans 400 to 800 nm"],
  [{ data: { wavelengths: [500], reflectance: [0.2] } }, "cannot fix 2 numbers"],
  [{ data: { wavelengths, reflectance: [0.2] } }, "data.reflectance has 1 items, but wavelengths has 21"],
  [{ base: film({ below: "Unobtainium" }) }, "base: below"],
  [{ parameters: { t: { ...thickness, sets: "layers.3.thickness" } } }, "Go on with an index from 0 to 0"],
  [
    {
      base: sphere,
      data: { wavelengths, absorbance: reflectance },
      parameters: { r: { ...thickness, sets: "particles.0.radius" } },
    },
    "Give base a cuvette, or set scale: true",
  ],
])("bad input %# is refused", async (change, message) => {
  expect(await rejection(quickly({ base: film(), parameters, ...change }))).toContain(message);
});

test("an abort ends it, and is not taken for a design that fails", async () => {
  const stop = new AbortController();
  const onProgress = ({ stage }) => stage === "model 5" && stop.abort(new Error("enough"));
  await expect(fit({ base: film(), data: reflected, parameters }, { signal: stop.signal, onProgress })).rejects.toThrow(
    "enough",
  );
});

test("a problem file names its data, and gets tables and a figure in which names stay text", async () => {
  const csv = [
    "nm;%R",
    ...wavelengths.map((nm, i) => `${nm};${100 * reflected.reflectance[i]}`.replace(".", ",")),
  ].join("\r\n");
  const problem = {
    solver: "fit",
    base: film(stack(200, 1.97)),
    data: { file: "r.csv" },
    parameters: { "=<b>": thickness },
    samples: 0,
  };
  const open = (label) => ({ bytes: new TextEncoder().encode(csv), label });
  const file = await withFiles(unwrap(parseData(JSON.stringify(problem), "JSON")), open);
  const solution = await solvers.fit.solve(file.problem, {});
  expectRecovered(solution.result, { "=<b>": 212 });
  expect(solution.summary()).toMatch(/=<b> +21[12]\.\d+ +± 0\.\d+/);
  const files = Object.fromEntries(solution.files().map(({ name, text }) => [name, text()]));
  expect(files["parameters.csv"].split("\n")[1]).toMatch(/^"'=<b>",21/);
  expect(files["fit.csv"]).toMatch(/^wavelength \(nm\),reflectance data,reflectance fit,reflectance residual/);
  expect(JSON.parse(files["best.json"]).layers[0].thickness).toBe(solution.result.parameters["=<b>"].value);
  expect((await solution.figures()).map(({ name }) => name)).toEqual(["fit.svg", "geometry.svg"]);
  expect(solvers.fit.sweepTable(solution.result).main).toBe("fitted =<b>");
  expect(plotFit(solution.result).outerHTML.match(/<circle/g).length).toBeGreaterThanOrEqual(2 * wavelengths.length);
});
