import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { configure, mie, readMaterial, sweep, transient } from "oseen";
import Papa from "papaparse";
import { describe, expect, onTestFinished, test } from "vitest";
import { commandFolder, main } from "../support/command.mjs";
import { examples } from "../support/examples.mjs";
import { rejection } from "../support/failure.mjs";
import { coating, search, sphere } from "../support/sweeps.mjs";

const RADIUS = "particles.0.radius";
const film = (n) => `nm,n,k\n400,${n},0.1\n800,${n},0.2\n`;
const rowsOf = (csv) => Papa.parse(csv.trimEnd(), { header: true }).data;

describe("the values", () => {
  test.each([
    [{ from: -0.3, to: 0.25, step: 0.1 }, [-0.3, -0.2, -0.1, 0, 0.1, 0.2]],
    [{ from: 0.3, to: 0, step: 0.1 }, [0.3, 0.2, 0.1, 0]],
    [{ from: 1, to: 2, count: 3 }, [1, 1.5, 2]],
    [{ from: 0.01, to: 10, count: 4, scale: "log" }, [0.01, 0.1, 1, 10]],
  ])("of the range %j", async (range, expected) => {
    const problem = { ...coating, vary: { "light.theta": range } };
    const { points } = await sweep(problem);
    expect(points.map(({ values }) => values["light.theta"])).toEqual(expected);
  });

  test("may go together, fill every item of a list, and lie inside one another", async () => {
    const ball = { shape: "sphere", radius: 1, material: "Ag" };
    const vary = {
      "particles.*.radius": [20, 30],
      "particles[0]": { values: [ball, { ...ball, material: readMaterial(film(2)) }], labels: ["silver", "film"] },
      "wavelengths.1": { from: 600, to: 700, count: 2, with: "particles.*.radius" },
    };
    const { points } = await sweep({ ...sphere, vary });
    expect(points).toHaveLength(4);
    expect(points[2].values).toEqual({ "particles.*.radius": 30, "wavelengths.1": 700, "particles[0]": "silver" });
    const direct = await mie({ particles: [{ ...ball, radius: 30 }], wavelengths: [500, 700] });
    expect(points[2].result.extinction).toEqual(direct.extinction);
  });

  const loop = [];
  loop.push(loop);
  test.each([
    [undefined, /vary is missing/],
    [{}, /vary is empty/],
    [{ [RADIUS]: 20 }, /Give a list such as/],
    [{ [RADIUS]: [] }, /has 0 items/],
    [{ "particles.0.raduis": [1, 2] }, /No point .* unknown key "raduis". Did you mean "radius"/],
    [{ "particle.0.radius": [1] }, /leads nowhere: particle is not written in the problem/],
    [{ "particles.1.radius": [1] }, /leads nowhere: particles is a list. Go on with an index from 0 to 0/],
    [{ "particles.0.material.n": [1] }, /particles.0.material is "Au", which has no parts/],
    [{ [RADIUS]: [1], "particles[0].radius": [2] }, /is the same path as/],
    [{ [RADIUS]: { from: 1, to: 2 } }, /either count or step/],
    [{ [RADIUS]: { from: 0, to: 2, count: 3, scale: "log" } }, /greater than 0/],
    [{ [RADIUS]: { values: [1, 2], labels: ["a"] } }, /2 values but 1 labels/],
    [{ [RADIUS]: [1, 2], medium: { values: [1], with: RADIUS } }, /has 1 values, but goes with/],
    [{ [RADIUS]: [1], medium: { values: [1], with: "particles.0.radus" } }, /Did you mean "particles.0.radius"/],
    [{ "wavelengths.0": [0.5, 0.6] }, /MATERIAL_RANGE.*pass 500/],
    [{ medium: [() => 1] }, /is a function, but a sweep takes plain data/],
    [{ medium: loop }, /nested without end/],
  ])("refusal %# comes before any solve, and leaves no folder", async (vary, message) => {
    const out = commandFolder().at("o");
    expect(await rejection(sweep({ ...sphere, vary }, { out }))).toMatch(message);
    expect(existsSync(out)).toBe(false);
  });

  test("a misspelt path into the base of a search is refused too", async () => {
    const problem = { ...search, vary: { "base.bellow": ["Si"] } };
    expect(await rejection(sweep(problem))).toMatch(/base: .*Did you mean "below"/);
  });
});

