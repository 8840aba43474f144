// Bundles what tsc has put into dist for browsers, which resolve neither bare names nor `#platform`.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { bundleLicences } from "./licences.mjs";
import { root } from "./shell.mjs";

/** Examples that take too long in a browser, and so are not in the playground's menu. */
const TOO_SLOW = ["bowtie.json", "cube-on-mirror.json", "fit-gold-rods.json", "solar-cell.json"];

/** @param {string} path */
const readJson = (path) => JSON.parse(readFileSync(join(root, path), "utf8"));

function playgroundData() {
  const files = readdirSync(join(root, "examples")).filter(
    (file) => file.endsWith(".json") && !TOO_SLOW.includes(file),
  );
  const examples = files.sort().map((file) => [basename(file, ".json"), readJson(join("examples", file))]);
  return { version: readJson("package.json").version, examples: Object.fromEntries(examples) };
}

/**
 * zod's namespace holds its messages in every language, which would be a quarter of the bundle. Ours replace them.
 * @type {import("esbuild").Plugin}
 */
const withoutLocales = {
  name: "without-locales",
  setup: ({ onLoad }) =>
    onLoad({ filter: /zod[/\\]v4[/\\]locales[/\\]index\.js$/ }, () => ({ contents: "export {};" })),
};

export async function buildWeb() {
  const { build } = await import("esbuild");
  /** @type {import("esbuild").BuildOptions} */
  const common = { absWorkingDir: root, bundle: true, format: "esm", minify: true, target: "es2023" };
  const { outputFiles } = await build({ ...common, entryPoints: ["dist/backend/worker-web.js"], write: false });
  const { metafile } = await build({
    ...common,
    metafile: true,
    plugins: [withoutLocales],
    entryPoints: {
      oseen: "dist/index.js",
      plot: "dist/output/plot.js",
      playground: "dist/playground/main.js",
      style: "src/playground/style.css",
    },
    // One level below dist, like dist/backend, so that the module's relative URL holds in both.
    outdir: join("dist", "web"),
    splitting: true,
    define: { WORKER_SOURCE: JSON.stringify(outputFiles[0]?.text), BUILD: JSON.stringify(playgroundData()) },
  });
  writeFileSync(join(root, "dist/web/licences.txt"), bundleLicences(Object.keys(metafile.inputs)));
  copyFileSync(join(root, "src/playground/index.html"), join(root, "dist/web/playground.html"));
}
