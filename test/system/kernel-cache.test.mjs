import { mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { cached, MOST_ENTRIES } from "../../scripts/lib/kernel-cache.mjs";

let folder;
let builds;
const entries = () => readdirSync(join(folder, "cache", "oseen", "kernels"));

function write(path, text) {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text);
}

/** The number of the build whose outcome is given. */
async function build({ project = "clone", recipe = "rustc 1", meanwhile } = {}) {
  const { kernel } = await cached(join(folder, project), recipe, async () => {
    meanwhile?.();
    return { kernel: Buffer.from(String(++builds)) };
  });
  return Number(kernel);
}

beforeEach(() => {
  [folder, builds] = [mkdtempSync(join(tmpdir(), "oseen-cache-")), 0];
  vi.stubEnv("XDG_CACHE_HOME", join(folder, "cache"));
  for (const path of ["Cargo.toml", "Cargo.lock", "crates/a/lib.rs", "scripts/bindgen/main.rs"])
    write(`clone/${path}`, "");
});
afterEach(() => {
  vi.unstubAllEnvs();
  rmSync(folder, { recursive: true });
});

test("the same sources are built once, wherever they lie", async () => {
  await build();
  renameSync(join(folder, "clone"), join(folder, "elsewhere"));
  write("elsewhere/README.md", "No input of the kernels");
  expect(await build({ project: "elsewhere" })).toBe(1);
});

test.each([
  ["a source", () => write("clone/crates/a/lib.rs", "// more")],
  ["a new file", () => write("clone/crates/a/new.rs", "")],
  ["the lock file", () => write("clone/Cargo.lock", "# more")],
  ["the profile", () => write("clone/Cargo.toml", "# more")],
  ["the binding tool", () => write("clone/scripts/bindgen/main.rs", "// more")],
  ["cargo's settings in a folder above", () => write(".cargo/config.toml", "[build]")],
  ["RUSTFLAGS", () => void vi.stubEnv("RUSTFLAGS", "-Ctarget-cpu=native")],
  ["the compiler", () => ({ recipe: "rustc 2" })],
  ["the stored kernel", () => write(`cache/oseen/kernels/${entries()[0]}/kernel`, "7")],
])("a change of %s means a new build", async (_, change) => {
  await build();
  const options = change();
  expect([await build(options), await build(options)]).toEqual([2, 2]);
});

test("a build during which a source changed is not kept", async () => {
  await build({ meanwhile: () => write("clone/crates/a/lib.rs", "// more") });
  write("clone/crates/a/lib.rs", "");
  expect(await build()).toBe(2);
});

test("only the entries that were used last are kept", async () => {
  for (let recipe = 1; recipe <= MOST_ENTRIES + 2; recipe++) {
    await build({ recipe });
    // File times may be coarse.
    await setTimeout(15);
    expect(await build({ recipe: 1 })).toBe(1);
  }
  expect(entries()).toHaveLength(MOST_ENTRIES);
  expect(await build({ recipe: 2 })).toBe(MOST_ENTRIES + 3);
});

test("a cache that cannot be written does not stop the build", async () => {
  write("cache", "a file in the folder's place");
  expect([await build(), await build()]).toEqual([1, 2]);
});