describe("the folder", () => {
  test("knows a point by its content alone", async () => {
    const { at, stored } = commandFolder();
    const out = at("o");
    const attempted = async (problem) => (await sweep(problem, { out })).counts.attempted;
    const particle = { shape: "sphere", radius: 40, material: readMaterial(film(2)) };
    expect(await attempted({ ...sphere, particles: [particle], vary: { [RADIUS]: [20, 30, 20] } })).toBe(2);

    const reversed = (object) => Object.fromEntries(Object.entries(object).reverse());
    const same = reversed({ ...sphere, description: "again", particles: [reversed(particle)] });
    expect(await attempted({ ...same, vary: { "particles[0].radius": { from: 30, to: 20, step: 10 } } })).toBe(0);
    expect(
      await attempted({ ...same, vary: { "particles.0.material": [readMaterial(film(2.5))], [RADIUS]: [20] } }),
    ).toBe(1);
    expect(stored("o")).toHaveLength(3);
  });

  test("of version 1 is still read", async () => {
    const { at, write } = commandFolder();
    const name = "42f9dedfa4a1ec4e08d05fb5847ef528.json";
    write(`o/points/${name}`, readFileSync(new URL("point-version-1.txt", import.meta.url)));
    const { points, counts } = await sweep({ ...sphere, vary: { [RADIUS]: [20] } }, { out: at("o") });
    expect(counts.attempted).toBe(0);
    const direct = await mie({ particles: [{ ...sphere.particles[0], radius: 20 }], wavelengths: sphere.wavelengths });
    expect(points[0].result.extinction[1]).toBeCloseTo(direct.extinction[1], 6);
  });

  test("keeps a failure of the input, and tries again after one of the machine, or when asked", async () => {
    const out = commandFolder().at("o");
    const problem = { ...sphere, vary: { [RADIUS]: [20, -1, 1e9] } };
    const first = await sweep(problem, { out });
    expect(first.points.map(({ error }) => error?.code)).toEqual([undefined, "INVALID_INPUT", "TOO_LARGE"]);
    expect((await sweep(problem, { out })).counts).toMatchObject({ attempted: 1, failed: 2 });
    expect((await sweep(problem, { out, retry: true })).counts).toMatchObject({ attempted: 2, failed: 2 });
  });

  test("keeps what was done before an abort", async () => {
    const { at, stored } = commandFolder();
    const controller = new AbortController();
    const onProgress = ({ done }) => done === 3 && controller.abort("enough");
    const problem = { ...sphere, vary: { [RADIUS]: { from: 1, to: 50, step: 1 } } };
    await expect(sweep(problem, { out: at("o"), signal: controller.signal, onProgress })).rejects.toBe("enough");
    const kept = stored("o").length;
    expect(kept).toBeGreaterThanOrEqual(3);
    expect(kept).toBeLessThan(50);
    expect((await sweep(problem, { out: at("o") })).counts.attempted).toBe(50 - kept);
  });

  test("is asked for when the results would not fit in memory", async () => {
    onTestFinished(() => configure({ memoryLimit: undefined }));
    configure({ memoryLimit: 1e7 });
    const problem = { ...sphere, vary: { [RADIUS]: { from: 1, to: 50, count: 1e5 } } };
    expect(await rejection(sweep(problem))).toMatch(/TOO_LARGE.*100000 points need .* Give controls\.out/);
  });
});

