import { diffract } from "oseen";
import { describe, expect, test } from "vitest";
import { distances, gap, layer, onRoute, orderOf } from "../support/stacks.mjs";

const times = ([a, b], [c, d]) => [a * c - b * d, a * d + b * c];
const plus = ([a, b], [c, d]) => [a + c, b + d];
const conjugate = ([a, b]) => [a, -b];
const turn = (radians) => [Math.cos(radians), Math.sin(radians)];
const DEGREE = Math.PI / 180;

describe("a flat stack", () => {
  test.each([0, 30, 70])("has Fresnel's amplitudes, ψ and Δ at %d degrees", async (theta) => {
    const [a, b] = [Math.cos(theta * DEGREE), Math.sqrt(1 - (Math.sin(theta * DEGREE) / 1.5) ** 2)];
    const [s, p] = [(a - 1.5 * b) / (a + 1.5 * b), (b - 1.5 * a) / (b + 1.5 * a)];
    const got = await diffract({ below: 1.5, layers: [], wavelengths: [600], light: { theta }, jones: true });
    const { reflected, transmitted } = orderOf(got).jones;
    expect(gap([reflected.ss, reflected.pp, reflected.sp], [s, 0, p, 0, 0, 0])).toBeLessThan(1e-14);
    expect(gap([transmitted.ss, transmitted.pp], [Math.sqrt(1 - s * s), 0, Math.sqrt(1 - p * p), 0])).toBeLessThan(
      1e-14,
    );
    expect(got.psi[0] * DEGREE).toBeCloseTo(Math.atan(Math.abs(p / s)), 12);
    // Brewster's angle is 56 degrees.
    expect(Math.cos(got.delta[0] * DEGREE)).toBeCloseTo(theta < 56 ? -1 : 1, 12);
  });

  test("delays the phase by its thickness, with the sign of the convention", async () => {
    const gapOfAir = { layers: [layer(100, 1)], wavelengths: [600] };
    for (const [convention, sign] of [
      ["engineering", -1],
      ["physics", 1],
    ]) {
      const { transmitted } = orderOf(await diffract({ ...gapOfAir, convention }));
      expect(gap(transmitted.s, turn((sign * Math.PI) / 3))).toBeLessThan(1e-14);
    }
  });

  test("keeps the helicity of what passes, and a mirror reverses it", async () => {
    const { reflected, transmitted } = orderOf(
      await diffract({ below: 1.5, layers: [], wavelengths: [600], light: { polarization: "left" } }),
    );
    const sizes = [reflected.left, reflected.right, transmitted.left, transmitted.right].map((it) => Math.hypot(...it));
    expect(sizes).toEqual([0, 0.2, Math.sqrt(0.96), 0].map((size) => expect.closeTo(size, 12)));
  });
});

const fin = { shape: "box", size: [200, 90], rotation: 25, center: [30, -20], material: 2 };
const oblique = { wavelengths: [600], light: { theta: 35, phi: 20 }, jones: true };
/** Lossless, between equal media, with several orders, and without the mirrors that would hide a fault. */
const LOSSLESS = {
  flat: { layers: [layer(300, { ordinary: 1.5, extraordinary: 1.9, axis: [1, 2, 1.5] }), layer(90, 2)] },
  modal: { period: [430, 300], layers: [layer(200, 1, fin), layer(60, 1.5)] },
  cell: { period: 700, layers: [layer(250, 1, { shape: "ridge", width: 400, topWidth: 100, skew: 90, material: 2 })] },
  array: {
    period: [
      [460, 0],
      [60, 300],
    ],
    layers: [layer(200, 1, { shape: "sphere", radius: 70, center: [40, 10], material: 2 }), layer(60, 1.5)],
  },
};

