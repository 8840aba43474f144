import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { check } from "../dist/check.js";
import { failure } from "./support/failure.mjs";

const size = z.number().positive();
const schema = z.strictObject({
  particles: z.array(
    z.discriminatedUnion("shape", [
      z.strictObject({ shape: z.literal("sphere"), radius: size }),
      z.strictObject({ shape: z.literal("box"), size: z.tuple([size, size, size]) }),
    ]),
  ),
  period: z.union([size, z.strictObject({ x: size, y: size }), z.strictObject({ side: size })]).optional(),
  heights: z.union([size, z.array(size).readonly()]).optional(),
  order: z.int().max(6).optional(),
  tolerance: size
    .refine((value) => value !== 1, "is 1, which asks for nothing.")
    .refine((value) => value !== 2, "Ask for less.")
    .default(1e-3),
});
const sphere = (fields) => ({ particles: [{ shape: "sphere", ...fields }] });
const valid = sphere({ radius: 40 });

test("fills in defaults and leaves its input alone", () => {
  const input = structuredClone(valid);
  expect(check(schema, input)).toEqual({ ...valid, tolerance: 1e-3 });
  expect(input).toEqual(valid);
});

test.each([
  [sphere({ radius: -1 }), "particles[0].radius is -1, but must be greater than 0."],
  [sphere({}), "particles[0].radius is missing. It must be a finite number."],
  [sphere({ radius: "40" }), 'particles[0].radius is "40", but must be a finite number. Write it without quotes.'],
  [sphere({ radius: Number.NaN }), "particles[0].radius is NaN, but must be a finite number."],
  [sphere({ radius: Number.POSITIVE_INFINITY }), "particles[0].radius is Infinity, but must be a finite number."],
  [sphere({ raduis: 40 }), 'particles[0] has the unknown key "raduis". Did you mean "radius"?'],
  [sphere({ colour: 1 }), 'particles[0] has the unknown key "colour". The keys allowed here are shape and radius.'],
  [sphere({ shape: "Box" }), 'particles[0].shape is "Box", but must be "sphere" or "box". Did you mean "box"?'],
  [sphere({ shape: "box", size: [1, 2] }), "particles[0].size has 2 items, but must have 3."],
  [{ ...valid, heights: true }, "heights is true, but must be a finite number or a list."],
  [{ ...valid, order: 2.5 }, "order is 2.5, but must be a whole number."],
  [{ ...valid, order: 7 }, "order is 7, but must be at most 6."],
  [{ ...valid, period: { x: 1, y: "a" } }, 'period.y is "a", but must be a finite number.'],
  [{ ...valid, period: { side: null } }, "period.side is null, but must be a finite number."],
  [
    { ...valid, period: true },
    "period is true, but must be a finite number, an object { x, y } or an object { side }.",
  ],
  [{ ...valid, tolerance: 1 }, "tolerance is 1, which asks for nothing."],
  [{ ...valid, tolerance: 2 }, "tolerance: Ask for less."],
  [{ ...valid, tolerence: 1 }, 'The problem has the unknown key "tolerence". Did you mean "tolerance"?'],
  [undefined, "The problem is missing."],
])("%j", (input, message) => {
  expect(failure(() => check(schema, input))).toContain(`OseenError [INVALID_INPUT]: ${message}`);
});

test.each([
  [sphere({ radius: -1 }), undefined, ["particles", 0, "radius"]],
  [sphere({ "my radius": 40 }), undefined, ["particles", 0, "my radius"]],
  [{ ...valid, period: { x: 1, y: "a" } }, ["base"], ["base", "period", "y"]],
  [null, undefined, []],
])("the error about %j has the path of its fault", (input, subject, path) => {
  expect(() => check(schema, input, subject)).toThrow(expect.objectContaining({ path }));
});

test("any stray value, cyclic or huge, gets a short message", () => {
  const cyclic = { text: "x".repeat(1e6) };
  cyclic.self = cyclic;
  const stray = fc.anything({ withBigInt: true, withMap: true, withTypedArray: true, withNullPrototype: true });
  const isShort = fc.property(
    stray.filter((value) => typeof value !== "number"),
    (radius) => failure(() => check(schema, sphere({ radius }))).length < 250,
  );
  fc.assert(isShort, { seed: 4, examples: [[cyclic], [Symbol("s")]] });
});
