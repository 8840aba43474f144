import { mie, readMesh, scatter } from "oseen";
import { describe, expect, test } from "vitest";
import { grid, write } from "../../support/meshes.mjs";
import { worstError } from "../../support/spectra.mjs";
import { circle, distance, expectAgreement, points, polygon, problemOf, rectangle } from "../../support/wires.mjs";

const probes = points(5, 5, 52, 31, -200, 90);
const coatings = [{ thickness: 4, material: "SiO2" }];
const ELL = [0, 0, 90, 0, 90, 30, 30, 30, 30, 70, 0, 70];
const cluster = [
  circle(30, "Ag", { center: [0, 45] }),
  rectangle([50, 20], "Si", { rotation: 10 }),
  { shape: "ellipse", semiAxes: [25, 12], material: "pec", center: [220, -40], rotation: 70 },
];

describe.each(["Ez", "Hz"])("%s", (polarization) => {
  const problem = (particles, rest) => problemOf(particles, polarization, { probes, ...rest });

  test.each([
    ["a sharp conductor", rectangle([100, 60], "pec", { rotation: 20 })],
    ["a rounded metal", rectangle([60, 60], "Ag", { rounding: 6 })],
    ["a coated polygon with a notch", polygon(ELL, { eps: [6, 0.5], mu: [2, 0] }, { coatings })],
    ["a thick coating on a fine rounding", polygon([0, 0, 30, 0, 10, 25], 2, { rounding: 0.3, coatings })],
    ["a coated ellipse", { shape: "ellipse", semiAxes: [70, 15], material: "Au", coatings }],
    ["a gap of a fiftieth of the radius", [-1, 1].map((side) => circle(40, "Ag", { center: [0, 40.4 * side] }))],
    ["near and distant particles", cluster],
  ])("RBCI and PML agree on %s", { tags: "slow" }, async (_, particles) => {
    const pml = await scatter(problem(particles, { method: { boundary: "pml" }, tolerance: 2e-4 }));
    expectAgreement(await scatter(problem(particles)), pml);
  });

  test("the optical theorem and reciprocity hold without symmetry, and the pattern adds up", async () => {
    const lit = (degrees) => {
      const direction = [Math.cos, Math.sin].map((part) => part((degrees * Math.PI) / 180));
      return scatter(problem(cluster, { light: { direction }, pattern: { phi: { from: 0, to: 350, count: 36 } } }));
    };
    const [forth, back] = [await lit(20), await lit(130 + 180)];
    const toward = ({ pattern }, degrees) => pattern.amplitude[0].subarray(degrees / 5, degrees / 5 + 2);
    const [re, im] = toward(forth, 20);
    expect((-Math.sqrt(2 * 450) * (re + im)) / forth.extinction[0]).toBeCloseTo(1, 4);
    expect(distance(toward(forth, 130), toward(back, 20 + 180))).toBeLessThan(1e-4 * Math.hypot(re, im));
    const sum = forth.pattern.intensity[0].reduce((a, b) => a + b) * (Math.PI / 18);
    expect(sum / forth.scattering[0]).toBeCloseTo(1, 8);
    expect(forth.absorptionByParticle[0].map(Math.sign)).toEqual([1, 1, 0]);
  });

  test("a fully rounded square is a circle", async () => {
    expectAgreement(
      await scatter(problem(rectangle([80, 80], "Au", { rounding: 40 }))),
      await mie(problem(circle(40, "Au"))),
    );
  });

  test.each([
    ["triangle", 3, "Au"],
    ["quadrangle", 4, "pec"],
    ["quadrangle", 9, "Si"],
  ])("a mesh of %ss with %i nodes is the built-in shape, with a shell or without", async (kind, count, core) => {
    const exact = await scatter(problem(rectangle([60, 60], core, { center: [10, 0] }), { tolerance: 1e-4 }));
    for (const air of [[2], undefined]) {
      const groups = (centre) => (Math.max(...centre.map(Math.abs)) < 0.5 ? [1] : air);
      const map = ([x, y]) => [60 * x + 10, 60 * y, 0];
      const mesh = await readMesh(write(grid({ kind, count, divisions: 4, groups, map })), { unit: "nm" });
      const { particles: _, ...rest } = problem([]);
      const result = await scatter({ ...rest, mesh, regions: { 1: core, ...(air && { 2: 1 }) } });
      expect(result.warnings).toEqual([expect.stringMatching(/holds for the mesh as it is/)]);
      expectAgreement({ ...result, warnings: [] }, exact);
      expect(result.efficiency.extinction[0] / exact.efficiency.extinction[0]).toBeCloseTo(1, 3);
    }
  });

  test("a hole in a mesh holds the medium", async () => {
    const solve = async (hole, regions, method = {}) => {
      const groups = (centre) => (Math.hypot(...centre) > 0.1 ? [1] : hole);
      const tube = grid({
        kind: "quadrangle",
        count: 4,
        divisions: 3,
        groups,
        map: (point) => point.map((x) => 45 * x),
      });
      const { particles: _, ...rest } = problem([], { method });
      return {
        ...(await scatter({ ...rest, mesh: await readMesh(write(tube), { unit: "nm" }), regions })),
        warnings: [],
      };
    };
    const filled = await solve([2], { 1: 2, 2: 1 });
    expectAgreement(await solve(undefined, { 1: 2 }), filled);
    expectAgreement(await solve(undefined, { 1: 2 }, { boundary: "pml" }), filled);
  });
});

test("a rotation turns from x toward y, and the order of the vertices does not matter", async () => {
  const turned = polygon(ELL, "Si", { rotation: 90, center: [10, 20] });
  const drawn = { ...polygon([], "Si"), vertices: turned.vertices.map(([x, y]) => [10 - y, 20 + x]).reverse() };
  const [first, second] = await Promise.all([turned, drawn].map((one) => scatter(problemOf(one, "Hz", { probes }))));
  expectAgreement(first, second);
  expect(first.extinction[0] / first.efficiency.extinction[0]).toBeCloseTo(90, 9);
});

test("equal particles share a factorisation, and empty space costs nothing", async () => {
  const row = (pitch) => [0, 1, 2, 3, 4, 5].map((i) => circle(20, "Au", { center: [0, pitch * i] }));
  const [one, close, far] = await Promise.all(
    [row(0)[0], row(100), row(1e9)].map((particles) => scatter(problemOf(particles, "Hz"))),
  );
  for (const { stats } of [close, far]) {
    expect(stats).toMatchObject({ factorizations: one.stats.factorizations, unknowns: 6 * one.stats.unknowns });
  }
  expect(worstError(far.efficiency, one.efficiency)).toBeLessThan(1e-3);
});

test("progress ends at its total, and an aborted solve stops", async () => {
  const [problem, reports] = [
    problemOf(circle(40, "Ag"), "Hz", { wavelengths: [300, 900], planes: [{ count: [3, 3] }] }),
    [],
  ];
  await scatter(problem, { onProgress: (report) => reports.push(report) });
  expect(reports.map(({ done }) => done)).toEqual(reports.map(({ done }) => done).sort((a, b) => a - b));
  expect(reports.at(-1).done).toBe(reports.at(-1).total);
  const controller = new AbortController();
  const stopped = scatter(problem, { signal: controller.signal, onProgress: () => controller.abort("enough") });
  await expect(stopped).rejects.toBe("enough");
});
