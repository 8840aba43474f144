import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { diffract, solarCell } from "oseen";
import { plotDiffraction, plotEllipsometry, plotLayerPlane, plotPhase } from "oseen/plot";
import { expect, onTestFinished, test } from "vitest";
import { examples } from "../support/examples.mjs";
import { layer } from "../support/stacks.mjs";

const problemOf = ({ solver, description, ...problem }) => problem;

/** The rows of a script's table, each with its value, its power and its phase. */
function rowsOf(name) {
  const cwd = mkdtempSync(join(tmpdir(), "oseen-example-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const script = fileURLToPath(new URL(`../../examples/${name}.mjs`, import.meta.url));
  const table = execFileSync(process.execPath, [script], {
    cwd,
    encoding: "utf8",
    env: { ...process.env, FORCE_COLOR: "0" },
  });
  expect(readFileSync(join(cwd, `${name}.svg`), "utf8")).toMatch(/^<svg .*>unwrapped<.*>wrapped</s);
  return table
    .split("\n")
    .slice(3, -2)
    .map((line) => line.split("│").slice(2, 5).map(Number));
}

/** From one row to the next, in degrees. */
const stepsOf = (rows) => rows.slice(1).map((row, i) => ((row[2] - rows[i][2] + 540) % 360) - 180);

test("the pillars of the library span a whole turn", { tags: "slow" }, () => {
  expect(stepsOf(rowsOf("pillar-library")).reduce((sum, step) => sum + step)).toBeLessThan(-360);
});

test("the fins turn the phase by twice their angle", { tags: "slow" }, () => {
  const rows = rowsOf("geometric-phase");
  expect(Math.min(...rows.map((row) => row[1]))).toBeGreaterThan(0.9);
  for (const step of stepsOf(rows)) expect(Math.abs(step + 20)).toBeLessThan(2);
});

test("the metal absorber takes nearly all at its resonance", { tags: "slow" }, async () => {
  const { absorptance } = await diffract(problemOf(examples["metal-absorber"]));
  expect(Math.max(...absorptance.map((layers) => layers.reduce((sum, it) => sum + it)))).toBeGreaterThan(0.95);
});

test("the tandem's currents match", async () => {
  const { junctions } = await solarCell(problemOf(examples["tandem-cell"]));
  expect(junctions.map(({ jsc }) => jsc.toFixed(1))).toEqual(["19.1", "19.1"]);
});

test("plots name what varies, and refuse what a result lacks", async () => {
  const film = { below: "Si", layers: [layer(100, 1.5)], wavelengths: [500, 600] };
  const [map, scan, dull] = await Promise.all([
    diffract({ ...film, light: { theta: [60, 70] } }),
    diffract({ ...film, wavelengths: [500], light: { theta: [60, 70] } }),
    diffract({ ...film, light: { polarization: "unpolarized" }, planes: [{ normal: "y", count: [4, 4] }] }),
  ]);
  expect(plotDiffraction(map).outerHTML).toMatch(/Angle of incidence.*>transmittance</s);
  expect(plotDiffraction(scan).outerHTML).not.toContain("wavelength");
  expect(plotEllipsometry(map).outerHTML).toContain("Vacuum wavelength (nm), at angle of incidence 60°");
  expect(plotLayerPlane(dull).outerHTML).not.toContain("NaN");
  expect(() => plotLayerPlane(dull, { part: "real" })).toThrow(/has no phase/);
  expect(() => plotLayerPlane(map)).toThrow(/no planes\[0\]/);
  expect(() => plotPhase(dull)).toThrow(/no amplitudes/);
  expect(() => plotPhase([scan, scan])).toThrow(/options.across/);
});
