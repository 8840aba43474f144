// Files as Gmsh itself writes them. gmsh/cube.geo says how.
import { readFileSync } from "node:fs";
import { readMesh, scatter } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";

const textOf = (name) => readFileSync(new URL(`gmsh/${name}.msh`, import.meta.url), "utf8");
const read = (text) => readMesh(text, { unit: "nm" });

test.each([
  ["part-1-v22", "partition 1 of a"],
  ["part-2-ghosts-v22", "partition 2 of a"],
  ["part-1-v41", "partition 1 of 2"],
  ["part-2-ghosts-v41", "partition 2 of 2"],
])("%s, one file of a partitioned mesh, is refused", async (name, part) => {
  expect(await rejection(read(textOf(name)))).toMatch(new RegExp(`BAD_FILE.*only ${part}.*without -part_split`));
});

test.each(["both-parts-v22", "both-parts-v41"])(
  "%s, with all partitions in one file, is the whole cube",
  async (name) => {
    const { cells, regions } = await read(textOf(name));
    expect([cells.length, regions.map(({ name }) => name)]).toEqual([24, ["particle"]]);
  },
);

test("a file that SaveAll has stripped of its groups says why a region is missing", async () => {
  const problem = { mesh: await read(textOf("save-all-v22")), regions: { particle: "Au" }, wavelengths: [520] };
  expect(await rejection(scatter(problem))).toMatch(/"particle", which is no region.*Mesh\.SaveAll.*save as 4\.1/);
});

test.each([
  ["both-parts-v22", "2.2 0 8", "2.000000 0 8"],
  ["both-parts-v41", "4.1 0 8", "4.100000 0 8"],
])("%s reads the same with more digits in its version", async (name, usual, longer) => {
  expect(textOf(name)).toContain(usual);
  expect(await read(textOf(name).replace(usual, longer))).toEqual(await read(textOf(name)));
});
