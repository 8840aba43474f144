import { diffract } from "oseen";
import { expect, test } from "vitest";
import { rejection } from "../support/failure.mjs";
import { layer } from "../support/stacks.mjs";

const ball = (radius, center) => ({ shape: "sphere", radius, center, material: "Ag" });
const ridge = (width, center) => ({ shape: "ridge", width, center, material: 2 });
const box = (size, rest) => ({ shape: "box", size, material: 2, ...rest });
const pattern = (period, ...inclusions) => ({ period, layers: [layer(100, 1, ...inclusions)], wavelengths: [600] });
const flat = { layers: [], wavelengths: [600] };
const square = [300, 300];

test.each([
  [{ ...flat, above: "Si" }, /above absorbs \(k = .* at 600 nm\).*such as above: 3\.94/],
  [{ ...flat, above: "pec" }, /above is "pec"/],
  [{ ...flat, light: { theta: 90 } }, /light\.theta is 90, .*reverse its layers/],
  [
    { ...flat, light: { polarization: "TE" } },
    /light\.polarization is "TE", but must be "s", "p", "unpolarized", "left"/,
  ],
  [{ ...flat, light: { polarization: { s: 0 } } }, /light\.polarization has no amplitude/],
  [{ ...flat, light: { theta: [10, 95] } }, /light\.theta\[1\] is 95/],
  [{ ...flat, jones: true, layers: [{ ...layer(1e6, 1.5), coherent: false }] }, /jones.*coherent/],
  [{ ...flat, light: { theta: [0, 5] }, planes: [{ normal: "y" }] }, /planes are given with a list of angles/],
  [
    { ...flat, layers: [{ ...layer(1e6, { ordinary: 1.5, extraordinary: 1.6 }), coherent: false }] },
    /layers\[0\] is anisotropic/,
  ],
  [{ ...flat, period: "400" }, /period must be a number for a grating/],
  [
    {
      ...flat,
      period: [
        [400, 0],
        [800, 1],
      ],
    },
    /period has two vectors that are parallel/,
  ],
  [{ ...flat, layers: [{ thickness: -1, material: 1 }] }, /layers\[0\]\.thickness is -1/],
  [pattern(undefined, ball(40)), /layers\[0\]\.inclusions\[0\] needs a period/],
  [pattern(300, ball(40)), /is a sphere, but a period that is one number allows only ridges/],
  [
    pattern(
      [
        [300, 0],
        [100, 300],
      ],
      ridge(50),
    ),
    /is a ridge, which runs along y/,
  ],
  [pattern(square, ball(51)), /layers\[0\]\.inclusions\[0\] leaves its layer: it reaches from a depth of -1 to 101 nm/],
  [pattern(square, ball(10), ball(40, [100, 0, 0])), /inclusions\[1\] leaves its layer/],
  [pattern(square, { shape: "hemisphere", radius: 60, center: [0, 0, 50], material: 2 }), /depth of -10 to 50 nm/],
  [
    pattern(square, box([50, 50], { center: [0, 0, 20] })),
    /center has the depth 20, but a box fills its layer's height/,
  ],
  [pattern([90, 300], ball(50)), /inclusions\[0\] overlaps its own copy in a neighbouring cell, by 10 nm/],
  [
    pattern(
      [
        [300, 0],
        [290, 60],
      ],
      ball(40),
    ),
    /overlaps its own copy/,
  ],
  [
    pattern(square, {
      shape: "polygon",
      vertices: [
        [0, 0],
        [90, 90],
        [90, 0],
        [0, 60],
      ],
      material: 2,
    }),
    /crosses or touches itself/,
  ],
  [pattern(square, { shape: "ring", radius: 50, innerRadius: 60, material: 2 }), /innerRadius/],
  [pattern(square, { shape: "cone", radius: 0, material: 2 }), /inclusions\[0\]/],
  [
    { ...pattern(square, { shape: "cone", radius: 50, material: 2 }), method: { route: "modal" } },
    /changes with the depth/,
  ],
  [pattern(300, ridge(301)), /overlaps its own copy in a neighbouring cell, by 1 nm/],
  [pattern(square, ball(30, [0, 0, 30]), ball(30, [270, 0, 70])), /inclusions\[1\] overlaps .*, by 10 nm/],
  [pattern(square, box([100, 100]), ball(20, [60, 60])), /inclusions\[1\] overlaps .*, by 5\.86 nm/],
  [{ ...flat, period: 300, layers: [{ ...layer(9, 1, ridge(9)), coherent: false }] }, /cannot be coherent: false/],
  [
    { ...pattern(square, ball(25, [0, 0, 30]), ball(25, [40, 0, 65])), method: { route: "cell" } },
    /overhang one another/,
  ],
])("bad input %# is refused by name", async (problem, message) => {
  expect(await rejection(diffract(problem))).toMatch(new RegExp(`INVALID_INPUT.*${message.source}`));
});

test.each([
  [pattern(4e6, ridge(100)), /cells or more, but the limit is 200000|diffraction orders/],
  [pattern([1e5, 1e5], box([100, 100])), /prisms or more, but the limit is 20000\./],
  [{ layers: Array(100).fill(layer(1, 2)), wavelengths: { from: 400, to: 700, count: 1e5 } }, /Use fewer of either/],
])("problem %# is too large", async (problem, message) => {
  expect(await rejection(diffract(problem))).toMatch(new RegExp(`TOO_LARGE.*(${message.source})`));
});

test("an overlap is found before an abort is heeded, as a dry run needs", async () => {
  const refusal = await rejection(diffract(pattern([90, 300], ball(50)), { signal: AbortSignal.abort() }));
  expect(refusal).toContain("overlaps its own copy");
});

test("a material's range is named with its place", async () => {
  expect(await rejection(diffract({ ...pattern(square, ball(40)), wavelengths: [0.6] }))).toMatch(
    /MATERIAL_RANGE.*layers\[0\]\.inclusions\[0\]\.material.*pass 600/,
  );
});

test("it reports progress, keeps the order of the wavelengths, leaves its input alone and can be aborted", async () => {
  const problem = {
    ...pattern(300, ridge(100)),
    wavelengths: Array.from({ length: 20 }, (_, i) => 900 - 170 * (i % 3) - i),
  };
  const [copy, reports] = [structuredClone(problem), []];
  const got = await diffract(problem, { onProgress: (report) => reports.push(report) });
  expect(problem).toEqual(copy);
  expect(reports.map(({ done }) => done)).toEqual(reports.map(({ done }) => done).toSorted((a, b) => a - b));
  expect(reports.at(-1).done).toBe(reports.at(-1).total);
  const alone = await diffract({ ...problem, wavelengths: [problem.wavelengths[1]] });
  expect(got.reflectance[1]).toBeCloseTo(alone.reflectance[0], 3);
  expect((await diffract(problem, { threads: 1 })).reflectance).toEqual(got.reflectance);

  const stop = new AbortController();
  const slow = { ...pattern(square, box([100, 150])), tolerance: 1e-9 };
  await expect(
    diffract(slow, { signal: stop.signal, onProgress: ({ done }) => done > 0 && stop.abort("no") }),
  ).rejects.toBe("no");
});
