// The modal route on the wedge of a square or a hexagonal lattice, against the same route on the whole cell.
import { expect, test } from "vitest";
import { expectAgreement, expectFieldsAgree, gap, hexagonal, layer, onRoute } from "../support/stacks.mjs";

const lossy = { n: 1.8, k: 0.05 };
const post = (radius, center) => ({ shape: "cylinder", radius, material: lossy, center });
const corners = [0, 1, 2, 3, 4, 5].map((i) => [Math.cos, Math.sin].map((part) => 90 * part((Math.PI * i) / 3)));
const hexagon = { shape: "polygon", vertices: corners, material: lossy };
const upright = (period) => hexagonal(period).map(([x, y]) => [y, x]);
const diagonal = [
  [300, 300],
  [-300, 300],
];
/** One in each twelfth of a turn, at several depths and in several cells, and then on the mirrors. */
const probes = [
  ...Array.from({ length: 12 }, (_, i) => [
    ...[Math.cos, Math.sin].map((part) => (35 + 75 * i) * part(0.2 + (Math.PI * i) / 6)),
    [45, -40, 130][i % 3],
  ]),
  [0, 0, 45],
  [30, 30, 45],
  [30 * Math.sqrt(3), 30, 45],
];

function withAndWithout(period, inclusions, more) {
  const light = { phi: 10, polarization: "right" };
  const problem = { period, below: 1.5, layers: [layer(90, 1, ...inclusions)], wavelengths: [600], light, ...more };
  return Promise.all([true, false].map((symmetry) => onRoute("modal", problem, { symmetry })));
}

async function expectSame(period, inclusions, orders, share) {
  const [reduced, whole] = await withAndWithout(period, inclusions, { jones: true, probes, tolerance: 2e-3 });
  expect([reduced.converged, reduced.orders[0].length]).toEqual([true, orders]);
  expect(reduced.stats.unknowns).toBeLessThan(share * whole.stats.unknowns);
  expectAgreement(reduced, whole);
  expectFieldsAgree(reduced, whole);
}

test.each([
  ["a hexagonal lattice", hexagonal(500), [post(140)], 7, 0.3],
  ["a square lattice, off the origin", [500, 500], [post(140, [70, 35])], 5, 0.5],
])("the wedge of %s has the amplitudes and the field of the cell", (_, ...rest) => expectSame(...rest));

test.each([
  ["a hexagonal lattice with a row along y", upright(500), [post(140, [20, -30])], 7, 0.3],
  ["a hexagonal lattice with stars of twelve orders", hexagonal(1250), [post(300)], 31, 0.3],
  ["hexagons", hexagonal(300), [hexagon], 1, 0.3],
  ["two posts in a square", [500, 500], [post(120), post(60, [250, 250])], 5, 0.5],
  ["a square lattice along the diagonals", diagonal, [post(120)], 5, 0.7],
])("so has that of %s", { tags: "slow" }, (_, ...rest) => expectSame(...rest));

const round = { shape: "elliptic-cylinder", semiAxes: [80, 80], material: lossy };
test.each([
  ["keep the axis", post(80), ["radius", "material.n"], 0.3],
  ["break it", round, ["semiAxes.0"], 1],
])("derivatives that %s are those of the cell", async (_, inclusion, keys, share) => {
  const gradient = keys.map((key) => `layers.0.inclusions.0.${key}`);
  const both = await withAndWithout(hexagonal(300), [inclusion], { gradient });
  expect(both[0].stats.unknowns).toBeLessThan(share * both[1].stats.unknowns);
  for (const path of gradient) {
    const slopes = both.map((result) => result.gradient[path]);
    const [got, want] = slopes.map(({ orders: [[{ reflected: r, transmitted: t }]] }) => [r.s, r.p, t.s, t.p]);
    const allowed = (slopes[0].errorEstimate[0] + slopes[1].errorEstimate[0]) * Math.max(...want.flat().map(Math.abs));
    expect(slopes[0].method).toBe("tangent");
    expect(gap(got, want)).toBeLessThan(allowed);
  }
});
