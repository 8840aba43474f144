import { cpSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as oseen from "oseen";
import { describe, expect, onTestFinished, test } from "vitest";
import { serve, startServer, useBrowser } from "../support/browser.mjs";
import { consumer, installed } from "../support/consumer.mjs";
import { grid, write } from "../support/meshes.mjs";
import { sphere, worstError } from "../support/spectra.mjs";

const root = fileURLToPath(new URL("../..", import.meta.url));
const vite = join(root, "node_modules/vite/bin/vite.js");
const open = useBrowser();

// The pages are those of the manual.
const manual = readFileSync(join(root, "docs/browser.md"), "utf8");
const [plainPage, vitePage] = [...manual.matchAll(/^```html\n([\s\S]*?)^```$/gm)].map(([, code]) => code);
const silver = sphere(40, "Ag", { wavelengths: { from: 300, to: 700, count: 101 } });
const inNode = await oseen.scatter(silver);

/** A project with its own copy of the package. */
function project(page) {
  const user = consumer();
  mkdirSync(join(user.folder, "node_modules"));
  cpSync(join(installed.folder, "node_modules/oseen"), join(user.folder, "node_modules/oseen"), { recursive: true });
  user.write("package.json", '{ "type": "module" }');
  user.write("index.html", `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><body>${page}`);
  return user;
}

const exposed = (page) => page.replace("</script>", "window.spectrum = spectrum;</script>");

async function expectSilverSphere(url) {
  const page = await open(url);
  await page.waitForSelector("svg");
  const spectrum = await page.evaluate(() => window.spectrum);
  expect(await page.evaluate(() => crossOriginIsolated)).toBe(false);
  expect(spectrum).toMatchObject({ converged: true, wavelengths: inNode.wavelengths, stats: { backend: "wasm" } });
  expect(worstError(spectrum, inNode)).toBeLessThan(1e-6);
  expect(await page.textContent("svg")).toContain("extinction");
}

describe("the spectrum of the silver sphere is Node's", () => {
  test("in a plain page", async () => expectSilverSphere(await serve(project(exposed(plainPage)).folder)));

  test("in a page that takes oseen from another origin", async () => {
    const store = await serve(installed.folder, { "access-control-allow-origin": "*" });
    await expectSilverSphere(
      await serve(project(exposed(plainPage).replaceAll('"./node_modules', `"${store}node_modules`)).folder),
    );
  });

  test("in Vite's development server", async () => {
    const { url, stop } = await startServer(
      [vite, "--host", "127.0.0.1", "--port", "0"],
      project(exposed(vitePage)).folder,
    );
    onTestFinished(stop);
    await expectSilverSphere(url);
  });

  test("in Vite's build, served from a folder", async () => {
    const user = project(exposed(vitePage));
    user.run(`node "${vite}" build --base ./`, { NODE_ENV: "production" });
    await expectSilverSphere(`${await serve(user.folder)}dist/`);
  });
});

describe("the web entry", () => {
  const LOADER =
    '<script type="module">window.oseen = await import("./node_modules/oseen/dist/web/oseen.js");</script>';
  async function loaded(user = project(LOADER), options = {}) {
    const page = await open(await serve(user.folder), options);
    await page.waitForFunction(() => window.oseen);
    return page;
  }

  test("has what Node's has, apart from sweeps", async () => {
    const names = await (await loaded()).evaluate(() => Object.keys(window.oseen));
    expect(names.toSorted()).toEqual(
      Object.keys(oseen)
        .filter((name) => name !== "sweep")
        .toSorted(),
    );
  });

  // The playground's tests run the solvers of problem files.
  test("gives Node's numbers for the functions that no problem file reaches", async () => {
    async function everything([bytes, oseen = window.oseen]) {
      const green = await oseen.periodicGreen({ lattice: { kind: "point-chain", period: 1 }, k: 3, bloch: 0.5 });
      const plan = await oseen.poisson({
        shape: [3, 2, 2],
        spacing: [1, 1, 1],
        boundaries: Array(3).fill("dirichlet"),
      });
      const matrix = { rowStart: [0, 2, 4], columns: [0, 1, 0, 1], values: [2, 1, 1, 3] };
      const ball = { particles: [{ shape: "sphere", radius: 40, material: "Au" }], wavelengths: [520] };
      const objective = ({ x }) => (x - 0.3) ** 2;
      return [
        ...green.evaluate(Float64Array.of(0.2, 0.1, 0.3)).value,
        ...plan.solve(Float64Array.from({ length: 12 }, (_, i) => i)).solution,
        ...(await oseen.solveSparse({ matrix, rhs: [1, 2], method: "direct" })).solution,
        ...(await oseen.readMesh(new Uint8Array(bytes), { unit: "um" })).nodes,
        (await oseen.cellIntegrals({ size: [1, 2, 3] })).f1,
        ...(await oseen.readTMatrix(await oseen.writeTMatrix(await oseen.tMatrix(ball)))).matrices[0].slice(0, 2),
        (await oseen.optimize({ parameters: { x: { min: 0, max: 1 } }, objective, maxEvaluations: 30 })).best.value,
      ];
    }
    const bytes = [...write(grid({ kind: "hexahedron", count: 8 }))];
    const wanted = (await everything([bytes, oseen])).map((value) => expect.closeTo(value, 10));
    expect(await (await loaded()).evaluate(everything, [bytes])).toEqual(wanted);
  });

  test("solves in several workers with progress, ends them on an abort, and goes on", async () => {
    const page = await loaded();
    const slow = { ...silver, tolerance: 1e-6, method: { sweep: "every" } };
    await page.evaluate((problem) => {
      Object.assign(window, { controller: new AbortController(), reports: [] });
      const controls = { threads: 3, signal: controller.signal, onProgress: (report) => reports.push(report) };
      window.ended = window.oseen.scatter(problem, controls).catch((error) => error);
    }, slow);
    await page.waitForFunction(() => reports.some(({ done }) => done > 0));
    await expect.poll(() => page.workers().length, { timeout: 60_000 }).toBe(3);
    expect(await page.evaluate(() => controller.abort("enough") ?? ended)).toBe("enough");
    await expect.poll(() => page.workers().length, { timeout: 60_000 }).toBe(0);
    const exact = await page.evaluate((problem) => window.oseen.mie(problem), silver);
    expect(worstError(inNode, exact)).toBeLessThan(1e-3);
  });

  test("says where it sought a missing module, and takes another URL", async () => {
    const user = project(LOADER);
    renameSync(join(user.folder, "node_modules/oseen/dist/wasm/oseen_bg.wasm"), join(user.folder, "moved.bin"));
    rmSync(join(user.folder, "node_modules/oseen/dist/wasm/particles_bg.wasm"));
    const page = await loaded(user, { expected: /404/ });
    const attempt = (settings) =>
      page.evaluate((given) => window.oseen.configure(given) ?? window.oseen.backend().catch(String), settings);
    expect(await attempt({})).toMatch(/BACKEND.*oseen_bg\.wasm gave the status 404.*configure\(\{ wasm \}\)/);
    expect(await attempt({ backend: "native" })).toMatch(/BACKEND.*only in Node/);
    expect(await attempt({ backend: "auto", wasm: "moved.bin" })).toEqual({
      name: "wasm",
      simd: "simd128",
      threads: expect.any(Number),
    });
  });

  test("names the policy that keeps its workers from starting", async () => {
    const policy = `<meta http-equiv="Content-Security-Policy" content="worker-src 'none'">`;
    const user = project("");
    user.write("index.html", `<!doctype html><link rel="icon" href="data:,">${policy}${LOADER}`);
    const page = await loaded(user, { expected: /worker-src/ });
    expect(await page.evaluate((problem) => window.oseen.mie(problem).catch(String), silver)).toMatch(
      /BACKEND.*worker-src blob:/,
    );
  });
});
