import { readFileSync } from "node:fs";
import { configure, diffract, scatter } from "oseen";
import { describe, expect, onTestFinished, test } from "vitest";
import { rejection } from "../support/failure.mjs";

const { cases: references } = JSON.parse(readFileSync(new URL("array-treams.json", import.meta.url), "utf8"));

const solve = (problem, controls) => diffract({ ...problem, method: { route: "array", ...problem.method } }, controls);
const sphere = { shape: "sphere", radius: 45, material: "Ag", center: [0, 0, 50] };
const films = [
  { thickness: 20, material: "SiO2" },
  { thickness: 100, material: "aSi" },
];
const cell = (inclusions = [sphere], rest = {}) => ({
  period: [250, 250],
  below: "Ag",
  layers: [{ thickness: 110, material: 1, inclusions }, ...films],
  wavelengths: [420],
  ...rest,
});

const totals = (result, i) => [result.reflectance[i], result.transmittance[i], ...result.absorptance[i]];
const distance = (a, b) => Math.max(...a.map((value, i) => Math.abs(value - b[i])));
const imbalance = (result, i) => Math.abs(totals(result, i).reduce((sum, value) => sum + value, -1));

/** Two results of one structure may differ by no more than their estimates. */
function expectSame(first, second, [i, j] = [0, 0]) {
  expect(first.converged && second.converged).toBe(true);
  expect(distance(totals(first, i), totals(second, j))).toBeLessThan(first.errorEstimate[i] + second.errorEstimate[j]);
}

describe("spheres", () => {
  test.each(references)("$name: the estimate covers the distance from treams", async ({ problem, expected }) => {
    const got = await solve(problem);
    const [estimate] = got.errorEstimate;
    expect(got.converged).toBe(true);
    const exact = [expected.reflectance, expected.transmittance, ...expected.absorptance];
    expect(distance(totals(got, 0), exact)).toBeLessThan(estimate);
    for (const [name, powers] of Object.entries(expected.orders)) {
      const { reflectance, transmittance } = got.orders[0].find(({ order }) => String(order) === name);
      expect(distance([reflectance, transmittance], powers)).toBeLessThan(estimate);
    }
    expect(imbalance(got, 0)).toBeLessThan(2e-4);
  });

  test("a tight tolerance is met", async () => {
    const { problem, expected } = references.find(({ name }) => name.startsWith("perfect conductors"));
    const got = await solve({ ...problem, tolerance: 1e-5 });
    expect(got.errorEstimate[0]).toBeLessThan(1e-5);
    expect(Math.abs(got.reflectance[0] - expected.reflectance)).toBeLessThan(got.errorEstimate[0] + 1e-7);
  });

  test("a spectrum needs few factorisations, and equals its wavelengths solved alone", async () => {
    const spectrum = await diffract(cell([sphere], { wavelengths: { from: 400, to: 700, count: 61 } }));
    expect(spectrum.stats.route).toBe("array");
    expect(spectrum.stats.factorizations).toBeLessThan(30);
    expect(spectrum.inclusionAbsorptance[4][0][0]).toBe(spectrum.absorptance[4][0]);
    expectSame(spectrum, await solve(cell([sphere], { method: { sweep: "every", symmetry: false } })), [4, 0]);
  });

  test.each([
    ["in a uniform medium", { below: 1, layers: cell().layers.slice(0, 1) }],
    ["over a stack", {}],
    ["between two stacks", { above: 1.5 }],
  ])("at a Wood anomaly %s the result is the limit of its neighbours", async (_, rest) => {
    const wavelengths = [500, 500 - 1e-9, 500 + 1e-9];
    const got = await solve(cell([sphere], { period: [500, 500], wavelengths, ...rest }));
    expect(imbalance(got, 0)).toBeLessThan(1e-5);
    for (const neighbour of [1, 2]) expectSame(got, got, [0, neighbour]);
  });

  test("two spheres in a cell of twice the size share the absorption, and light no odd order", async () => {
    const light = { theta: 25, phi: 0, polarization: "unpolarized" };
    const pair = [sphere, { ...sphere, center: [250, 0, 50] }];
    const [one, two] = await Promise.all([
      solve(cell([sphere], { light })),
      solve(cell(pair, { light, period: [500, 250] })),
    ]);
    expectSame(one, two);
    expect(two.inclusionAbsorptance[0][0][1]).toBeCloseTo(one.inclusionAbsorptance[0][0][0] / 2, 4);
    expect(two.orders[0].find(({ order }) => String(order) === "-1,0").reflectance).toBeLessThan(1e-20);
  });

  test("exchanging eps and mu exchanges s and p", async () => {
    const lit = (polarization, material) => {
      const inclusions = [{ ...sphere, material: material([3, 0.4], [1.2, 0.1]) }];
      const layers = [{ thickness: 110, material: material(1.8, 1.1), inclusions }];
      return solve(cell([], { below: 1, layers, light: { theta: 40, polarization } }));
    };
    expectSame(await lit("s", (eps, mu) => ({ eps, mu })), await lit("p", (mu, eps) => ({ eps, mu })));
  });
});