describe("every solver", () => {
  const pulse = {
    particles: [{ shape: "box", size: [60, 60, 60], material: 1.5 }],
    source: { kind: "plane-wave", band: [400, 900] },
    cellSize: 20,
    probes: [[0, 0, 0]],
  };
  const { description: _, clouds, lightning, breakdownField, ...storm } = examples.thunderstorm;
  const cell = { ...coating, solver: "solarCell", layers: [{ thickness: 90, material: "aSi" }], absorber: 0 };
  const front = { ...search, objective: ["reflectance.0", "reflectance.1"] };
  const wire = { ...sphere, solver: "scatter", particles: [{ shape: "circle", radius: 20, material: "Au" }] };
  test.each([
    ["extinction (nm)", { ...wire, tolerance: 0.01 }, RADIUS, 25],
    ["Im xx (nm^3)", { ...sphere, solver: "polarizability", tolerance: 0.05 }, "medium", 1.33],
    ["absorptance in layers[0]", coating, "below", "Ag"],
    ["jsc (mA/cm^2)", { ...cell, wavelengths: { from: 400, to: 700 } }, "layers.0.thickness", 200],
    ["Re G", { ...examples["periodic-green"], map: { samples: 4 } }, "k", 3],
    ["Ex at probes[0]", { solver: "transient", ...pulse, steps: 20 }, "particles.0.material", 2],
    ["Ez (V/m)", { ...storm, tolerance: 0.1, times: [1] }, "generators.0.current", 2],
    ["best thickness", search, "base.below", "GaAs"],
    ["best objective 2", front, "seed", 2],
  ])("has its table, with %s, and its plot", async (heading, problem, path, value) => {
    const { at, merged, read } = commandFolder();
    const { points } = await sweep({ ...problem, vary: { [path]: [value] } }, { out: at("o") });
    expect(points[0].error).toBeUndefined();
    const [json, csv, svg] = merged("o");
    expect(json).not.toContain('"seconds"');
    expect(rowsOf(csv).at(-1)).toMatchObject({ [path]: String(value), [heading]: expect.stringMatching(/^-?\d/) });
    expect(svg).toMatch(/<circle|<path/);
    expect(svg).not.toMatch(/NaN|no result/);
    expect(JSON.parse(read("o/sweep.json"))).toMatchObject({ version: 1, solver: problem.solver });
    if (problem.solver !== "transient") return;
    const direct = await transient({ ...pulse, steps: 20, particles: [{ ...pulse.particles[0], material: 2 }] });
    expect(points[0].result.energy).toEqual(direct.energy);
  });
});

