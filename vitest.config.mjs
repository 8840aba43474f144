import { defineConfig } from "vitest/config";

// Tests import "oseen", which is the built package in dist.
const common = { testTimeout: 180_000, hookTimeout: 300_000, server: { deps: { external: [/\/dist\//] } } };

export default defineConfig({
  test: {
    // The default leaves a core free, and most tests use only one.
    maxWorkers: "100%",
    projects: [
      ...["native", "wasm"].map((name) => ({
        test: {
          ...common,
          name,
          include: ["test/**/*.test.mjs"],
          exclude: ["test/system/**"],
          // Files share a process, and with it the loaded package and the optimised WebAssembly.
          isolate: false,
          setupFiles: ["test/support/settings.mjs"],
          env: { OSEEN_BACKEND: name },
        },
      })),
      { test: { ...common, name: "system", include: ["test/system/**/*.test.mjs"] } },
    ],
  },
});
