// Bundles what tsc has put into dist for browsers, which resolve neither bare names nor `#platform`.
import { join } from "node:path";
import { root } from "./shell.mjs";

export async function buildWeb() {
  const { build } = await import("esbuild");
  /** @type {import("esbuild").BuildOptions} */
  const common = { absWorkingDir: root, bundle: true, format: "esm", minify: true, target: "es2023" };
  const { outputFiles } = await build({ ...common, entryPoints: ["dist/backend/worker-web.js"], write: false });
  await build({
    ...common,
    entryPoints: { oseen: "dist/index.js", plot: "dist/output/plot.js" },
    // One level below dist, like dist/backend, so that the module's relative URL holds in both.
    outdir: join("dist", "web"),
    splitting: true,
    define: { WORKER_SOURCE: JSON.stringify(outputFiles[0]?.text) },
  });
}
