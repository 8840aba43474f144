import { periodicGreen } from "oseen";
import { expect, test } from "vitest";
import { commandFolder } from "../support/command.mjs";

const problem = { lattice: { kind: "point-chain", period: 2 }, k: 5, bloch: 1 };
const withMap = (map) => ({ solver: "periodicGreen", ...problem, map });

test("a problem file maps the function over a cell, and draws it", async () => {
  const { run, read } = commandFolder();
  expect(run(withMap({ samples: 8, offset: 0.1 }), "--out", ".")).toMatchObject({
    status: 0,
    stderr: "",
    stdout: expect.stringContaining("8 × 8"),
  });
  const { value } = (await periodicGreen(problem)).evaluate([-0.625, 0.1, -0.875]);
  const rows = read("green.csv").trimEnd().split("\n");
  expect([rows.length, rows[0], rows[2]]).toEqual([65, "x,z,Re G,Im G", `-0.625,-0.875,${value.join()}`]);
  expect(JSON.parse(read("result.json")).value.slice(2, 4)).toEqual([...value]);
  expect(read("green.svg")).toMatch(/at y = 0\.1.*aria-label="contour".*Re G.*\|G\|/s);
  expect(read("green.svg")).not.toContain("NaN");
});

test.each([
  [{ samples: 7 }, /map.samples is 7, but must be a multiple of 2/],
  [{ samples: 2, size: [8, 1e-80] }, /A sample of the map, \[-2.0, .*lies on a source.*map.size/],
])("the map %j is refused", (map, message) => {
  expect(commandFolder().run(withMap(map))).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});
