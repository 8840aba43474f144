import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { mie, readMaterial, refractiveIndex } from "oseen";
import { beforeEach, describe, expect, test } from "vitest";
import { commandFolder, main } from "../support/command.mjs";
import { examples } from "../support/examples.mjs";

const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));

const sphere = { shape: "sphere", radius: 40, material: "Ag" };
const problem = { particles: [sphere], wavelengths: { from: 300, to: 700, count: 101 } };
/** Far more work than any test waits for. */
const slow = { solver: "scatter", ...problem, tolerance: 1e-5, method: { sweep: "every" } };

let [at, oseen, read, start, write] = [];
beforeEach(() => {
  ({ at, oseen, read, start, write } = commandFolder());
});

describe("run", () => {
  test("prints a thinned table that keeps the peak, and writes its files", async () => {
    const expected = await mie(problem);
    const { status, stdout, stderr } = await oseen(
      "run",
      write("a&b.json", { solver: "mie", ...problem }),
      "--out",
      "o/1",
    );
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    const peak = Math.max(...expected.extinction).toFixed(0);
    expect(stdout).toMatch(new RegExp(`^ +380 .* ${peak} `, "m"));
    expect(stdout).toContain(`Peak extinction: ${peak} nm² at 380 nm`);
    expect(stdout).toMatch(/Showing 26 of 101 wavelengths[\s\S]*Largest error estimate[\s\S]*Time: /);
    const names = ["result.json", "spectrum.csv", "geometry.svg", "error.svg", "spectrum.svg", "report.html"];
    expect(stdout.trimEnd().split("\n").slice(-names.length)).toEqual(names.map((name) => join("o/1", name)));
    expect(readdirSync(at("o/1")).sort()).toEqual(names.toSorted());

    expect(JSON.parse(read("o/1/result.json"))).toMatchObject({
      version: 1,
      oseen: version,
      problem: { solver: "mie", ...problem },
      extinction: expected.extinction,
    });
    const [header, ...rows] = read("o/1/spectrum.csv").trimEnd().split("\n");
    expect(header).toMatch(/^wavelength \(nm\),absorption \(nm\^2\),scattering \(nm\^2\),extinction \(nm\^2\),error/);
    expect(rows.map((row) => Number(row.split(",")[2]))).toEqual(expected.scattering);
    expect(read("o/1/spectrum.svg")).toMatch(/^<svg .*>a&amp;b<.*<\/svg>\n$/s);
  });

  test("probes give columns in the table and a file of fields", async () => {
    const probed = {
      ...problem,
      wavelengths: [400, 500],
      probes: [
        [45, 0, 0],
        [0, 0, 0],
      ],
    };
    const { field, fieldMagnitude } = await mie(probed);
    const { stdout } = await oseen("run", write("p.json", { solver: "mie", ...probed }), "--out", "o");
    expect(stdout).toMatch(/\|E\| at probe 0 +\|E\| at probe 1/);
    const rows = read("o/field.csv").trim().split(/\r?\n/);
    expect(rows[0]).toMatch(/^wavelength \(nm\),probe,Re Ex,Im Ex/);
    expect(rows[3].split(",").map(Number).slice(0, 9)).toEqual([
      500,
      0,
      ...field[1][0].flat().map((x) => x + 0),
      fieldMagnitude[1][0],
    ]);
  });

  test("a line source gives decay rates, the absorption of each layer, a pattern and maps", async () => {
    const wire = {
      particles: [{ shape: "circle", radius: 20, material: "Au", coatings: [{ thickness: 5, material: "Si" }] }],
      light: { position: [35, 0], orientation: [1, 0] },
      wavelengths: [500, 600],
      probes: [[0, 30]],
      planes: [{ count: [5, 4], wavelengths: [590] }],
      pattern: { phi: [0, 90] },
    };
    const { decayRate, absorptionByRegion, pattern, field } = await mie(wire);
    const { status, stdout } = await oseen("run", write("p.json", { solver: "mie", ...wire }), "--out", "o");
    expect(status).toBe(0);
    expect(stdout).toMatch(/nonradiative rate +radiative rate +total rate .*\|Hz\| at probe 0/);
    expect(stdout).toMatch(/Peak total rate: [\s\S]*^ {2}particles\[0\]\.coatings\[0\] .* %$/m);
    const lastRow = (name) => read(`o/${name}.csv`).trim().split("\n").at(-1).split(",").map(Number);
    expect(lastRow("spectrum").slice(0, 4)).toEqual([
      600,
      decayRate.nonradiative[1],
      decayRate.radiative[1],
      decayRate.total[1],
    ]);
    expect(lastRow("absorption")).toEqual([600, ...Object.values(absorptionByRegion).map((values) => values[1])]);
    expect(lastRow("pattern")).toEqual([600, 90, pattern.intensity[1][1], ...pattern.amplitude[1].subarray(2)]);
    expect(lastRow("field").slice(2, 4)).toEqual(field[1][0]);
    expect(read("o/plane-0-600nm.vtk")).toMatch(/DIMENSIONS 5 4 1[\s\S]*SCALARS Hz_imag/);
    for (const name of ["plane-0-600nm", "pattern"]) expect(read(`o/${name}.svg`)).toMatch(/^<svg .*>p, at \d+ nm</s);
  });

  test("--json prints the result and nothing else, also with --out", async () => {
    const small = { ...problem, wavelengths: [500], tolerance: 1e-2 };
    const file = write("p.json", { solver: "scatter", ...small });
    const { status, stdout, stderr } = await oseen("run", file, "--json", "--out", "o", "--threads", "1");
    expect(status).toBe(0);
    const { extinction, stats } = JSON.parse(stdout);
    expect(Math.abs(extinction[0] / (await mie(small)).extinction[0] - 1)).toBeLessThan(1e-2);
    expect(stats.backend).toBe(process.env.OSEEN_BACKEND);
    expect(stderr).toContain("spectrum.svg");
  });

  test("reads UTF-16 YAML and a material beside it, and result.json can be run without them", async () => {
    write("job/data/film.txt", "400 2 0.5\n600 2 0.5\n");
    const yaml =
      "version: 1\r\nsolver: mie\r\nwavelengths: [500]\r\nparticles:\r\n" +
      "  - { shape: sphere, radius: 40, material: { file: data/film.txt, unit: nm } }\r\n";
    await oseen("run", write("job/p.yaml", Buffer.from(`\ufeff${yaml}`, "utf16le")), "--out", "o");
    const { extinction } = await mie({ particles: [{ ...sphere, material: { n: 2, k: 0.5 } }], wavelengths: [500] });
    const stored = JSON.parse(read("o/result.json"));
    expect(stored.extinction).toEqual(extinction);
    rmSync(at("job"), { recursive: true });
    const again = await oseen("run", write("again.json", stored.problem), "--json");
    expect(JSON.parse(again.stdout).extinction).toEqual(extinction);
  });

  test("a missed tolerance gives status 3, a warning and the files", async () => {
    const coarse = {
      solver: "scatter",
      ...problem,
      wavelengths: [380],
      tolerance: 1e-5,
      method: { order: 2, meshSize: 40 },
    };
    const { status, stdout, stderr } = await oseen("run", write("p.json", coarse), "--out", "o");
    expect(status).toBe(3);
    expect(stdout).toContain("misses the tolerance");
    expect(stderr).toMatch(/^Warning: /);
    expect(JSON.parse(read("o/result.json")).converged).toBe(false);
  });

  const withSphere = (fields) => ({ solver: "mie", ...problem, particles: [{ ...sphere, ...fields }] });
  test.each([
    ["no solver", problem, /p\.json: solver is missing\. It must be "scatter", "mie", .*"optimize" or "fit"/],
    ["a misspelt solver", { ...problem, solver: "scater" }, /Did you mean "scatter"/],
    ["a newer version", { ...problem, solver: "later", version: 2 }, /version is 2.*Update oseen/],
    ["a list", [problem], /The file is \[.*must be an object/],
    ["a missing comma", '{\n"solver": "mie"\n"medium": 1\n}', /Line [23].* is not valid JSON/],
    ["a repeated key", '{"solver": "mie",\n"solver": "mie"}', /Line 2.*key is repeated/],
    ["an alias that contains itself", "solver: mie\nparticles: &a [*a]", /particles is nested without end/],
    ["a negative radius", withSphere({ radius: -1 }), /INVALID_INPUT.*particles\[0\]\.radius is -1/],
    ["micrometres", { ...withSphere({}), wavelengths: [0.5] }, /MATERIAL_RANGE.*pass 500/],
    ["a missing material file", withSphere({ material: { file: "x.csv" } }), /Cannot read x\.csv.*relative to/],
    ["an unknown unit", withSphere({ material: { file: "x", unit: "mn" } }), /particles\[0\]\.material\.unit is "mn"/],
  ])("%s gives status 2 and leaves no folder", async (_, content, message) => {
    const result = await oseen("run", write("p.json", content), "--out", "o/1");
    expect(result).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
    expect(existsSync(at("o"))).toBe(false);
  });

  test("an unusable --out is found before the solve", async () => {
    const result = await oseen("run", write("p.json", slow), "--out", "p.json/results");
    expect(result).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringMatching(/--out .*part of that path is a file/),
    });
  });

  test("a file that cannot be written gives status 1, after the table", async () => {
    mkdirSync(at("o/spectrum.csv"), { recursive: true });
    const { status, stdout, stderr } = await oseen("run", write("p.json", withSphere({})), "--out", "o");
    expect(status).toBe(1);
    expect(stdout).toContain("Peak extinction");
    expect(stderr).toMatch(/Cannot write .*spectrum\.csv/);
  });

  test("an output does not replace an input, and the others are written", async () => {
    const table = "nm,n,k\n300,2,0\n700,2,0\n";
    const file = write("p.json", withSphere({ material: { file: write("spectrum.csv", table) } }));
    const stderr = expect.stringMatching(/Cannot write spectrum\.csv: the problem is read from there/);
    expect(await oseen("run", file, "--out", ".")).toMatchObject({ status: 1, stderr });
    expect([read("spectrum.csv"), existsSync(at("report.html"))]).toEqual([table, true]);
  });

  test.skipIf(process.platform === "win32").each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ])("a terminal gets a progress bar, and %s stops the solve", async (signal, status) => {
    const pretendTerminal = ["--import", "data:text/javascript,process.stderr.isTTY=true"];
    const ended = start(process.execPath, [...pretendTerminal, main, "run", write("p.json", slow), "--out", "o"]);
    const { child } = ended;
    const interruptAtBar = (text) =>
      text.includes("░") && child.stderr.off("data", interruptAtBar) && child.kill(signal);
    child.stderr.on("data", interruptAtBar);
    expect(await ended).toEqual({ status, stdout: "", stderr: expect.stringContaining("Interrupted") });
    expect(existsSync(at("o"))).toBe(false);
  });

  test("a closed pipe is no error, and the files are still written", async () => {
    const ended = oseen("run", write("p.json", withSphere({})), "--out", "o");
    ended.child.stdout.destroy();
    expect(await ended).toMatchObject({ status: 0, stderr: "" });
    expect(existsSync(at("o/spectrum.svg"))).toBe(true);
  });
});

