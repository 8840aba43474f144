import { configure, mie, readMesh, scatter } from "oseen";
import { expect, onTestFinished, test } from "vitest";
import { rejection } from "../../support/failure.mjs";
import { grid, write } from "../../support/meshes.mjs";
import { circle, polygon, problemOf, rectangle } from "../../support/wires.mjs";

const wire = circle(40, "Au");
const NOTCH = [0, 0, 90, 0, 90, 50, 50, 50, 50, 10, 40, 10, 40, 50, 0, 50];

test.each([
  [
    [wire, circle(5, 2, { center: [200, 0] }), circle(9, 2, { center: [45, 0] })],
    {},
    /particles\[0\] and particles\[2\] overlap/,
  ],
  [[circle(5, 2), rectangle([90, 90], 2)], {}, /particles\[0\] and particles\[1\] overlap/],
  [[wire, { ...wire, center: [80, 0] }], {}, /overlap or touch near \[40, 0\]/],
  [
    [wire, { shape: "sphere", radius: 4, material: 2 }],
    {},
    /particles\[0\] is a 2-D "circle", but particles\[1\] is a 3-D/,
  ],
  [{ ...wire, shape: "cirle" }, {}, /Did you mean "circle"/],
  [polygon([0, 0, 10, 10, 10, 0, 0, 10], 2), {}, /particles\[0\] crosses or touches itself/],
  [polygon([0, 0, 10, 0, 10, 0, 0, 10], 2), {}, /vertices\[1\] and vertices\[2\] are the same point/],
  [polygon([0, 0, 10, 0, 20, 0], 2), {}, /spike without width/],
  [polygon(NOTCH, 2, { rounding: 8 }), {}, /rounding is 8, but the side from vertices\[4\].*at most 5/],
  [polygon(NOTCH, 2, { coatings: [{ thickness: 6, material: 2 }] }), {}, /coatings are so thick/],
  [rectangle([10, 40], 2, { rounding: 6 }), {}, /rounding is more than half/],
  [wire, { light: { polarization: "TE" } }, /light\.polarization is "TE", but must be "Ez" or "Hz"/],
  [wire, { light: { direction: [0, 0, 1] } }, /light\.direction has 3 items/],
  [wire, { light: { position: [10, 0] } }, /light\.position is \[10, 0\], which is inside particles\[0\]/],
  [wire, { light: { position: [50, 0] }, probes: [[50, 0]] }, /probes\[0\] is on the source/],
  [circle(0.01, 2), { wavelengths: [1e6] }, /round-off.*nanometres/],
  [circle(1e6, 1.5), {}, /TOO_LARGE.*nanometres/],
  [wire, { method: { meshSize: 0.02 } }, /TOO_LARGE.*meshSize/],
  [wire, { planes: [{ count: [2001, 2001] }] }, /TOO_LARGE.*planes have 4004001 points/],
])("refusal %#", async (particles, rest, message) => {
  expect(await rejection(scatter(problemOf(particles, "Hz", rest)))).toMatch(message);
});

test("the series takes one circle", async () => {
  expect(await rejection(mie(problemOf(rectangle([9, 9], 2), "Ez")))).toMatch(/"rectangle", but mie takes only/);
  expect(await rejection(mie(problemOf(circle(1e10, 2), "Ez")))).toMatch(/TOO_LARGE.*nanometres/);
});

test("a mesh's faults are named", async () => {
  const refusal = async (map, rest = {}) => {
    const square = grid({ kind: "triangle", count: 3, groups: () => [1], map, names: { 1: "wire" } });
    const mesh = await readMesh(write(square), { unit: "nm" });
    return rejection(scatter({ mesh, regions: { wire: 2 }, wavelengths: [500], ...rest }));
  };
  const scaled = (point) => point.map((x) => 20 * x);
  const folded = (point) => (Math.hypot(...point) === 0 ? [30, 4, 0] : scaled(point));
  expect(await refusal(folded)).toMatch(/element \d+ of region "wire" .*folded/);
  expect(await refusal(scaled, { regions: {} })).toMatch(/no material for "wire"/);
  expect(await refusal(scaled, { regions: { wire: 1 } })).toMatch(/nothing scatters/);
  expect(await refusal(scaled, { light: { position: [3, 1] } })).toMatch(/light\.position .* inside/);
});

test("a quadrangle with a side of no length is named", async () => {
  const map = ([x, y]) => (x === 1 && y === 1 ? [0, 20, 0] : [20 * x, 20 * y, 0]);
  const mesh = await readMesh(write(grid({ kind: "quadrangle", count: 4, map })), { unit: "nm" });
  const refusal = await rejection(scatter({ mesh, regions: { default: 2 }, wavelengths: [500] }));
  expect(refusal).toMatch(/INVALID_INPUT.*element 4 .*folded or flat/);
});

test("the memory limit refuses a problem before any work, or ends its refinement with a warning", async () => {
  onTestFinished(() => configure({ memoryLimit: undefined }));
  configure({ memoryLimit: 2e7 });
  expect(await rejection(scatter(problemOf(circle(2000, 1.5), "Ez")))).toMatch(/TOO_LARGE.*needs .* GB.*memoryLimit/);
  const { converged, warnings } = await scatter(problemOf(wire, "Hz", { method: { order: 1 }, tolerance: 1e-6 }));
  expect({ converged, warnings }).toEqual({ converged: false, warnings: [expect.stringMatching(/memoryLimit/)] });
});
