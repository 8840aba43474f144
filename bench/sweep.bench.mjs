// How the time and the memory of a sweep grow with its points. The solves are cheap, so the sweep's own cost shows.
// `node bench/sweep.bench.mjs 100 300` takes other sizes.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { measure, printTable } from "./support.mjs";

const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1000, 3000, 10_000];
const MEDIA = 10;

/** @param {number} bytes */
const megabytes = (bytes) => (bytes / 1e6).toFixed(0);

const rows = sizes.map((points) => {
  const problem = {
    solver: "mie",
    particles: [{ shape: "sphere", radius: 40, material: "Au" }],
    wavelengths: { from: 400, to: 800, count: 41 },
    vary: {
      medium: { from: 1, to: 1.5, count: MEDIA },
      "particles.0.radius": { from: 10, to: 100, count: points / MEDIA },
    },
  };
  const out = mkdtempSync(join(tmpdir(), "oseen-bench-"));
  const run = measure(process.execPath, "bench/oseen-sweep.mjs", { problem, out });
  rmSync(out, { recursive: true });
  return {
    Points: points,
    Seconds: run.seconds.toFixed(1),
    "ms a point": ((1000 * run.seconds) / points).toFixed(2),
    "Rerun (s)": run.rerunSeconds.toFixed(1),
    "Peak of the sweep (MB)": megabytes(run.bytes),
    "Peak of its solver (MB)": megabytes(run.solverBytes),
    "sweep.json (MB)": megabytes(run.mergedBytes),
  };
});
printTable("A sweep of Mie spectra of 41 wavelengths, stored point by point and merged", rows);