const exampleNames = Object.keys(examples);

test("every example is listed", async () => {
  const names = (await oseen("example")).stdout.split("\n\n")[0].match(/^\S+/gm);
  expect(names).toEqual(expect.arrayContaining(["gold-nanoshell", "silver-sphere"]));
  expect(names.toSorted()).toEqual(exampleNames.toSorted());
});

test.each(exampleNames)("the example %s prints as a problem that runs", { tags: "slow" }, async (name) => {
  const example = JSON.parse((await oseen("example", name)).stdout);
  // The search of a solar cell gets two rough designs in a narrow band.
  if (example.base?.solver === "solarCell") {
    example.maxEvaluations = 2;
    Object.assign(example.base, { wavelengths: { from: 640, to: 650 }, tolerance: 0.05 });
  }
  // The addon solves each spectrum in full, so WebAssembly gets only the middle of it.
  if (example.solver === "scatter" && process.env.OSEEN_BACKEND === "wasm" && example.wavelengths.from) {
    example.wavelengths = [(example.wavelengths.from + example.wavelengths.to) / 2];
  }
  const ofBreakdown = example.lightning ? /^Warning: From the first flash .*\n$/ : /^Warning: The field reaches .*\n$/;
  const stderr = example.breakdownField ? expect.stringMatching(ofBreakdown) : "";
  expect(await oseen("run", write("p.json", example))).toMatchObject({ status: 0, stderr });
});

