// The modes of solids on the 3-D route: against Mie's series, the route for bodies of revolution, and symmetry.
import { resonances } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { distance, expectModes, METAL, sphereModes } from "../support/modes.mjs";

const inVolume = (problem) => resonances({ ...problem, method: { route: "3d" } });

test("a sphere has its magnetic dipole, once in each of three parities", { tags: "slow" }, async () => {
  const problem = {
    particles: [{ shape: "sphere", radius: 100, material: 3.5 }],
    band: [680, 800],
    minQ: 4,
    tolerance: 5e-3,
  };
  const result = await inVolume(problem);
  expectModes(result, sphereModes(problem));
  expect([result.stats.route, result.modes[0].symmetry.split("; ").length]).toEqual(["3d", 3]);
});

test("a rod on glass has the mode, the volume and the field of the other route", { tags: "slow" }, async () => {
  const problem = {
    particles: [{ shape: "rod", radius: 15, length: 80, center: [0, 0, 45], material: METAL }],
    ...{ substrate: 1.5, band: [560, 700], minQ: 5, tolerance: 1e-3, probes: [[-10, 20, 90]] },
  };
  const [[got, ...others], [exact]] = [(await inVolume(problem)).modes, (await resonances(problem)).modes];
  expect([others, got.symmetry]).toEqual([[], "even in x, even in y"]);
  expect(distance(got, exact)).toBeLessThan(got.errorEstimate);
  expect([got.volume / exact.volume, got.radiated / exact.radiated]).toEqual(
    [1, 1].map((one) => expect.closeTo(one, 1)),
  );
  // The sign of a mode is free.
  const [own, other] = [got, exact].map(({ field }) =>
    field[0][0].flat().map((part) => part * Math.sign(field[0][0][2][0])),
  );
  expect(Math.hypot(...own.map((part, i) => part - other[i]))).toBeLessThan(0.03 * Math.hypot(...other));
});

test("a square plate has a degenerate pair", { tags: "slow" }, async () => {
  const particles = [{ shape: "box", size: [70, 70, 24], rounding: 10, material: METAL }];
  const { modes, stats } = await resonances({ particles, medium: 1.33, band: [590, 750], minQ: 4, tolerance: 1e-2 });
  expect([stats.route, modes.map((mode) => mode.multiplicity)]).toEqual(["3d", [2]]);
});

test("a sharp box of metal has its dipole, and none of the plasmons at the vertices of its mesh", {
  tags: "slow",
}, async () => {
  const particles = [{ shape: "box", size: [100, 60, 30], rounding: 0, material: METAL }];
  const { modes } = await resonances({ particles, substrate: 1.45, band: [660, 740], minQ: 8, tolerance: 0.03 });
  expect(modes.map((mode) => mode.symmetry)).toEqual(["odd in x, even in y"]);
  expect(modes[0].radiated).toBeGreaterThan(0.2);
});

test("the route for bodies of revolution refuses a box", async () => {
  const particles = [{ shape: "box", size: [70, 60, 24], material: 2 }];
  expect(await rejection(resonances({ particles, band: [500, 600], method: { route: "revolution" } }))).toMatch(
    /needs bodies on one axis/,
  );
});
