// Derivatives of cross sections, against Mie's series and against differences of tighter solves.
import { mie, scatter } from "oseen";
import { plotGradient } from "oseen/plot";
import { expect, test } from "vitest";
import { solvers } from "../../dist/solvers/list.js";
import { centralDifference } from "../support/differences.mjs";
import { failure, rejection } from "../support/failure.mjs";

const ofParticle = (steps) =>
  Object.fromEntries(Object.entries(steps).map(([key, step]) => [`particles.0.${key}`, step]));
const oblique = { direction: [0.5, 0, -0.866], polarization: "p" };
const powers = ({ absorption, scattering }) => absorption.flatMap((value, i) => [value, scattering[i]]);

/** `steps` has that of the reference for each path. The error must be within the estimate, and that within the tolerance. */
async function expectSlopes(
  problem,
  steps,
  { reference = scatter, method = "adjoint", slack = 1e-3, tolerance = 1e-4 } = {},
) {
  const { gradient, converged } = await scatter({ ...problem, gradient: Object.keys(steps) });
  expect(converged).toBe(true);
  for (const [path, step] of Object.entries(steps)) {
    const exact = await centralDifference(reference, { ...problem, tolerance }, path, step, powers);
    expect(gradient[path].method, path).toBe(method);
    for (const [i, estimate] of gradient[path].errorEstimate.entries()) {
      const [want, got] = [exact, powers(gradient[path])].map((all) => all.slice(2 * i, 2 * i + 2));
      const error = Math.max(...want.map((value, j) => Math.abs(value - got[j]))) / Math.max(...want.map(Math.abs));
      expect(error, path).toBeLessThan(estimate + slack);
      expect(estimate, path).toBeLessThan(1e-2);
    }
  }
}

const shell = {
  particles: [
    { shape: "sphere", radius: 45, material: { n: 0.4, k: 2.4 }, coatings: [{ thickness: 6, material: 1.8 }] },
  ],
  medium: 1.33,
  wavelengths: { from: 500, to: 700, count: 15 },
};
const exactly = { reference: mie, slack: 0 };

test("a coated sphere's spectrum by its sizes and by every index", async () => {
  const steps = {
    radius: 1e-3,
    "coatings.0.thickness": 1e-3,
    "material.n": 1e-5,
    "material.k": 1e-5,
    "coatings.0.material": 1e-5,
  };
  await expectSlopes(shell, { ...ofParticle(steps), medium: 1e-5 }, exactly);
});

test.each([
  [
    "a magnetic sphere",
    { eps: [4, 1], mu: [1.5, 0.2] },
    { radius: 1e-3, "material.mu.0": 1e-5, "material.eps.1": 1e-5 },
  ],
  ["a perfect conductor", "pec", { radius: 1e-3 }],
  ["a sphere at a resonance", 3.6, { radius: 1e-4, material: 1e-6 }],
])("%s", async (_, material, steps) => {
  const problem = { particles: [{ shape: "sphere", radius: 80, material }], medium: 1, wavelengths: [600] };
  await expectSlopes(problem, { ...ofParticle(steps), medium: 1e-6 }, exactly);
});

test("the damping at a surface follows the size", async () => {
  const problem = {
    particles: [{ shape: "sphere", radius: 3, material: "Au" }],
    surfaceDamping: {},
    wavelengths: [600],
  };
  await expectSlopes(problem, ofParticle({ radius: 1e-3 }), exactly);
});

test("a particle of the medium's material begins to absorb as its volume says", async () => {
  const particles = [{ shape: "cylinder", radius: 20, height: 30, material: { n: 1, k: 0 } }];
  const { gradient } = await scatter({ particles, wavelengths: [500], gradient: ["particles.0.material.k"] });
  const exact = ((4 * Math.PI) / 500) * Math.PI * 20 ** 2 * 30;
  expect(gradient["particles.0.material.k"].absorption[0] / exact).toBeCloseTo(1, 5);
});

test("a sphere over a film by its height, and by the film's thickness and index", async () => {
  const problem = {
    particles: [{ shape: "sphere", radius: 40, material: "Au", center: [0, 0, 50] }],
    substrate: { layers: [{ thickness: 60, material: 1.5 }], below: "Ag" },
    wavelengths: [560],
  };
  await expectSlopes(problem, {
    "particles.0.center.2": 0.2,
    "substrate.layers.0.thickness": 0.5,
    "substrate.layers.0.material": 5e-3,
  });
});