test("materials lists the names, and prints tables that can be read back", async () => {
  expect((await oseen("materials")).stdout).toMatch(/^Au +gold +187\.9 to 1937 +Johnson and Christy 1972$/m);
  for (const [name, wavelength] of [
    ["Au", 520],
    ["SiO2", 210],
  ]) {
    const { stdout } = await oseen("materials", name);
    expect(stdout).toContain("CC0");
    const [got, expected] = [readMaterial(stdout), name].map((material) => refractiveIndex(material, [wavelength]));
    expect(got).toEqual({ n: [expect.closeTo(expected.n[0], 8)], k: [expect.closeTo(expected.k[0], 8)] });
  }
});

test("info and --version report what is in use", async () => {
  const { stdout } = await oseen("--backend", "wasm", "info", "--threads", "3");
  expect(stdout).toMatch(new RegExp(`^oseen +${version}\nNode +\\d.*\nbackend +wasm\nSIMD +\\S+\nthreads +3\n$`));
  expect(await oseen("--version")).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
});

test.each([
  [[], /Usage: oseen/],
  [["rnu"], /Did you mean run/],
  [["run"], /missing required argument/],
  [["run", "absent.json"], /Cannot read absent\.json: it does not exist/],
  [["info", "--threads", "0"], /whole number, 1 or more/],
  [["info", "--backend", "gpu"], /native, wasm/],
  [["example", "silver-spere"], /Did you mean "silver-sphere"/],
  [["materials", "gold"], /Did you mean "Au"/],
])("the arguments %j give status 2", async (args, message) => {
  expect(await oseen(...args)).toEqual({ status: 2, stdout: "", stderr: expect.stringMatching(message) });
});