describe("oseen sweep", () => {
  test("writes JSON, a tidy table and a plot, in which labels and folder names stay text", async () => {
    const { oseen, write, merged } = commandFolder();
    const labels = ["=1+1", '=A1\n"B", $HOME', "@x <b>&", "-2"];
    write("job/a film.csv", film(2));
    const vary = {
      "particles.0.material": [{ file: "a film.csv" }, "Ag"],
      [RADIUS]: { values: [20, 30, 40, -1], labels },
    };
    const out = "=my 'out' $HOME %j";
    const { status, stdout, stderr } = await oseen("sweep", write("job/p.json", { ...sphere, vary }), "--out", out);
    expect(status).toBe(1);
    expect(stdout).toMatch(/peak extinction.*8 points: 8 run now/s);
    expect(stderr).toMatch(/2 of 8 points failed/);

    const [json, csv, svg] = merged(out);
    const { points } = JSON.parse(json);
    expect(points[1].values).toEqual({ "particles.0.material": { file: "a film.csv" }, [RADIUS]: labels[1] });
    const particles = [{ shape: "sphere", radius: 30, material: readMaterial(film(2)) }];
    const { extinction } = await mie({ particles, wavelengths: sphere.wavelengths });
    expect(points[1].result.extinction).toEqual(extinction);
    const rows = rowsOf(csv);
    expect(rows).toHaveLength(2 * (3 * 2 + 1));
    expect([...new Set(rows.map((row) => row[RADIUS]))]).toEqual(labels.map((label) => `'${label}`));
    expect(rows[3]).toMatchObject({
      "particles.0.material": "a film.csv",
      "wavelength (nm)": "550",
      "extinction (nm^2)": String(extinction[1]),
    });
    expect(rows[6]).toMatchObject({ "extinction (nm^2)": "", error: expect.stringMatching(/^INVALID_INPUT: /) });
    expect(svg).toContain("@x &lt;b&gt;&amp;");
  });

  test("shards at once in one folder give the files of a single run", async () => {
    const { oseen, write, merged, read, stored } = commandFolder();
    write("p.json", {
      ...coating,
      vary: { "layers.0.thickness": { from: 10, to: 200, count: 10 }, "light.theta": { from: 0, to: 80, count: 9 } },
    });
    const shard = (share) => oseen("sweep", "p.json", "--out", "shared", "--shard", share);
    expect((await oseen("sweep", "p.json", "--out", "whole")).status).toBe(0);
    expect(await shard("2/4")).toMatchObject({ status: 0, stdout: expect.stringContaining("points left") });
    expect(stored("shared")).toHaveLength(23);

    expect((await oseen("sweep", "p.json", "--out", "shared", "--merge")).status).toBe(1);
    const codes = JSON.parse(read("shared/sweep.json")).points.map(({ error }) => error?.code);
    expect(codes.slice(0, 3)).toEqual(["MISSING", undefined, "MISSING"]);

    const ends = await Promise.all(["1/4", "3/4", "3/4", "4/4"].map(shard));
    expect(ends.map(({ status }) => status)).toEqual([0, 0, 0, 0]);
    expect(merged("shared")).toEqual(merged("whole"));
    expect(stored("shared", "").map((path) => basename(path))).toEqual(stored("whole").map((path) => basename(path)));
  });

  test("a missed tolerance gives status 3, --plot picks a column, and a terminal is told the time left", async () => {
    const { start, write, read } = commandFolder();
    const wire = { ...sphere, solver: "scatter", particles: [{ shape: "circle", radius: 40, material: "Ag" }] };
    write("p.json", {
      ...wire,
      tolerance: 1e-8,
      method: { order: 1, meshSize: 40 },
      vary: { medium: { from: 1, to: 2, count: 12 } },
    });
    const terminal = ["--import", "data:text/javascript,process.stderr.isTTY=true"];
    const args = [...terminal, main, "sweep", "p.json", "--out", "o", "--plot", "Absorption", "--threads", "1"];
    const { status, stderr } = await start(process.execPath, args);
    expect(status).toBe(3);
    expect(stderr).toMatch(/\d of 12 points, about \d+ s left.*12 of 12 points missed the tolerance/s);
    expect(read("o/sweep.svg")).toContain("absorption (nm)");
  });

  test.each([
    [["sweep", "sweep.json", "--out", "."], /would replace sweep\.json/],
    [["sweep", "film.json", "--out", "."], /would replace sweep\.csv/],
    [["sweep", "sweep.json", "--out", "sweep.json/o"], /Cannot create .*part of that path is a file/],
    [["sweep", "sweep.json", "--out", "o", "--shard", "3/2"], /I from 1 to N/],
    [["sweep", "sweep.json", "--out", "o", "--merge"], /nothing to merge: o.points is not there/],
    [["sweep", "sweep.json", "--out", "o", "--time", "5"], /Add --slurm/],
    [["sweep", "sweep.json", "--out", "o", "--slurm", "--print", "--partition", "a\nb"], /without spaces or quotes/],
    [["run", "sweep.json"], /it is a sweep\. Run it with oseen sweep/],
  ])("%j gives status 2", async (args, message) => {
    const { oseen, write, at } = commandFolder();
    write("sweep.json", { ...sphere, vary: { medium: [1] } });
    write("film.json", { ...coating, vary: { below: [{ file: write("sweep.csv", film(2)) }] } });
    expect(await oseen(...args)).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
    expect(existsSync(at("o"))).toBe(false);
  });
});
