import { readFileSync } from "node:fs";
import { transient } from "oseen";
import { plotPulseSpectra, plotSnapshots, plotSpectrum, plotTraces } from "oseen/plot";
import Papa from "papaparse";
import { beforeAll, describe, expect, test } from "vitest";
import { commandFolder } from "../support/command.mjs";
import { failure } from "../support/failure.mjs";

const problem = {
  particles: [{ shape: "box", size: [100, 100, 100], material: { n: 1.5, k: 0.05 } }],
  source: { kind: "plane-wave", polarization: [0, 1, 0], band: [450, 900] },
  cellSize: 25,
  decay: 1e-4,
  probes: [[0, 0, 10]],
  wavelengths: [500, 600, 700],
};
const snapshots = { times: [9, 10], count: [5, 4] };

const rowsOf = (text) => Papa.parse(text.trim(), { header: true, dynamicTyping: true }).data;
const textsOf = (svg) => [...svg.querySelectorAll("text")].map((text) => text.textContent);
const writtenBy = ({ stdout }) => [...stdout.matchAll(/^out[/\\](.*)$/gm)].map(([, name]) => name);

let expected;
beforeAll(async () => {
  expected = await transient({ ...problem, snapshots });
});

describe("oseen run", () => {
  test("prints the spectrum and the fit, and its files hold the library's numbers", () => {
    const { run, read } = commandFolder();
    const outcome = run({ solver: "transient", ...problem, snapshots }, "--out", "out");
    expect(outcome).toMatchObject({ status: 0, stderr: "" });
    expect(outcome.stdout).toMatch(/Peak extinction: [\d.]+ nm² at 500 nm\nPeak \|E\| at \(0, 0, 10\) nm: /);
    expect(outcome.stdout).toMatch(
      /Fit of eps for particles\[0\]\.material from 450 to 900 nm: within [\d.]+ %, and its/,
    );
    expect(writtenBy(outcome).slice(-2)).toEqual(["spectrum.svg", "report.html"]);

    expect(rowsOf(read("out/spectrum.csv")).map((row) => row["absorption (nm^2)"])).toEqual(expected.absorption);
    const traces = rowsOf(read("out/traces.csv"));
    expect(traces.map((row) => row["time (fs)"])).toEqual([...expected.times]);
    expect(traces[200]).toMatchObject({ energy: expected.energy[200], "Ey at probes[0]": expected.field[0][601] });

    // The second time, at the third x and the second z.
    const { axes, times, field } = expected.snapshots;
    const value = field[1][3 * (2 * 4 + 1) + 1];
    const row = { "time (fs)": times[1], "x (nm)": axes[0][2], "z (nm)": axes[1][1], Ey: value };
    expect(rowsOf(read("out/snapshots.csv"))[20 + 2 * 4 + 1]).toMatchObject(row);
    const { files } = JSON.parse(read("out/snapshots.vtk.series"));
    expect(files.map(({ time }) => time)).toEqual(times);
    const [header, vectors] = read(`out/${files[1].name}`).split("VECTORS E double\n");
    expect(header).toContain("DIMENSIONS 5 1 4");
    expect(vectors.split("\n")[1 * 5 + 2].split(" ")[1] / value).toBeCloseTo(1, 6);
  });

  test("--out draws snapshots that were not asked for, and they leave no trace in the result", () => {
    const { run, read } = commandFolder();
    // The run ends among the snapshots.
    const steps = Math.round(9.5 / expected.stats.timeStep);
    const outcome = run({ solver: "transient", ...problem, wavelengths: undefined, steps }, "--out", "out");
    expect(outcome).toMatchObject({ status: 0, stderr: "" });
    expect(outcome.stdout).toMatch(/time +energy +\|E\| at probes\[0\][\s\S]*Showing \d+ of \d+ times/);
    expect(writtenBy(outcome)).toEqual(expect.arrayContaining(["snapshot-0.vtk", "snapshots.svg", "traces.svg"]));
    expect(JSON.parse(read("out/result.json"))).not.toHaveProperty("snapshots");
  });

  test("snapshots that could not be written are refused before the run", () => {
    const large = { solver: "transient", ...problem, snapshots: { times: 1000 } };
    expect(commandFolder().run(large)).toMatchObject({ status: 2, stderr: expect.stringMatching(/TOO_LARGE.*Lower/) });
  });
});

test("the example's second harmonic stands far above the spectrum on both sides of it", async () => {
  const text = readFileSync(new URL("../../examples/second-harmonic.json", import.meta.url), "utf8");
  const { solver: _, description: __, ...example } = JSON.parse(text);
  const run = await transient({ ...example, cellSize: 25, probes: [], wavelengths: [340, 400, 520, 800] });
  const [shorter, harmonic, longer] = run.spectra.radiated;
  expect(harmonic / Math.max(shorter, longer)).toBeGreaterThan(1e4);
  const svg = plotPulseSpectra(run);
  expect(textsOf(svg)).toEqual(expect.arrayContaining(["radiated", "incident", "1", "1e-12"]));
  expect(svg.outerHTML).not.toMatch(/NaN|Infinity/);
});

describe("oseen/plot", () => {
  test("draws the component that carries the field, or the one that is asked for", () => {
    const component = (svg) => textsOf(svg).filter((text) => /^E[xyz]$/.test(text));
    expect(component(plotTraces(expected))).toEqual(["Ey"]);
    expect(component(plotSnapshots(expected))).toEqual(["Ey"]);
    expect(component(plotSnapshots(expected, { component: "Ez" }))).toEqual(["Ez"]);
  });

  test.each([plotTraces, plotSnapshots, plotSpectrum, plotPulseSpectra])("%# names no natural unit", (plot) => {
    const mentionsUnit = (run) => textsOf(plot(run)).some((text) => /\b(nm|fs)\b/.test(text));
    expect([expected, { ...expected, units: "natural" }].map(mentionsUnit)).toEqual([true, false]);
    expect(plot(expected, { title: "<b>R&D</b>" }).outerHTML).toContain("&lt;b&gt;R&amp;D");
  });

  test("a long trace is thinned, but keeps a spike of one step", () => {
    const times = Float64Array.from({ length: 50_000 }, (_, i) => i);
    const field = [new Float64Array(3 * times.length).with(3 * 12_345, 1)];
    const line = plotTraces({ ...expected, times, energy: times, field }).querySelector('[aria-label="line"] path');
    const heights = line.getAttribute("d").match(/(?<=,)[\d.]+/g);
    expect(heights.length).toBeLessThan(1500);
    expect(new Set(heights).size).toBe(2);
  });

  test("says how to get what a run lacks", () => {
    const { snapshots: _, spectra: __, ...bare } = expected;
    expect(failure(() => plotSnapshots(bare))).toMatch(/INVALID_INPUT.*snapshots: \{\}/);
    expect(failure(() => plotPulseSpectra(bare))).toMatch(/INVALID_INPUT.*wavelengths/);
    expect(failure(() => plotTraces({}))).toMatch(/INVALID_INPUT.*run\.times/);
  });
});
