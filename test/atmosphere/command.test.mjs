import { expect, test } from "vitest";
import { commandFolder } from "../support/command.mjs";
import { huangDipole, relativeError } from "../support/storms.mjs";

test("oseen run draws the channels and the history, and writes VTK with x fastest", () => {
  const { run, read } = commandFolder();
  const probes = [[2000, 0, 4000]];
  const grids = [{ x: [0, 2000], y: 0, z: [4000, 8000, 9000] }];
  const problem = {
    ...huangDipole(),
    times: [70],
    probes,
    grids,
    breakdownField: 2.5e5,
    lightning: true,
    tolerance: 1e-2,
  };
  const { status, stdout } = run({ solver: "thunderstorm", ...problem }, "--out", ".");
  expect(status).toBe(0);
  const result = JSON.parse(read("result.json"));

  expect(stdout).toMatch(/Breakdown: 58\.\d+ s, at \(0, 0, 60\d\d\) m/);
  expect(result.grids).toHaveLength(1);
  expect(result.history).toBeUndefined();
  const potentials = read("grid-0.vtk").split("LOOKUP_TABLE default\n")[1].split("\n", 6).map(Number);
  expect(relativeError(potentials[1], result.potential[0][0])).toBeLessThan(1e-6);
  expect(read("storm.vtk")).toContain(`POINT_DATA ${41 ** 3}`);
  const arcs = result.flashes.flatMap(({ channel }) => channel).length;
  expect(read("channels.vtk")).toContain(`LINES ${arcs} ${3 * arcs}`);
  expect(
    read("section.svg")
      .match(/aria-label="link".*?<\/g>/gs)
      .join("")
      .match(/<path/g),
  ).toHaveLength(arcs);
  expect(read("history.svg")).toContain("At (2, 0, 4) km");
  expect(read("history.csv").split("\n").length).toBeGreaterThan(241);
});

test("a grid with descending coordinates gives the VTK file of the ascending one", () => {
  const { run, read } = commandFolder();
  const grids = [
    { x: [0, 2000], y: 0, z: [4000, 8000, 9000] },
    { x: [2000, 0], y: 0, z: [9000, 8000, 4000] },
  ];
  const problem = { solver: "thunderstorm", ...huangDipole(), times: [10], grids, tolerance: 1e-2 };
  expect(run(problem, "--out", ".").status).toBe(0);
  const [ascending, descending] = [0, 1].map((index) => read(`grid-${index}.vtk`).split("DIMENSIONS")[1]);
  expect(descending).toContain("Z_COORDINATES 3 double\n4000 8000 9000\n");
  expect(descending).toBe(ascending);
});
