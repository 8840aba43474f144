import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { forCommand } from "../../dist/cli/wording.js";
import { commandFolder } from "../support/command.mjs";

const large = { solver: "scatter", particles: [{ shape: "sphere", radius: 300, material: "Au" }], wavelengths: [520] };

describe("the command names its own flags", () => {
  test("in an error", () => {
    const { status, stderr } = commandFolder().run(large, "--memory-limit", "1M");
    expect([status, stderr]).toEqual([2, expect.stringMatching(/TOO_LARGE.*or raise --memory-limit\.\n$/)]);
  });

  test("in a warning, and in the files that repeat it", () => {
    const { run, read } = commandFolder();
    const resonant = { shape: "cylinder", radius: 30, height: 30, material: { eps: [-4, 0.1] } };
    const { stderr } = run({ ...large, particles: [resonant] }, "--memory-limit", "80M", "--out", "o");
    for (const text of [stderr, read("o", "result.json")])
      expect(text).toMatch(/memory limit is .*: raise --memory-limit\./);
  });

  test("for the points of a sweep", async () => {
    const { oseen, write, read } = commandFolder();
    write("p.json", { ...large, vary: { medium: [1, 1.33] } });
    const { stderr } = await oseen("sweep", "p.json", "--out", "o", "--memory-limit", "1M");
    for (const text of [stderr, read("o", "sweep.csv")]) expect(text).toMatch(/or raise --memory-limit\./);
  });

  test("for a setting that is refused, but leaves a key of the user's as it is", () => {
    const { run } = commandFolder();
    expect(run(large, "--threads", "5000").stderr).toMatch(/: --threads is 5000, but must be at most 1024/);
    expect(run({ ...large, memoryLimit: 1 }).stderr).toMatch(/unknown key "memoryLimit"/);
  });

  test("in every message of the sources", () => {
    const root = new URL("../../", import.meta.url);
    const files = ["src", "crates"].flatMap((top) =>
      readdirSync(new URL(top, root), { recursive: true }).map((name) => `${top}/${name}`),
    );
    const texts = files
      .filter((file) => /\.(ts|rs)$/.test(file) && !/wording|playground/.test(file))
      .map((file) => readFileSync(new URL(file, root), "utf8"));
    // A Rust string goes on after a backslash at the end of a line.
    const remedies = texts.flatMap(
      (text) => text.replace(/\\\n */g, "").match(/^(?! *(\*|\/)).* with configure.*/gm) ?? [],
    );
    expect(remedies.length).toBeGreaterThan(8);
    expect(remedies.map(forCommand).filter((line) => line.includes("configure"))).toEqual([]);
  });
});

describe("an optimisation", () => {
  const layers = [
    { thickness: 70, material: 2 },
    { thickness: 200, material: "aSi" },
  ];
  const study = (objective, more) => ({
    solver: "optimize",
    base: { solver: "solarCell", layers, absorber: 1, wavelengths: [500, 550, 600], tolerance: 0.5 },
    parameters: { coat: { min: 10, max: 100, sets: "layers.0.thickness" } },
    objective,
    maxEvaluations: 6,
    ...more,
  });

  test("without a goal says that it has minimised the current", () => {
    const { stdout, stderr } = commandFolder().run(study("jsc"));
    expect(stdout).toContain("Goal: minimize jsc.");
    expect(stderr).toMatch(/goal is not given, so the search was for the lowest jsc\. Add goal: "maximize"/);
  });

  test.each([
    [study("jsc", { goal: "maximize" }), "maximize jsc"],
    [study("jsc", { goal: "minimize" }), "minimize jsc"],
    [study("reflectance.0"), "minimize reflectance.0"],
    [study(["jsc", { linear: { coat: 1 } }], { goal: ["maximize", "minimize"] }), "maximize jsc and minimize coat"],
  ])("prints its goal, and does not warn where that is clear (%#)", (problem, goal) => {
    const { stdout, stderr } = commandFolder().run(problem);
    expect(stdout).toContain(`Goal: ${goal}.`);
    expect(stderr).not.toContain("goal");
  });
});
