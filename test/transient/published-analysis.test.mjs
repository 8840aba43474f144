import { eosArtificialSources, eosSpectralRadius, eosThreeMethods } from "oseen";
import { describe, expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";

const radius = async (problem) => (await eosSpectralRadius({ cells: 4, courants: [0.45], ...problem })).radii[0];
const order = (coarse, fine, ratio) => Math.log(coarse.error / fine.error) / Math.log(ratio);

describe("eosSpectralRadius", () => {
  test("Lax-Wendroff's limit lies between 0.47 and 0.48", async () => {
    const { radii, warnings } = await eosSpectralRadius({ cells: 6, courants: [0.47, 0.48, 0.49] });
    // The eigenvalues of the dense matrix, from LAPACK.
    expect(radii[0]).toBeCloseTo(0.9810856, 5);
    expect(radii[1]).toBeCloseTo(1.00414, 5);
    expect(radii[2]).toBeGreaterThan(1.08);
    expect(warnings).toEqual([]);
  });

  test("on a coarse grid it has a lower limit too", async () => {
    const { radii } = await eosSpectralRadius({ cells: 3, courants: [0.06, 0.1] });
    expect(radii.map((value) => value > 1)).toEqual([true, false]);
  });

  // The rates are those of a separate program with its own quadrature, by power iteration.
  test.each([
    [{ eps: 1.5 }, 0.965],
    [{ eps: 12 }, 1.01],
    [{ mu: 1.5 }, 0.971],
  ])("the unfiltered boundary update of %j grows by %d", { tags: "slow" }, async (medium, rate) => {
    expect(Math.abs((await radius({ ...medium, part: "boundary", filter: false })) - rate)).toBeLessThan(2e-3);
  });

  test("the filter cures a short step, but not a high contrast", { tags: "slow" }, async () => {
    const short = { part: "boundary", eps: 1.5, courants: [0.3] };
    expect(await radius({ ...short, filter: false })).toBeGreaterThan(1);
    expect(await radius(short)).toBeLessThan(0.95);
    expect(await radius({ part: "boundary", eps: 2.5, mu: 4 })).toBeGreaterThan(1.5);
  });

  test("the whole scheme is stable with a damped current", async () => {
    expect(await radius({ part: "whole", current: { alpha: 10, gamma: 1 } })).toBeLessThan(0.99);
  });
});

describe("eosThreeMethods", () => {
  test("both methods converge at second order", { tags: "slow" }, async () => {
    const [coarse, fine] = await Promise.all([6, 9].map((cells) => eosThreeMethods({ cells, duration: 6 })));
    expect(order(coarse.laxWendroff, fine.laxWendroff, 1.5)).toBeGreaterThan(1.8);
    expect(order(coarse.surfaceIntegral, fine.surfaceIntegral, 1.5)).toBeGreaterThan(1.8);
    const peak = Math.max(...fine.exact);
    const misses = fine.exact.map((exact, step) => Math.abs(fine.surfaceIntegral.intensity[step] - exact));
    expect(Math.max(...misses) / peak).toBeLessThan(0.02);
  });

  test("above the limit only Lax-Wendroff grows", async () => {
    const { laxWendroff, surfaceIntegral, warnings } = await eosThreeMethods({ courant: 0.49, duration: 100 });
    expect(laxWendroff.error).toBeGreaterThan(1e3);
    expect(surfaceIntegral.error).toBeLessThan(0.02);
    expect(warnings).toEqual([expect.stringMatching(/grew without bound/)]);
  });
});

describe("eosArtificialSources", () => {
  test("with a nonlinear current, Lax-Wendroff nears second order and the whole scheme has it", {
    tags: "slow",
  }, async () => {
    const problem = { eps: 1.5, mu: 1.2, current: { alpha: 1, beta: 5, gamma: 0.5 }, duration: 6 };
    const [coarse, fine] = await Promise.all([6, 8].map((cells) => eosArtificialSources({ ...problem, cells })));
    expect(order(coarse.laxWendroff, fine.laxWendroff, 8 / 6)).toBeGreaterThan(1.75);
    expect(order(coarse.whole, fine.whole, 8 / 6)).toBeGreaterThan(1.9);
    expect(fine.whole.error).toBeLessThan(0.015);
  });

  test("at high contrast only the whole scheme grows", async () => {
    const { laxWendroff, whole } = await eosArtificialSources({ cells: 4, eps: 2.5, mu: 4, duration: 30 });
    expect(laxWendroff.error).toBeLessThan(0.5);
    expect(whole.error).toBeGreaterThan(100);
  });
});

test.each([
  [() => eosSpectralRadius({ courants: [0.4], cells: 2 }), /INVALID_INPUT.*cells is 2, but must be at least 3/],
  [() => eosSpectralRadius({ courants: [0.4], part: "boundary", current: { alpha: 1 } }), /Give part "whole"/],
  [() => eosSpectralRadius({ courants: [0.4], part: "whole", cells: 900 }), /TOO_LARGE.*history/],
  [() => eosArtificialSources({ current: { alpha: 1e4 } }), /current is too fast for a courant of 0.45/],
  [() => eosThreeMethods({ probe: [0, 0, 1] }), /probe\[2\] is 1, but must be at most 0.5/],
])("bad analysis %# is refused", async (call, message) => {
  expect(await rejection(call())).toMatch(message);
});
