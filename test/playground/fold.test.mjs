import { expect, test } from "vitest";
import { foldTables } from "../../dist/jobs/report/fold.js";

const TABLE = ["time  first value  second", "(fs)", "   1         0.25   69167", "  20        -1.50       3"];

test("a table that fits is left as it is", () => {
  const text = [...TABLE, "", "A sentence that is longer than the width."].join("\n");
  expect(foldTables(text, 25)).toBe(text);
});

test("a wider one is folded between its columns, apart from the table below it", () => {
  expect(foldTables([...TABLE, "Fill factor  0.72"].join("\n"), 24).split("\n")).toEqual([
    ...["time  first value", "(fs)", "   1         0.25", "  20        -1.50", ""],
    ...["time  second", "(fs)", "   1   69167", "  20       3", "Fill factor  0.72"],
  ]);
});