const dimer = [31, -31].map((z) => ({ shape: "sphere", radius: 30, material: "Au", center: [0, 0, z] }));
const profile = [
  [0, -30],
  [40, -30],
  [40, 0],
  [40, 10],
  [20, 15],
  [25, 30],
  [0, 40],
];
test.each([
  [
    "a rounded cone on glass",
    {
      particles: [{ shape: "cone", radius: 50, topRadius: 20, height: 60, rounding: 5, material: "Au" }],
      substrate: 1.5,
      light: oblique,
    },
    {
      ...ofParticle({ radius: 0.1, topRadius: 0.1, height: 0.2, rounding: 0.02 }),
      substrate: 2e-3,
      "light.direction.0": 5e-3,
    },
  ],
  [
    "a disc with sharp edges on a lossy film",
    {
      particles: [{ shape: "cylinder", radius: 50, height: 30, material: "Au" }],
      substrate: { layers: [{ thickness: 20, material: { n: 1.9, k: 0.05 } }], below: 1.52 },
      wavelengths: [700],
    },
    { ...ofParticle({ radius: 0.2, height: 0.2 }), "substrate.layers.0.material.k": 5e-3 },
  ],
  [
    "the corners of a profile, convex, straight and concave",
    {
      particles: [{ shape: "revolved", profile, material: { n: 2.5, k: 0.3 } }],
      light: { ...oblique, polarization: "unpolarized" },
    },
    ofParticle({ "profile.1.0": 0.3, "profile.2.0": 0.3, "profile.4.1": 0.3, "profile.6.1": 0.3 }),
  ],
  [
    "a dimer's gap",
    { particles: dimer, light: { direction: [1, 0, 0], polarization: "p" } },
    ofParticle({ radius: 0.02, "center.2": 0.02 }),
  ],
  [
    "a pit in a gold film",
    {
      particles: [{ shape: "cylinder", radius: 60, height: 60, material: 1, center: [0, 0, -10] }],
      substrate: { layers: [{ thickness: 80, material: "Au" }], below: 1.5 },
    },
    { ...ofParticle({ radius: 0.3, "center.2": 0.3 }), "substrate.layers.0.thickness": 0.3 },
  ],
  [
    "a faceted sphere beside a beam's focus",
    {
      particles: [{ shape: "sphere", radius: 60, facet: 40, material: "Ag", center: [0, 0, 80] }],
      substrate: 1.5,
      light: { kind: "beam", waist: 500, focus: [100, 0, 0], direction: [0, 0, -1], polarization: "p" },
    },
    { ...ofParticle({ facet: 0.3, "center.0": 2 }), "light.waist": 2 },
  ],
  [
    "a uniaxial dome in an evanescent wave",
    {
      particles: [{ shape: "hemisphere", radius: 40, material: { ordinary: { n: 2, k: 0.1 }, extraordinary: 2.6 } }],
      substrate: 1.5,
      light: { direction: [0.8, 0, 0.6], polarization: "p" },
    },
    { ...ofParticle({ radius: 0.2, "material.extraordinary": 0.01 }), substrate: 2e-3 },
  ],
])("%s", { tags: "slow" }, (_, problem, steps) => expectSlopes({ wavelengths: [620], ...problem }, steps));

test("a step that takes the axis away is left to differences, which say so", { tags: "slow" }, async () => {
  const at = (semiAxes) => ({ particles: [{ shape: "ellipsoid", semiAxes, material: 2 }], wavelengths: [550] });
  const lit = { ...at([30, 30, 20]), light: { direction: [0, 0, 1], polarization: "unpolarized" } };
  const { gradient } = await scatter({ ...lit, gradient: ["particles.0.semiAxes.1", "particles.0.semiAxes.2"] });
  expect(Object.values(gradient).map(({ method }) => method)).toEqual(["differences", "adjoint"]);
  // In this light the two equal axes share the change of both.
  const [wide, narrow] = await Promise.all(
    [30.1, 29.9].map((a) => scatter({ ...lit, ...at([a, a, 20]), tolerance: 1e-6 })),
  );
  const half = (wide.scattering[0] - narrow.scattering[0]) / 0.4;
  expect(gradient["particles.0.semiAxes.1"].scattering[0] / half).toBeCloseTo(1, 2);
});

