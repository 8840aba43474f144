import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

// Tests import "oseen", which is the built package in dist.
const common = {
  testTimeout: 180_000,
  hookTimeout: 300_000,
  server: { deps: { external: [/\/dist\//] } },
  tags: [{ name: "slow", description: "Left to npm run test:slow" }],
};

const filesOf = (names) => names.map((name) => `test/${name}.test.mjs`);

/** These use no backend, or choose it themselves, so a second run would repeat the first. */
const ONCE = filesOf([
  "api-reference",
  "backend/allowance",
  "backend/fallback",
  "disk/rename",
  "layout",
  "playground/changes",
  "playground/fold",
  "playground/logic",
  "playground/typing",
  "schemas",
  "text/yaml",
]);

/** Files whose tests are each quick, but together too long for npm test. On that backend they count as slow. */
const LONG = {
  native: filesOf(["cli/command", "solids/twins"]),
  wasm: filesOf([
    // Each start of the command compiles WebAssembly anew.
    ...["cli/*", "*/command", "materials/in-problems", "released/*"],
    ...["scattering/shapes", "mesh/solve", "statics/polarizability", "transient/spectra", "transient/published"],
    ...["diffraction/array", "diffraction/cell", "diffraction/ridges", "diffraction/modal", "solids/*"],
  ]),
};

function onBackend(name, backend, include, exclude) {
  // Files share a process, and with it the loaded package and the optimised WebAssembly.
  const shared = { isolate: false, setupFiles: ["test/support/settings.mjs"] };
  return { test: { ...common, ...shared, name, include, exclude, env: { OSEEN_BACKEND: backend } } };
}

/** Vitest starts each project's largest files first. These are small but slow, and would be left to run alone. */
const SLOW = /(docs|playground-examples)\.test\.mjs$/;

class SlowFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => (SLOW.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => a.project.name.localeCompare(b.project.name) || rank(a) - rank(b));
  }
}

export default defineConfig({
  test: {
    // The default leaves a core free, and most tests use only one.
    maxWorkers: "100%",
    sequence: { sequencer: SlowFirst },
    projects: [
      onBackend("native", "native", ["test/**/*.test.mjs"], ["test/system/**", ...LONG.native]),
      onBackend("wasm", "wasm", ["test/**/*.test.mjs"], ["test/system/**", ...ONCE, ...LONG.wasm]),
      onBackend("native-long", "native", LONG.native, []),
      onBackend("wasm-long", "wasm", LONG.wasm, []),
      {
        test: {
          ...common,
          name: "system",
          include: ["test/system/**/*.test.mjs"],
          globalSetup: ["test/support/install.mjs"],
        },
      },
    ],
  },
});
