import { expect, test } from "vitest";
import { readData } from "../../dist/text/data.js";
import { failure } from "../support/failure.mjs";

test("an anchor may be used for every layer of a deep stack, as an alias or merged", () => {
  const layers = Array.from({ length: 1000 }, (_, i) => (i % 2 ? "  - *high" : `  - { <<: *high, thickness: ${i} }`));
  const text = ["layers:", "  - &high { thickness: 60, material: &titania { n: 2.4, k: 0 } }", ...layers].join("\n");
  const read = readData(text, "YAML").layers;
  expect(read).toHaveLength(1001);
  expect(read.slice(-2)).toEqual([998, 60].map((thickness) => ({ thickness, material: { n: 2.4, k: 0 } })));
});

test.each([
  ["lists", (i) => `a${i}: &a${i} [${Array(10).fill(`*a${i - 1}`)}]`],
  ["merges", (i) => `a${i}: &a${i} { <<: [${Array(10).fill(`*a${i - 1}`)}] }`],
])("%s of aliases that multiply to a billion values are refused", (_, line) => {
  const text = ["a0: &a0 { x: 1 }", ...Array.from({ length: 9 }, (_, i) => line(i + 1))].join("\n");
  expect(failure(() => readData(text, "YAML"))).toMatch(/TOO_LARGE.*aliases written out.*5000000 values/);
});