describe("ellipsoids", () => {
  const ellipsoid = (semiAxes, rest) => ({ shape: "ellipsoid", semiAxes, material: "Au", ...rest });

  test("a nearly round one, turned, is a sphere", async () => {
    const round = ellipsoid([45, 45.0001, 45], { material: "Ag", center: sphere.center, rotation: 20 });
    expectSame(await solve(cell([round])), await solve(cell()));
  });

  test("a sparse lattice absorbs as its particles do alone", { tags: "slow" }, async () => {
    const [semiAxes, period, wavelengths] = [[6, 4, 3], 300, [530]];
    const layers = [{ thickness: 10, material: 1, inclusions: [ellipsoid(semiAxes)] }];
    const light = { phi: 30, polarization: "p" };
    const lattice = await solve({ period: [period, period], layers, wavelengths, light });
    const polarization = [Math.sqrt(3), 1, 0];
    const alone = await scatter({ particles: [ellipsoid(semiAxes)], wavelengths, light: { polarization } });
    expect((lattice.absorptance[0][0] * period ** 2) / alone.absorption[0]).toBeCloseTo(1, 2.5);
  });

  test("one whose bounding sphere crosses an interface does not mind a turn of the whole problem", {
    tags: "slow",
  }, async () => {
    const turned = (degrees) => {
      const [cosine, sine] = [Math.cos, Math.sin].map((part) => 160 * part((degrees * Math.PI) / 180));
      const period = [
        [cosine, sine],
        [-sine, cosine],
      ];
      const particle = ellipsoid([40, 30, 22], { center: [0, 0, 80], rotation: degrees });
      const light = { theta: 30, phi: degrees, polarization: "p" };
      return solve(cell([particle], { period, light, wavelengths: [540], tolerance: 1e-2 }));
    };
    const [straight, skew] = [await turned(0), await turned(35)];
    expect(straight.absorptance[0][0]).toBeGreaterThan(0.02);
    expect(imbalance(straight, 0)).toBeLessThan(1e-3);
    expect(distance(totals(straight, 0), totals(skew, 0))).toBeLessThan(1e-4);
  });
});

describe("limits", () => {
  const host = (rest, inclusions = [sphere]) => ({ thickness: 110, material: 1, inclusions, ...rest });
  const flat = { shape: "ellipsoid", semiAxes: [70, 70, 10], material: "Ag" };

  test.each([
    [
      [host({}, [{ shape: "cylinder", radius: 40, material: 2 }])],
      "layers[0].inclusions[0] is not a sphere or an ellipsoid",
    ],
    [[host({ material: "ITO" })], "the medium around layers[0].inclusions[0] is not transparent"],
    [[host({ thickness: 96 }), ...films], "layers[0].inclusions[0] is within 1.8 nm of an interface"],
    [[host(), { thickness: 1e6, material: 1.5, coherent: false }], "layers[1] is incoherent"],
    [[host(), films[0], host()], "an interface lies between layers[0].inclusions[0] and layers[2].inclusions[0]"],
    [[host({}, [sphere, { ...sphere, center: [159, 0, 50] }])], "are less than 3.6 nm apart"],
    [[host({}, [flat])], "the axes of layers[0].inclusions[0] differ by more than a factor of 6"],
  ])("the route is refused with its reason: %#", async (layers, reason) => {
    const message = await rejection(solve(cell([], { layers })));
    expect(message).toContain('[INVALID_INPUT]: method.route is "array", but ');
    expect(message).toContain(reason);
  });

  test("a face with the same medium on both sides is no interface", async () => {
    const layers = [
      host({ thickness: 90 }, [{ ...sphere, center: [0, 0, 45] }]),
      host({ thickness: 15 }, []),
      ...films,
    ];
    const [split, whole] = [await solve(cell([], { layers })), await solve(cell())];
    expect(split.reflectance[0]).toBeCloseTo(whole.reflectance[0], 9);
  });

  test("a missed tolerance is reported, with an estimate that still holds", async () => {
    const [{ problem, expected }] = references;
    const got = await solve({ ...problem, tolerance: 1e-4, method: { order: 2, meshSize: 60 } });
    expect(got.converged).toBe(false);
    expect(got.warnings[0]).toMatch(/is missed at 1 of 1 wavelengths.*Leave method.order and method.meshSize out/);
    expect(Math.abs(got.reflectance[0] - expected.reflectance)).toBeLessThan(got.errorEstimate[0]);
  });

  test("too many harmonics, or too little memory, are refused before any work", async () => {
    expect(await rejection(solve(cell([sphere], { period: [5e6, 5e6] })))).toMatch(/TOO_LARGE.*in nanometres/);
    onTestFinished(() => configure({ memoryLimit: undefined }));
    configure({ memoryLimit: 2e6 });
    expect(await rejection(solve(cell()))).toMatch(/TOO_LARGE.*raise memoryLimit/);
  });
});

describe("controls", () => {
  const problem = cell([sphere], { wavelengths: { from: 400, to: 600, count: 9 }, tolerance: 1e-2 });

  test("progress rises to its total, and threads change no digit", async () => {
    const shares = [];
    const one = await solve(problem, { threads: 1, onProgress: ({ done, total }) => shares.push(done / total) });
    expect(shares).toEqual(shares.toSorted((a, b) => a - b));
    expect([shares[0], shares.at(-1)]).toEqual([0, 1]);
    expect({ ...(await solve(problem, { threads: 2 })), stats: {} }).toEqual({ ...one, stats: {} });
  });

  test("an abort ends a long solve", async () => {
    const controller = new AbortController();
    const onProgress = ({ done }) => done > 0 && controller.abort("enough");
    await expect(solve({ ...problem, tolerance: 1e-6 }, { signal: controller.signal, onProgress })).rejects.toBe(
      "enough",
    );
  });
});