test("differences serve a wire, a dipole, and the spread of a colloid", async () => {
  const wire = { particles: [{ shape: "circle", radius: 30, material: "Ag" }], wavelengths: [400] };
  await expectSlopes(wire, ofParticle({ radius: 1e-3 }), { ...exactly, method: "differences" });

  const lit = {
    particles: [{ shape: "sphere", radius: 30, material: 2 }],
    light: { position: [0, 0, 60], orientation: [0, 0, 1] },
  };
  const dipole = { ...lit, wavelengths: [550] };
  const { gradient } = await scatter({ ...dipole, gradient: ["light.position.2"] });
  const [rate] = await centralDifference(
    scatter,
    { ...dipole, tolerance: 1e-6 },
    "light.position.2",
    0.2,
    (it) => it.decayRate.total,
  );
  expect(gradient["light.position.2"].decayRate.total[0] / rate).toBeCloseTo(1, 2);

  const colloid = {
    ...shell,
    wavelengths: [550],
    spread: { path: "particles.0.radius", sigma: 2 },
    cuvette: { molarity: 1e-10 },
  };
  const slopes = (await mie({ ...colloid, gradient: ["spread.sigma"] })).gradient["spread.sigma"];
  const [absorbance] = await centralDifference(
    mie,
    { ...colloid, tolerance: 1e-7 },
    "spread.sigma",
    0.01,
    (it) => it.absorbance,
  );
  expect(slopes.absorbance[0] / absorbance).toBeCloseTo(1, 3);
});

const disc = { shape: "cylinder", radius: 45, height: 20, center: [0, 0, 10], material: 2 };
const stacked = { shape: "composite", parts: [disc, { ...disc, center: [0, 0, 30], material: 3 }] };
test.each([
  [
    "a disc that would leave its substrate",
    { particles: [disc], substrate: 1.5 },
    "particles.0.center.2",
    /changes the topology: surfaces that meet/,
  ],
  [
    "a step that would open between parts",
    { particles: [stacked] },
    "particles.0.parts.0.radius",
    /changes the topology: .* 45 nm from the axis/,
  ],
  [
    "a rounding that is 0",
    { particles: [{ ...disc, rounding: 0 }] },
    "particles.0.rounding",
    /is 0, .* changes the topology/,
  ],
  [
    "spheres that touch, beside a dipole",
    {
      particles: [-20, 20].map((z) => ({ shape: "sphere", radius: 20, center: [0, 0, z], material: 2 })),
      light: { position: [0, 0, 80], orientation: [0, 0, 1] },
      method: { route: "revolution" },
      tolerance: 0.1,
    },
    "particles.0.radius",
    /alters the topology/,
  ],
  ["a misspelt path", { particles: [disc] }, "particles.0.radus", /has no key "radus"\. Did you mean "radius"\?/],
  [
    "a material by name",
    { particles: [{ ...disc, material: "Au" }] },
    "particles.0.material",
    /is "Au", which is no number/,
  ],
  ["a setting", { particles: [disc] }, "tolerance", /must begin with particles, /],
])("%s is refused", async (_, problem, path, message) => {
  const text = await rejection(scatter({ ...problem, wavelengths: [550], gradient: [path] }));
  expect(text).toContain(`[INVALID_INPUT]: gradient[0] is "${path}", but`);
  expect(text).toMatch(message);
});

test("a derivative that misses its tolerance is not hidden", async () => {
  const method = { route: "revolution", order: 1 };
  const { converged, warnings } = await scatter({ ...shell, wavelengths: [550], method, gradient: ["medium"] });
  expect(converged).toBe(false);
  expect(warnings.join()).toContain('The tolerance 0.01 for the derivatives by "medium" is missed at 1 of 1');
});

test("they are shown in the summary, a table, a sweep and a figure", async () => {
  const problem = { ...shell, gradient: ["particles.0.radius", "medium"] };
  const reports = [];
  const solution = await solvers.mie.solve(problem, { onProgress: ({ done, total }) => reports.push(done / total) });
  expect(reports).toEqual(reports.toSorted((a, b) => a - b));
  expect(reports.at(-1)).toBe(1);
  expect(solution.summary()).toMatch(/Derivatives at \S+ nm:\n.*\n +particles\.0\.radius .* differences/);
  const table = solution.files().find(({ name }) => name === "gradient.csv");
  expect(table.text().split("\n")[1].split(",")[1]).toBe(
    String(solution.result.gradient["particles.0.radius"].extinction[0]),
  );
  expect(solvers.mie.sweepTable(solution.result, problem).columns.map(({ name }) => name)).toContain(
    "d absorption / d medium",
  );
  expect((await solution.figures()).map(({ name }) => name)).toContain("gradient-1.svg");
  expect(plotGradient(solution.result, { path: "medium" }).outerHTML).toContain("Derivative by medium");
  expect(failure(() => plotGradient(solution.result, { path: "medum" }))).toContain('Did you mean "medium"?');
});
