import fc from "fast-check";
import { configure, mie } from "oseen";
import { afterEach, describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { scatterInVolume as scatter } from "../support/routes.mjs";
import { errors, sphere, worstError } from "../support/spectra.mjs";

const band = (from, to, count) => ({ wavelengths: { from, to, count } });
const silver = sphere(40, "Ag", band(300, 700, 101));

afterEach(() => configure({ backend: undefined, memoryLimit: undefined }));

async function expectCovered(problem) {
  const got = await scatter(problem);
  const uncovered = errors(got, await mie(problem)).filter((error, i) => !(error <= got.errorEstimate[i]));
  expect(uncovered).toEqual([]);
  return got;
}

async function expectConverged(problem, warnings = []) {
  const got = await expectCovered(problem);
  expect(Math.max(...got.errorEstimate)).toBeLessThanOrEqual(problem.tolerance ?? 1e-3);
  expect(got).toMatchObject({ converged: true, warnings });
}

describe("the estimate covers the error and meets the tolerance", () => {
  test.each([
    ["silver", silver],
    ["a thin silver shell", sphere(60, "SiO2", { medium: 1.33, ...band(600, 950, 8) }, [3, "Ag"])],
    ["silicon's magnetic resonances", sphere(75, "Si", band(450, 800, 15))],
    ["glass two wavelengths across", sphere(400, 1.5, { wavelengths: [600], tolerance: 1e-2 })],
    ["a tiny sphere that only scatters", sphere(1, 1.5, { wavelengths: [2000] })],
    ["a coating that cloaks its core", sphere(68, 1.45, { medium: 1.5, ...band(450, 900, 30) }, [1.2, 2.3])],
    ["a nearly perfect cloak", sphere(20, 1.3, { medium: 1.5, ...band(450, 900, 30), tolerance: 1e-2 }, [2, 2.1])],
    [
      "a shell with almost no loss, on which the mesh has false resonances",
      sphere(30, 2, { wavelengths: [635.59, 886.44] }, [5, { model: "drude", plasmaEnergy: 3, damping: 0.001 }]),
    ],
    ["a contrast of 1e-6", sphere(60, 1.330001, { medium: 1.33 })],
    ["a metal in the far infrared", sphere(300, "Al", { wavelengths: [10_000, 30_000] })],
    ["a coated perfect conductor", sphere(80, "pec", band(400, 1500, 12), [15, { n: 2, k: 0.2 }])],
    ["a magnetic sphere", sphere(80, { eps: [3, 0.2], mu: [2, 0.3] }, { wavelengths: [500, 800] })],
    [
      "a dispersive medium, and wavelengths in any order",
      sphere(30, "Cu", { medium: "SiO2", wavelengths: [700, 450, 700, 580] }),
    ],
    ["a tolerance of 1e-6", sphere(30, "Au", { tolerance: 1e-6 })],
  ])("%s", { tags: "slow" }, (_, problem) => expectConverged(problem));

  test("a molecule's size, with a warning that it may be a slip", () =>
    expectConverged(sphere(0.5, "Au", { wavelengths: [400, 1900] }), [expect.stringMatching(/size of a molecule/)]));

  test("random layered spheres", async () => {
    const material = fc.constantFrom("Ag", "Au", "Al", "Si", "TiO2", "ITO", 1.2, { eps: [-1.5, 0.2] });
    const coatings = fc.array(fc.tuple(fc.integer({ min: 1, max: 20 }), material), { maxLength: 1 });
    const property = fc.asyncProperty(fc.integer({ min: 3, max: 70 }), material, coatings, (radius, core, layers) =>
      expectConverged(sphere(radius, core, { ...band(400, 800, 9), tolerance: 3e-3 }, ...layers)),
    );
    await fc.assert(property, { seed: 3, numRuns: 8, endOnFailure: true });
  });

  test("a sphere of the medium's own material", async () => {
    expect(await scatter(sphere(50, 1))).toMatchObject({ extinction: [0], converged: true });
  });
});

describe("order of convergence", () => {
  const errorOf = async (problem, method) => worstError(await scatter({ ...problem, method }), await mie(problem));

  test("is exponential in the order", async () => {
    const problem = sphere(40, "Ag", { ...band(340, 400, 4), tolerance: 1e-6 });
    const [low, high] = await Promise.all([3, 6].map((order) => errorOf(problem, { order, meshSize: 40 })));
    expect(low / high).toBeGreaterThan(6 ** 3);
  });

  // Cross sections converge at twice the order. Halving the size gives 4 and 8, or 2 and 4, cells per quadrant.
  test.each([
    [1, 40],
    [2, 80],
  ])("is near %i times 2 in the cell size", { tags: "slow" }, async (order, size) => {
    const problem = sphere(100, { n: 1.5, k: 0.3 }, { tolerance: 1e-5 });
    const [coarse, fine] = await Promise.all([size, size / 2].map((meshSize) => errorOf(problem, { order, meshSize })));
    expect(Math.log2(coarse / fine)).toBeGreaterThan(2 * order - 0.5);
  });
});

describe("the fast ways agree with the plain ones", () => {
  const problem = sphere(
    30,
    "Au",
    { ...band(400, 700, 25), tolerance: 1e-7, method: { order: 3, meshSize: 50 } },
    [5, 1.5],
  );
  const varied = (method) => scatter({ ...problem, method: { ...problem.method, ...method } });

  test.each([{ sweep: "every" }, { outer: "fixed-point" }, { symmetry: false }])(
    "%o",
    { tags: "slow" },
    async (method) => {
      expect(worstError(await varied(method), await scatter(problem))).toBeLessThan(1e-7);
    },
  );

  test("each option does other work", { tags: "slow" }, async () => {
    const [usual, every, plain, whole] = await Promise.all(
      [{}, { sweep: "every" }, { outer: "fixed-point" }, { symmetry: false }].map(varied),
    );
    expect(every.stats.factorizations).toBeGreaterThan(2 * usual.stats.factorizations);
    expect(plain.stats.iterations).toBeGreaterThan(usual.stats.iterations);
    expect(whole.stats.cells).toBe(8 * usual.stats.cells);
  });

  test("a fixed-point iteration that diverges says so", async () => {
    const resonant = sphere(5, { eps: [-2.6, 0.001] }, { method: { outer: "fixed-point", order: 3 } });
    expect(await rejection(scatter(resonant))).toMatch(/NOT_CONVERGED.*at 500 nm.*diverges.*"gmres"/);
  });
});

test("the backends agree to 1e-9 on one mesh", async () => {
  const results = [];
  for (const backend of ["native", "wasm"]) {
    configure({ backend });
    results.push(await scatter({ ...silver, method: { order: 4, meshSize: 40 } }));
  }
  expect(results.map(({ stats }) => stats.backend)).toEqual(["native", "wasm"]);
  expect(worstError(...results)).toBeLessThan(1e-9);
});

describe("a missed tolerance is reported, and the estimate still covers the error", () => {
  test.each([1, 2, 3])("with order %i on a fixed mesh", async (order) => {
    const got = await expectCovered(
      sphere(40, "Au", { ...band(450, 650, 9), tolerance: 1e-5, method: { order, meshSize: 40 } }),
    );
    expect(got).toMatchObject({ converged: false, stats: { order } });
    expect(got.warnings[0]).toMatch(/0.00001 is missed at 9 of 9.*method\.order/);
  });

  test("when round-off sets the limit", async () => {
    const got = await expectCovered(sphere(1, 2, { wavelengths: [5e5], tolerance: 1e-4 }));
    expect(got.warnings[0]).toMatch(/round-off/);
  });

  test("when the next order does not fit in memory", async () => {
    configure({ memoryLimit: 4e7 });
    const got = await expectCovered(sphere(75, "Si", band(450, 800, 15)));
    expect(got.converged).toBe(false);
    expect(got.warnings[0]).toMatch(/needs .* MB.*40\.0 MB.*memoryLimit/);
  });
});

test.each([
  [sphere(40, "Au", { wavelengths: [0.52] }), /MATERIAL_RANGE.*wavelengths\[0\].*µm/],
  [sphere(40, 2, {}, [5, "Si"], [5, { file: "x" }]), /INVALID_INPUT.*coatings\[1\]\.material/],
  [sphere(40, 2, { wavelengths: [5000] }, [5, "Au"]), /MATERIAL_RANGE.*coatings\[0\]/],
  [sphere(40, "Au", { tolerence: 1e-4 }), /INVALID_INPUT.*tolerence.*tolerance/],
  [sphere(-1, "Au"), /INVALID_INPUT.*particles\[0\]\.radius is -1/],
  [sphere(4e-8, "Au"), /INVALID_INPUT.*radius.*nanometres/],
  [sphere(40, { n: 0.5, k: -2 }), /INVALID_INPUT.*gain.*pass 2/],
  [sphere(40, "Au", { medium: { n: 1.5, k: 0.1 } }), /INVALID_INPUT.*medium absorbs/],
  [sphere(40, "Au", { light: { direction: [1, 0, 0] } }), /INVALID_INPUT.*light\.polarization.*0°/],
  [sphere(40, "Au", { light: { direction: [0, 0, 0] } }), /INVALID_INPUT.*light\.direction/],
  [sphere(40, "Au", { tolerance: 1e-12 }), /INVALID_INPUT.*tolerance/],
  [sphere(1e6, "Au"), /TOO_LARGE.* \d+(e\d+)? cells or more, but the limit is 200000\..*nanometres(?!.*memory)/],
  [sphere(1e300, "Au"), /TOO_LARGE/],
  [sphere(40, 2, { wavelengths: [5e-7] }), /TOO_LARGE.*nanometres/],
  [sphere(40, 2, { wavelengths: [1e12] }), /INVALID_INPUT.*too small/],
  [sphere(40, "Au", { method: { meshSize: 0.5 } }), /TOO_LARGE.*meshSize/],
])("bad input is refused before any work: %#", async (problem, message) => {
  const reports = [];
  expect(await rejection(scatter(problem, { onProgress: (report) => reports.push(report) }))).toMatch(message);
  expect(reports).toEqual([]);
});

test.each([
  ["one order gains much by chance", sphere(90, "Si", { wavelengths: [463.5, 468, 472.5, 477] })],
  [
    "the sweep's residual is the largest error",
    sphere(21.6, "Si", { ...band(400, 660, 60), medium: 1.33, tolerance: 3e-3 }),
  ],
  ["the particle is faint", sphere(16, 1.27, { ...band(400, 660, 60), tolerance: 3e-4 })],
])("the estimate holds where %s", { tags: "slow" }, async (_, problem) => {
  expect((await expectCovered(problem)).converged).toBe(true);
});

test("a map starts from the fields of the spectrum, and needs no solve of its own", async () => {
  const problem = sphere(30, "Au", { wavelengths: [520], tolerance: 1e-2 });
  const planes = [{ normal: "y", count: [3, 3] }];
  const [plain, mapped] = [await scatter(problem), await scatter({ ...problem, planes })];
  expect(mapped.stats.factorizations).toBe(plain.stats.factorizations);
});
