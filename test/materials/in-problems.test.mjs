import { diffract, readMaterial } from "oseen";
import { describe, expect, test } from "vitest";
import { withFiles } from "../../dist/jobs/problem-file.js";
import { contentKeys } from "../../dist/materials/content-key.js";
import { keyMaker } from "../../dist/sweep/key.js";
import { commandFolder } from "../support/command.mjs";
import { film, programFiles } from "../support/material-files.mjs";

const stack = (count, material) => ({
  layers: Array.from({ length: count }, () => ({ thickness: 50, material })),
  wavelengths: [500],
});

describe("the keys of stored sweeps and checkpoints", () => {
  // As the first release computed them, before datasets had notes.
  test.each([
    ["nm,n\n400,1.5\n600,1.4", 1, "620ecc391af8a01dfbc4ec9e932ae9b2"],
    ["nm,n,k\n400,1.5,0.1\n600,1.4,0\n500,1.45,", 2, "a9dabf648f90597a9c6d34855bdbdb30"],
    ["Film\nnm\nNK\n400\t1.5\t0.1\n600\t1.4\t0", 0, "472ffc2727cbdd86cea6c5cd5a2dbe41"],
  ])("%j keeps its key with %d notes", (text, notes, key) => {
    const below = readMaterial(text, { unit: "nm" });
    expect(below.notes ?? []).toHaveLength(notes);
    expect(keyMaker()({ solver: "diffract", below })).toBe(key);
  });

  test("a region that is named notes still counts", () => {
    const [a, b] = [1, 2].map((notes) => keyMaker()({ regions: { notes } }));
    expect(a).not.toBe(b);
  });
});

describe("one material in many layers", () => {
  /** How often its rows are read by the check, and how often a copy of them is written out as text. */
  async function workFor(count) {
    const work = { reads: 0, texts: 0 };
    const values = new Proxy([...film.n.values], {
      get(target, key) {
        work.reads++;
        return target[key];
      },
    });
    const { stringify } = JSON;
    JSON.stringify = (...args) => {
      const text = stringify(...args);
      if (text?.includes("[3,2,1.5]")) work.texts++;
      return text;
    };
    try {
      await diffract(stack(count, { ...film, n: { ...film.n, values } }));
    } finally {
      JSON.stringify = stringify;
    }
    return work;
  }

  test("costs as much as in one", async () => {
    const once = await workFor(1);
    expect(Math.min(once.reads, once.texts)).toBeGreaterThan(0);
    expect(await workFor(100)).toEqual(once);
  });

  test("is checked and evaluated again when it has changed between two calls", async () => {
    const material = structuredClone(film);
    await diffract(stack(3, material));
    material.n.values[1] = 2.5;
    const [changed, plain] = await Promise.all([material, { n: 2.5, k: 0.5 }].map((it) => diffract(stack(3, it))));
    expect(changed.reflectance).toEqual(plain.reflectance);
    material.n.values[1] = -1;
    await expect(diffract(stack(3, material))).rejects.toThrow(/layers\[0\]\.material\.n\.values\[1\] is -1/);
  });

  test("equal datasets share a key, and different ones do not", () => {
    const keyOf = contentKeys();
    expect(keyOf({ material: structuredClone(film) })).toBe(keyOf({ material: film }));
    expect(keyOf({ ...film, k: undefined })).not.toBe(keyOf(film));
  });

  test("its file is read once for each unit", async () => {
    const opened = [];
    const open = (label) => ({ label, bytes: opened.push(label) && Buffer.from("400 1.5\n500 1.4") });
    const given = { ...stack(100, { file: "a.txt", unit: "nm" }), below: { file: "a.txt", unit: "um" } };
    const { problem } = await withFiles({ solver: "diffract", problem: given }, open);
    expect(opened).toEqual(["a.txt", "a.txt"]);
    expect(new Set(problem.layers.map(({ material }) => material)).size).toBe(1);
    expect(problem.below.n.wavelengths).toEqual([4e5, 5e5]);
  });
});

describe("the command", () => {
  function withPair() {
    const folder = commandFolder();
    folder.write("n.txt", "4e-7 3\n5e-7 2\n6e-7 1.5\n");
    folder.write("k.txt", "4e-7 1\n4.5e-7 NaN\n5e-7 0.5\n6e-7 0\n");
    return folder;
  }

  test("a problem file names two files, and their notes become warnings", async () => {
    const problem = { solver: "diffract", ...stack(1, { FILE: { N: "n.txt", k: "k.txt" }, unit: "m" }) };
    const { stdout, stderr } = withPair().run(problem, "--json");
    expect(JSON.parse(stdout).reflectance).toEqual([...(await diffract(stack(1, film))).reflectance]);
    expect(stderr).toMatch(/^Warning: layers\[0\]\.material: In the file of k, .* on line 2/);
  });

  test.each([
    [{ n: { file: "n.txt" }, k: { file: "k.txt" } }, /material\.n names a file.*"file": \{ "n"/],
    [{ file: { n: "n.txt" } }, /material\.file\.k is missing/],
    [{ file: { n: "n.txt", k: "lost.txt" } }, /Cannot read lost\.txt.*material\.file\.k is relative/],
  ])("%j is refused", (material, message) => {
    expect(withPair().run({ solver: "diffract", ...stack(1, material) })).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(message),
    });
  });

  test("materials prints what it reads in one file or two, with the notes", async () => {
    const { oseen, write } = withPair();
    const [one, two, noUnit] = await Promise.all([
      oseen("materials", write("film.mat", programFiles.spectraRay)),
      oseen("materials", "n.txt", "k.txt", "--unit", "m"),
      oseen("materials", "n.txt"),
    ]);
    expect([readMaterial(one.stdout), readMaterial(two.stdout)]).toEqual([film, film]);
    expect(two.stdout).toMatch(/^# Note: In the file of k, /m);
    expect(noUnit).toMatchObject({ status: 2, stderr: expect.stringMatching(/n\.txt: Line 1 .*give --unit/) });
  });
});
