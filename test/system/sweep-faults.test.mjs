import { createHash } from "node:crypto";
import { copyFileSync, existsSync, readFileSync, rmSync, statSync, utimesSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { sweep } from "oseen";
import { describe, expect, test } from "vitest";
import { random } from "../../bench/random.mjs";
import { partialPath } from "../../dist/disk/partial.js";
import { commandFolder, main, until } from "../support/command.mjs";
import { rejection } from "../support/failure.mjs";
import { coating, search, sphere } from "../support/sweeps.mjs";

const radii = (count) => ({ ...sphere, vary: { "particles.0.radius": { from: -1, to: 80, count } } });
const below = (count) => Math.floor(random() * count);
const changeTimes = (paths) => paths.map((path) => statSync(path).mtimeMs);
const hasEnded = ({ child }) => child.exitCode !== null || child.signalCode !== null;
const solverOf = ({ child: { pid } }) => Number(readFileSync(`/proc/${pid}/task/${pid}/children`, "utf8"));

/** A stored file as docs/sweeps.md describes it. */
function seal(content) {
  const body = `${JSON.stringify(content).slice(1)}\n`;
  return `{"sha256":"${createHash("sha256").update(body).digest("hex")}",${body}`;
}

describe("a sweep that is killed", () => {
  test("at random moments ends with the same files, and solves no finished point again", async () => {
    const { oseen, write, at, stored, merged } = commandFolder();
    const COUNT = 300;
    write("p.json", radii(COUNT));
    await sweep(radii(COUNT), { out: at("unbroken") });
    const finished = new Map();
    const killWhen = async (isTime, delay) => {
      const run = oseen("sweep", "p.json", "--out", "o");
      await until(() => isTime() || hasEnded(run));
      await sleep(delay);
      run.child.kill("SIGKILL");
      // The pipes close only when the process that solves has gone too.
      const { status } = await run;
      for (const path of stored("o")) if (!finished.has(path)) finished.set(path, statSync(path).mtimeMs);
      return status;
    };

    expect(await killWhen(() => existsSync(at("o")), below(100))).toBe("SIGKILL");
    for (let round = 0; round < 4; round++) {
      const enough = finished.size + 1 + below(25);
      expect(await killWhen(() => stored("o").length >= enough, below(5))).toBe("SIGKILL");
    }
    expect(finished.size).toBeLessThan(COUNT);
    // These two fall in the merge.
    expect(await killWhen(() => stored("o").length === COUNT, below(20))).toBe("SIGKILL");
    expect(await killWhen(() => existsSync(at("o/sweep.json")), below(20))).toBe("SIGKILL");

    expect((await oseen("sweep", "p.json", "--out", "o")).status).toBe(1);
    expect(merged("o")).toEqual(merged("unbroken"));
    expect(changeTimes([...finished.keys()])).toEqual([...finished.values()]);
    expect(stored("o", "")).toHaveLength(COUNT);
  });

  test.each([
    ["SIGINT", 130],
    ["SIGTERM", 143],
  ])("by %s stops in order", async (signal, status) => {
    const { oseen, write, stored } = commandFolder();
    const run = oseen("sweep", write("p.json", radii(2000)), "--out", "o");
    await until(() => stored("o").length > 0);
    for (const pid of [solverOf(run), run.child.pid]) process.kill(pid, signal);
    expect(await run).toMatchObject({ status, stderr: expect.stringContaining("the same command goes on") });
    expect(stored("o", ".partial")).toEqual([]);
  });

  test("clears away only what dead writers left", async () => {
    const { at, write } = commandFolder();
    const live = partialPath("o/points/a.json");
    const [dead, foreign, abandoned] = [
      live.replace(`-${process.pid}-`, "-99999999-"),
      ...["00000000", "11111111"].map((machine) => live.replace(/(?<=oseen-)\w+-\d+/, `${machine}-99999999`)),
    ];
    const kept = [live, foreign, "o/notes.partial", "o/points/mine.json", "o/points/b.json.123.partial"];
    for (const name of [...kept, dead, abandoned]) write(name, "x");
    for (const name of [abandoned, ...kept.slice(2)]) utimesSync(at(name), 1e9, 1e9);
    await sweep(radii(2), { out: at("o"), merge: true });
    expect([...kept, dead, abandoned].filter((name) => existsSync(at(name)))).toEqual(kept);
  });
});

describe("the process that solves", () => {
  test("may be killed, and no point is the worse for it", async () => {
    const { oseen, write, stored, read } = commandFolder();
    const run = oseen(
      "sweep",
      write("p.json", { ...sphere, vary: { medium: { from: 1, to: 2, count: 300 } } }),
      "--out",
      "o",
    );
    await until(() => stored("o").length > 0);
    process.kill(solverOf(run), "SIGKILL");
    expect((await run).status).toBe(0);
    expect(JSON.parse(read("o/sweep.json")).points.filter(({ result }) => result)).toHaveLength(300);
  });

  test("may die of a point, which is recorded while the rest go on", async () => {
    const { start, write, read } = commandFolder();
    const wavelengths = { from: 400, to: 800, count: 2 };
    write("p.json", {
      ...coating,
      layers: Array(40).fill(coating.layers[0]),
      wavelengths,
      vary: { "wavelengths.count": [2, 100_000, 3, 4] },
    });
    const args = [main, "sweep", "p.json", "--out", "o"];
    const { status, stderr } = await start(process.execPath, args, { NODE_OPTIONS: "--max-old-space-size=48" });
    expect(status).toBe(1);
    expect(stderr).toMatch(/1 of 4 points failed.*count = 100000: The process died/);
    const codes = JSON.parse(read("o/sweep.json")).points.map(({ error }) => error?.code);
    expect(codes).toEqual([undefined, "BACKEND", undefined, undefined]);
  });
});

describe("files", () => {
  test("that are damaged, cut short, swapped or gone are made again, and no others", async () => {
    const { at, stored, merged } = commandFolder();
    const run = () => sweep(radii(60), { out: at("o"), collect: false });
    await run();
    const [expected, paths] = [merged("o"), stored("o")];
    const edited = (change) => (path) => writeFileSync(path, change(readFileSync(path)));
    const flip = edited((bytes) => {
      const place = below(bytes.length);
      return bytes.with(place, bytes[place] ^ (1 << below(8)));
    });
    const cut = edited((bytes) => bytes.subarray(0, below(bytes.length)));
    const damages = [
      ...Array(15).fill(flip),
      ...Array(15).fill(cut),
      edited(() => ""),
      edited((bytes) => Buffer.alloc(bytes.length)),
      edited((bytes) => bytes.subarray(0, -1)),
      edited((bytes) => String(bytes).replace("550", "551")),
      edited((bytes) => String(bytes).replace('"version":1', '"version":3')),
      (path) => copyFileSync(paths.at(-1), path),
      rmSync,
    ];
    const hasResult = (path) => readFileSync(path, "utf8").includes('"result"');
    const [victims, others] = [paths.filter(hasResult).slice(0, damages.length), paths.slice(-15)];
    const times = changeTimes(others);
    for (const [i, damage] of damages.entries()) damage(victims[i]);
    cut(at("o/sweep.json"));
    flip(at("o/sweep.csv"));
    rmSync(at("o/sweep.svg"));

    expect((await run()).counts.attempted).toBe(damages.length);
    expect(merged("o")).toEqual(expected);
    expect(changeTimes(others)).toEqual(times);
  });

  test("of a newer oseen are refused and left alone", async () => {
    const { at, stored, write, read } = commandFolder();
    const run = () => sweep(radii(2), { out: at("o") });
    await run();
    const newer = seal({ version: 2, anything: "else" });
    writeFileSync(stored("o")[0], newer);
    expect(await rejection(run())).toMatch(/BAD_FILE.*points.*is of version 2, but this oseen reads version 1. Update/);
    expect(readFileSync(stored("o")[0], "utf8")).toBe(newer);
    write("o/sweep.json", { version: 2 });
    expect(await rejection(run())).toMatch(/sweep\.json is of version 2/);
    expect(read("o/sweep.json")).toBe('{"version":2}');
  });

  test("on a full disk give a clear error, and no finished point is spoilt", async () => {
    const { at, start, write, stored, merged } = commandFolder();
    write("p.json", radii(30));
    write("disk/.keep", "");
    await sweep(radii(30), { out: at("roomy") });
    // A real small disk, which only this shell sees. Each point takes a page: first 20 fit, then all but no merge.
    const script = `mount -t tmpfs tmpfs disk || exit
      for pages in 20 31 200; do
        mount -o remount,nr_blocks=$pages disk
        "$0" "$1" sweep p.json --out disk/o > $pages.out 2>&1
        echo $?
        cp -r disk/o $pages
      done`;
    const asRoot = process.getuid() === 0 ? [] : ["--map-root-user"];
    const { stdout, stderr } = await start("unshare", [
      "--mount",
      ...asRoot,
      "sh",
      "-c",
      script,
      process.execPath,
      main,
    ]);
    expect({ stdout, stderr }).toEqual({ stdout: "1\n1\n1\n", stderr: "" });

    const log = (pages) => readFileSync(at(`${pages}.out`), "utf8");
    expect(log(20)).toMatch(/Cannot write disk\/o\/points\/\w+\.json: the disk is full\. The finished points are safe/);
    expect(stored("20", "")).toHaveLength(20);
    expect((await sweep(radii(30), { out: at("20"), merge: true })).counts.missing).toBe(10);
    expect(log(31)).toMatch(/Cannot write disk\/o\/sweep\.json: the disk is full/);
    expect(existsSync(at("31/sweep.json"))).toBe(false);
    expect(log(200)).toContain("0 run now, 30 done before");
    expect(merged("200")).toEqual(merged("roomy"));
  });
});

describe("a search that is killed resumes from its checkpoint", () => {
  const long = {
    ...search,
    base: { ...coating, wavelengths: { from: 400, to: 800, count: 200 } },
    maxEvaluations: 150,
  };
  const entriesIn = (path) => JSON.parse(readFileSync(path, "utf8")).checkpoint.entries;

  test("in oseen run", async () => {
    const { oseen, write, at, read } = commandFolder();
    write("p.json", long);
    const killed = oseen("run", "p.json", "--checkpoint", "c.json");
    await until(() => existsSync(at("c.json")));
    killed.child.kill("SIGKILL");
    expect((await killed).status).toBe("SIGKILL");
    expect(entriesIn(at("c.json")).length).toBeLessThan(150);

    // A value that no solve would give shows that the saved designs are not solved again.
    const marked = JSON.parse(read("c.json"));
    marked.checkpoint.entries[0].values = [7];
    write("marked.json", marked);
    const options = [[], ["--checkpoint", "c.json"], ["--checkpoint", "marked.json"]];
    const ends = await Promise.all(options.map((more) => oseen("run", "p.json", "--json", ...more)));
    const [unbroken, resumed, fromMarked] = ends.map(({ stdout }) => JSON.parse(stdout).history);
    expect(resumed).toEqual(unbroken);
    expect(fromMarked.map(({ value }) => value)).toContain(7);
  });

  test("in a sweep", async () => {
    const { oseen, write, at, stored, merged } = commandFolder();
    const problem = { ...long, vary: { seed: [3] } };
    const killed = oseen("sweep", write("p.json", problem), "--out", "o");
    await until(() => stored("o", ".checkpoint").length > 0);
    killed.child.kill("SIGKILL");
    await killed;
    expect(stored("o")).toEqual([]);
    const [saved] = stored("o", ".checkpoint");

    const { sha256: _, ...content } = JSON.parse(readFileSync(saved, "utf8"));
    content.checkpoint.entries[0].values = [7];
    write(saved.replace(at("o"), "marked"), seal(content));
    write(saved.replace(at("o"), "damaged"), "{");
    const [fromMarked] = await Promise.all(["marked", "o", "damaged"].map((out) => sweep(problem, { out: at(out) })));
    expect(fromMarked.points[0].result.history.map(({ value }) => value)).toContain(7);
    expect(merged("o")).toEqual(merged("damaged"));
    expect(stored("o", ".checkpoint")).toEqual([]);
  });
});
