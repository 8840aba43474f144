// The two promises: programs written against a release keep working, and what was stored with it still opens.
// Each folder here is the record of one release, made by record.mjs. Never edit one to make a test pass.
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { optimize, refractiveIndex } from "oseen";
import { describe, expect, test } from "vitest";
import { fromLink } from "../../dist/playground/link.js";
import { commandFolder } from "../support/command.mjs";
import { problems, search } from "./inputs.mjs";
import { offersOf, outputsIn, partsOf } from "./offers.mjs";

const [root, here] = ["../..", "."].map((path) => fileURLToPath(new URL(path, import.meta.url)));
const releases = readdirSync(here, { withFileTypes: true }).filter((entry) => entry.isDirectory());

const lacking = (wanted, found) => [...new Set(wanted)].filter((line) => !found.includes(line));
const numbersOf = (value) => (typeof value === "object" ? Object.values(value).flatMap(numbersOf) : [value]);

describe.each(releases.map(({ name }) => name))("release %s", (release) => {
  const stored = (name) => readFileSync(`${here}/${release}/${name}`, "utf8");
  const offers = stored("offers.txt").trim().split("\n");
  const storedProblems = Object.entries(problems).filter(([name]) => offers.includes(`output ${name}: result.json`));

  /** A copy of the record, in which the command runs. */
  function userFolder() {
    const place = commandFolder();
    cpSync(`${here}/${release}`, place.at(), { recursive: true });
    return place;
  }

  /** Runs a stored problem file, and checks that no file, column or key of the result is lost. */
  async function rerun(name, ...options) {
    const { oseen, read, at } = userFolder();
    const { status, stderr } = await oseen("run", `${name}.json`, "--out", "out", ...options);
    expect(status, stderr).toBe(0);
    const outputs = offers.filter((line) => line.startsWith(`output ${name}: `));
    expect(lacking(outputs, outputsIn(at("out"), name))).toEqual([]);
    const [before, now] = [stored(`${name}.result.json`), read("out", "result.json")].map((text) => JSON.parse(text));
    expect(lacking(partsOf(before, name), partsOf(now, name))).toEqual([]);
    return { before, now };
  }

  function expectSame(now, before, tolerance = 1e-3) {
    const [got, wanted] = [now, before].map(numbersOf);
    expect(got).toHaveLength(wanted.length);
    // Each may be off by its tolerance.
    expect(Math.hypot(...got.map((value, i) => value - wanted[i])) / Math.hypot(...wanted)).toBeLessThan(2 * tolerance);
  }

  test("every export, flag, key, name and part of a result is still there", async () => {
    const wanted = offers.filter((line) => !line.startsWith("output "));
    expect(wanted.length).toBeGreaterThan(1000);
    expect(lacking(wanted, await offersOf(root))).toEqual([]);
  });

  test.each(storedProblems)(
    "its problem file %s gives the same files, keys and numbers",
    async (name, [problem, key]) => {
      const { before, now } = await rerun(name);
      expectSame(now[key], before[key], problem.tolerance);
    },
  );

  test.each(["mie", "polarizability"])("the problem within its result.json of %s needs no other file", (name) => {
    const [before, [, key]] = [JSON.parse(stored(`${name}.result.json`)), problems[name]];
    expectSame(
      JSON.parse(commandFolder().run(before.problem, "--json").stdout)[key],
      before[key],
      before.problem.tolerance,
    );
  });

  test("its stored material has the same index", () => {
    const { n, k } = refractiveIndex(JSON.parse(stored("material.json")), [425, 550]);
    expect([n, k]).toEqual(
      [
        [2.05, 2],
        [0.015, 0.01],
      ].map((pair) => pair.map((value) => expect.closeTo(value, 14))),
    );
  });

  test("the command resumes its checkpoint", async () => {
    const { before, now } = await rerun("study", "--checkpoint", "study.checkpoint.json");
    expect(now.history).toEqual(before.history);
  });

  test("a program resumes its checkpoint, and evaluates only what is new", async () => {
    const [resume, calls] = [JSON.parse(stored("search.checkpoint.json")), []];
    const { evaluations } = await optimize(search({ resume, maxEvaluations: 25 }, calls));
    expect([evaluations, calls.length]).toEqual([25, 5]);
  });

  test("its sweep folder is found done, and merges to the same table", async () => {
    const { oseen, read } = userFolder();
    const { status, stdout } = await oseen("sweep", "sweep.yaml", "--out", "sweep");
    expect([status, stdout]).toEqual([0, expect.stringContaining("3 points: 0 run now, 3 done before")]);
    expect(read("sweep", "sweep.csv")).toBe(stored("sweep/sweep.csv"));
    expect(JSON.parse(read("sweep", "sweep.json")).points).toEqual(JSON.parse(stored("sweep/sweep.json")).points);
  });

  test("its playground link opens with its file", async () => {
    const { text, files } = await fromLink(stored("link.txt").trim());
    expect([text, Buffer.from(files.get("clear.txt")).toString()]).toEqual([stored("mie.json"), stored("clear.txt")]);
  });
});