describe.each(Object.entries(LOSSLESS))("the scattering matrix of the %s route", (route, stack) => {
  const solve = async (light) => {
    const got = await diffract({ ...stack, ...oblique, light });
    expect(got).toMatchObject({ converged: true, stats: { route } });
    return got;
  };
  /** The wave that leaves in each order and polarisation, with the order's wave vector along the layers. */
  const column = ({ orders }, from) =>
    orders[0].flatMap(({ jones }) =>
      Object.values(jones).flatMap((matrix) => ["s", "p"].map((to) => matrix[to + from])),
    );
  const product = (u, v) => u.map((value, i) => times(conjugate(value), v[i])).reduce(plus);
  /** The direction of the order [-1, 0], or of its reverse. */
  function directionOf(sign) {
    const [first, second] =
      [stack.period].flat(2).length === 4
        ? stack.period
        : [
            [[stack.period].flat()[0], 0],
            [0, 1],
          ];
    const scale = stack.period ? 600 / (first[0] * second[1] - first[1] * second[0]) : 0;
    const [x, y] = turn(20 * DEGREE).map(
      (part, i) => Math.sin(35 * DEGREE) * part - scale * [second[1], -second[0]][i],
    );
    // The azimuth stays within 90 degrees of the first one, so that s and p keep their signs.
    const along = Math.sign(x * Math.cos(20 * DEGREE) + y * Math.sin(20 * DEGREE));
    return {
      theta: (sign * along * Math.asin(Math.hypot(x, y))) / DEGREE,
      phi: Math.atan2(along * y, along * x) / DEGREE,
    };
  }

  test("is unitary", { tags: "slow" }, async () => {
    const all = await Promise.all([oblique.light, ...(stack.period ? [directionOf(1)] : [])].map(solve));
    expect(all.map(({ orders }) => orders[0].length)).toEqual(stack.period ? [2, 2] : [1]);
    const columns = all.flatMap((got) => [column(got, "s"), column(got, "p")]);
    const allowed = 4 * Math.max(...all.map(({ errorEstimate }) => errorEstimate[0]));
    for (const [i, u] of columns.entries())
      for (const [j, v] of columns.entries()) expect(gap(product(u, v), [Number(i === j), 0])).toBeLessThan(allowed);
  });

  test("is reciprocal", { tags: "slow" }, async () => {
    const [forth, back] = await Promise.all([oblique.light, directionOf(-1)].map(solve));
    const [a, b] = [forth, back].map((got) => orderOf(got, stack.period ? -1 : 0).jones.reflected);
    expect(Math.hypot(...a.sp)).toBeGreaterThan(2e-3);
    const allowed = forth.errorEstimate[0] + back.errorEstimate[0];
    expect(gap([a.ss, a.sp, a.ps, a.pp], [b.ss, b.ps, b.sp, b.pp])).toBeLessThan(allowed);
  });
});

describe("a pattern", () => {
  const fins = { period: [300, 300], below: 1.45, wavelengths: [700] };
  const turned = (rotation) => ({
    ...fins,
    layers: [layer(400, 1, { shape: "box", size: [160, 60], rotation, material: 2.4 })],
  });

  test("answers any polarisation as its Jones matrix says", async () => {
    const [s, p] = [
      [0.6, 0],
      [0.48, -0.64],
    ];
    const light = { polarization: { s: [3, 0], p: [2.4, -3.2] } };
    const [alone, both] = await Promise.all([false, true].map((jones) => diffract({ ...turned(30), light, jones })));
    const { ss, sp, ps, pp } = orderOf(both).jones.transmitted;
    const expected = [plus(times(ss, s), times(sp, p)), plus(times(ps, s), times(pp, p))];
    expect(gap(Object.values(orderOf(both).transmitted), expected)).toBeLessThan(1e-12);
    expect(gap(Object.values(orderOf(alone).transmitted), expected)).toBeLessThan(2e-3);
  });

  test("gives converted circular light twice the angle of its fins as a phase", async () => {
    const lit = (rotation) => diffract({ ...turned(rotation), light: { polarization: "left" } });
    const [straight, slanted] = (await Promise.all([0, 45].map(lit))).map((got) => orderOf(got).transmitted.right);
    const [re, im] = times(slanted, conjugate(straight));
    expect(Math.abs(Math.atan2(im, re))).toBeCloseTo(Math.PI / 2, 1);
  });

  test.each(["modal", "cell"])("that is moved turns the phase of each order, on the %s route", async (route) => {
    const at = (x) => ({
      period: 900,
      below: { n: 1.5, k: 0.1 },
      layers: [layer(200, 1, { shape: "ridge", width: 300, center: [x], material: 2 })],
      wavelengths: [600],
      light: { polarization: "p" },
    });
    const [centred, moved] = await Promise.all([0, 100].map((x) => onRoute(route, at(x))));
    for (const m of [-1, 0, 1]) {
      const expected = times(orderOf(centred, m).reflected.p, turn((2 * Math.PI * m) / 9));
      expect(gap(orderOf(moved, m).reflected.p, expected)).toBeLessThan(2e-3);
    }
  });
});

test.each(Object.entries(LOSSLESS))(
  "a list of angles gives what each does alone, on the %s route",
  { tags: "slow" },
  async (_, stack) => {
    const problem = { ...stack, wavelengths: [800, 700], tolerance: 1e-2 };
    const all = await diffract({ ...problem, light: { theta: { from: 0, to: 20, count: 2 }, phi: [0, 40] } });
    expect(all).toMatchObject({ theta: [0, 0, 0, 0, 20, 20, 20, 20], phi: [0, 0, 40, 40, 0, 0, 40, 40] });
    for (const row of [2, 4, 7]) {
      const light = { theta: all.theta[row], phi: all.phi[row] };
      const alone = await diffract({ ...problem, wavelengths: [all.wavelengths[row]], light });
      const own = Object.fromEntries(Object.entries(all).map(([key, list]) => [key, [list[row]]]));
      expect(distances(own, alone)[0]).toBeLessThan(all.errorEstimate[row] + alone.errorEstimate[0]);
    }
  },
);
