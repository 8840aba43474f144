import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { configure, mie, sweep } from "oseen";
import { expect, onTestFinished, test } from "vitest";
import { sphere } from "../support/sweeps.mjs";

test("each point is the solver's own result, in grid order, and a failure stops no other", async () => {
  const reports = [];
  const problem = { ...sphere, vary: { "particles.0.radius": [20, -1, 30], medium: [1, 1.33] } };
  const given = structuredClone(problem);
  const { points, counts, warnings, stats } = await sweep(problem, { onProgress: (report) => reports.push(report) });

  expect(problem).toEqual(given);
  expect(points.map(({ values }) => Object.values(values).join(" "))).toEqual([
    "20 1",
    "20 1.33",
    "-1 1",
    "-1 1.33",
    "30 1",
    "30 1.33",
  ]);
  const particles = [{ ...sphere.particles[0], radius: 30 }];
  const direct = await mie({ particles, wavelengths: sphere.wavelengths, medium: 1.33 });
  expect(points[5].result).toEqual({ ...direct, stats: { ...direct.stats, seconds: undefined } });
  expect(points[2].error).toEqual({ code: "INVALID_INPUT", message: expect.stringContaining("radius is -1") });
  expect(counts).toEqual({ total: 6, attempted: 6, failed: 2, unconverged: 0, missing: 0 });
  expect(warnings).toEqual([expect.stringMatching(/^2 of 6 points failed.*radius = -1, medium = 1:/)]);
  expect(stats.backend).toBe(process.env.OSEEN_BACKEND);
  expect(reports.map(({ done }) => done)).toEqual([0, 1, 2, 3, 4, 5, 6]);
  expect(reports.map(({ secondsLeft }) => secondsLeft && Math.sign(secondsLeft))).toEqual([null, 1, 1, 1, 1, 1, 0]);
});

test("the memory limit reaches the points", async () => {
  onTestFinished(() => configure({ memoryLimit: undefined }));
  configure({ memoryLimit: 1e5 });
  const { points } = await sweep({ ...sphere, vary: { solver: ["mie", "scatter"] } });
  expect(points.map(({ error }) => error?.code)).toEqual([undefined, "TOO_LARGE"]);
});

test("a thousand solves in one process do not grow its memory", { tags: "slow" }, () => {
  const script = fileURLToPath(new URL("../support/many-solves.mjs", import.meta.url));
  // Left to itself, glibc keeps tens of megabytes of freed buffers, which would hide a leak of that size.
  const env = { ...process.env, MALLOC_MMAP_THRESHOLD_: "65536" };
  const { carried, heap, resident } = JSON.parse(
    execFileSync(process.execPath, ["--expose-gc", "--max-semi-space-size=1", script], { env }),
  );
  // Were requests or results kept, by JavaScript or by the kernels, it would show as a good part of what they weigh.
  expect(carried).toBeGreaterThan(50e6);
  expect(heap).toBeLessThan(1e6);
  expect(resident).toBeLessThan(carried / 3);
});
