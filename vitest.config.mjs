import { defineConfig } from "vitest/config";
import { BaseSequencer } from "vitest/node";

// Tests import "oseen", which is the built package in dist.
const common = {
  testTimeout: 180_000,
  hookTimeout: 300_000,
  server: { deps: { external: [/\/dist\//] } },
  tags: [{ name: "slow", description: "Left to npm run test:slow" }],
};

/** These use no backend, or choose it themselves, so a second run would repeat the first. */
const ONCE = [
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
].map((name) => `test/${name}.test.mjs`);

/** These start the command, and each start compiles WebAssembly anew. So on that backend they count as slow. */
const OF_THE_COMMAND = ["cli/*", "*/command", "materials/in-problems", "released/*"].map(
  (name) => `test/${name}.test.mjs`,
);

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
      onBackend("native", "native", ["test/**/*.test.mjs"], ["test/system/**"]),
      onBackend("wasm", "wasm", ["test/**/*.test.mjs"], ["test/system/**", ...ONCE, ...OF_THE_COMMAND]),
      onBackend("wasm-command", "wasm", OF_THE_COMMAND, []),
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
