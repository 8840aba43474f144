import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

test.runIf(process.env.OSEEN_BACKEND === "native")(
  "the triangle from an STL file has its plasmon within the spectrum",
  { tags: ["slow"] },
  () => {
    const script = fileURLToPath(new URL("../../examples/triangle-from-stl.mjs", import.meta.url));
    const table = execFileSync(process.execPath, [script], {
      encoding: "utf8",
      env: { ...process.env, FORCE_COLOR: "0" },
    });
    const rows = table
      .split("\n")
      .slice(3, -2)
      .map((line) => line.split("│").slice(2, 5).map(Number));
    const extinction = rows.map((row) => row[1]);
    expect(Math.max(...extinction)).toBeGreaterThan(1.5 * Math.max(extinction[0], extinction.at(-1)));
    expect(Math.max(...rows.map((row) => row[2]))).toBeLessThan(0.05);
  },
);
