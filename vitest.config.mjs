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
  "playground/logic",
  "schemas",
  "text/yaml",
].map((name) => `test/${name}.test.mjs`);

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
      ...["native", "wasm"].map((name) => ({
        test: {
          ...common,
          name,
          include: ["test/**/*.test.mjs"],
          exclude: ["test/system/**", ...(name === "wasm" ? ONCE : [])],
          // Files share a process, and with it the loaded package and the optimised WebAssembly.
          isolate: false,
          setupFiles: ["test/support/settings.mjs"],
          env: { OSEEN_BACKEND: name },
        },
      })),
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
