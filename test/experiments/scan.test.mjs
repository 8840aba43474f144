// Maps over an electron's positions, against a solve for single ones.
import { mie, scatter } from "oseen";
import { plotScan } from "oseen/plot";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { sphere } from "../support/spectra.mjs";

const electron = (more) => ({ kind: "electron", energy: 100, ...more });

/** The maps are within their estimate of `solve` at the brightest position and at a few others. */
async function expectAsOneByOne(problem, got, solve) {
  const { axes, isAloof, loss } = got.scan;
  const places = [...isAloof.keys()].filter((place) => isAloof[place]);
  expect(got.converged, got.warnings.join()).toBe(true);
  const brightest = loss[0].indexOf(Math.max(...loss[0]));
  for (const place of [brightest, places[0], places[places.length >> 1]]) {
    const position = [axes[0][Math.floor(place / axes[1].length)], axes[1][place % axes[1].length]];
    const one = await solve({ ...problem, light: electron({ position }) });
    for (const [i, estimate] of got.errorEstimate.entries()) {
      for (const key of ["loss", "emission"]) {
        const scale = Math.max(one[key][i], Math.max(...loss[i]) / 100);
        expect(Math.abs(got.scan[key][i][place] - one[key][i]) / scale).toBeLessThan(estimate + one.errorEstimate[i]);
      }
    }
  }
}

test.each([
  ["t-matrix", undefined],
  ["revolution", "revolution"],
])("the map of a sphere by the route %s is that of Mie's series", async (expected, route) => {
  const problem = {
    particles: [{ shape: "sphere", radius: 30, center: [5, -8, 20], material: "Ag" }],
    wavelengths: [350, 365],
  };
  const got = await scatter({ ...problem, light: electron({ scan: { count: [14, 11] } }), method: { route } });
  expect(got.stats.route).toBe(expected);
  await expectAsOneByOne(problem, got, mie);
});

test("the map of a sphere by the 3-D route is that of Mie's series", { tags: "slow" }, async () => {
  const problem = sphere(30, "Ag", { wavelengths: { from: 370, to: 450, count: 12 }, tolerance: 1e-2 });
  const got = await scatter({ ...problem, light: electron({ scan: { count: [20, 17] } }), method: { route: "3d" } });
  expect(got.stats.route).toBe("3d");
  await expectAsOneByOne(problem, got, mie);
});

test("a ring is mapped outside and within its hole", async () => {
  const problem = { particles: [{ shape: "torus", radius: 40, tubeRadius: 15, material: "Au" }], wavelengths: [560] };
  const got = await scatter({ ...problem, light: electron({ scan: { count: [21, 21], clearance: 5 } }) });
  const { axes, isAloof, loss } = got.scan;
  const distances = axes[0].flatMap((x) => axes[1].map((y) => Math.hypot(x, y)));
  expect(isAloof).toEqual(distances.map((distance) => Math.abs(distance - 40) > 19.999));
  expect(got.loss[0]).toBeCloseTo(loss[0].reduce((a, b) => a + b) / isAloof.filter(Boolean).length, 12);
  await expectAsOneByOne(problem, got, scatter);
  expect(plotScan(got).outerHTML).toMatch(/Emission \(1\/eV\)/);
});

test("a tilted rod has the loss of single positions", { tags: "slow" }, async () => {
  const particles = [{ shape: "rod", radius: 12, length: 50, rotation: [0, 70, 20], material: "Au" }];
  const problem = { particles, wavelengths: [560], tolerance: 1e-2 };
  await expectAsOneByOne(
    problem,
    await scatter({ ...problem, light: electron({ scan: { count: [16, 12], clearance: 5 } }) }),
    scatter,
  );
});

test.each([
  [{ light: electron({}) }, /must have one of position and scan/],
  [
    {
      light: electron({
        scan: {
          range: [
            [-9, 9],
            [-9, 9],
          ],
        },
      }),
    },
    /every position of light.scan hits a particle/,
  ],
  [{ light: electron({ scan: { clearance: 0.1 } }) }, /must be at least 0.600 nm/],
  [{ light: electron({ scan: {} }), pattern: {} }, /pattern is given, but light.scan is given/],
  [
    {
      light: electron({ scan: {} }),
      particles: [{ shape: "cone", radius: 9, height: 9, rotation: [30, 0, 0], material: 2 }],
    },
    /tilted from the electron's path/,
  ],
])("%j is refused", async (more, message) => {
  expect(await rejection(scatter(sphere(30, "Ag", more)))).toMatch(message);
});
