import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import * as oseen from "oseen";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { consumer, installed } from "../support/consumer.mjs";
import { sphere, worstError } from "../support/spectra.mjs";

const root = fileURLToPath(new URL("../..", import.meta.url));
const unpacked = join(installed.folder, "node_modules", "oseen");
const manifest = JSON.parse(readFileSync(join(unpacked, "package.json"), "utf8"));
const silver = sphere(40, "Ag", { wavelengths: { from: 300, to: 700, count: 101 } });
const exact = await oseen.mie(silver);

const SOLVE = `scatter(${JSON.stringify(silver)}).then((result) => console.log(JSON.stringify(result)));`;
const ways = {
  import(user, env) {
    user.write("main.mjs", `import { scatter } from "oseen";\n${SOLVE}`);
    return user.run("node main.mjs", env);
  },
  require(user, env) {
    user.write("main.cjs", `const { scatter } = require("oseen");\n${SOLVE}`);
    return user.run("node main.cjs", env);
  },
  npx(user, env) {
    user.run("npx --no oseen example silver-sphere > problem.json", env);
    return user.run("npx --no oseen run problem.json --json", env);
  },
};

/** The addon must be what is chosen when nothing is asked for. */
function expectSilverSphere(user, way, backend) {
  const result = JSON.parse(ways[way](user, { OSEEN_BACKEND: backend === "native" ? "" : backend }));
  expect(result.stats.backend).toBe(backend);
  expect(result.wavelengths).toEqual(exact.wavelengths);
  expect(worstError(result, exact)).toBeLessThan(1e-3);
}

describe("the tarball, installed with no scripts and no Rust", () => {
  test("has no Rust within reach, and asks for no install script", () => {
    for (const program of ["cargo", "rustc"]) expect(consumer().attempt(`${program} --version`).status).toBe(127);
    const { packages } = JSON.parse(readFileSync(join(installed.folder, "package-lock.json"), "utf8"));
    expect(packages).toHaveProperty(["node_modules/oseen"]);
    expect(Object.keys(packages).filter((name) => packages[name].hasInstallScript)).toEqual([]);
  });

  test.each([
    ["import", "native"],
    ["import", "wasm"],
    ["require", "native"],
    ["npx", "native"],
    ["npx", "wasm"],
  ])("solves the silver sphere by %s on %s", (way, backend) => expectSilverSphere(consumer(), way, backend));

  test("gives require the very modules that import gives", () => {
    const user = consumer();
    const same = `(name) => import(name).then((module) => Object.keys(module).filter((key) => module[key] === require(name)[key]))`;
    user.write(
      "main.cjs",
      `Promise.all(["oseen", "oseen/plot"].map(${same})).then((keys) => console.log(JSON.stringify(keys)));`,
    );
    const [main, plot] = JSON.parse(user.run("node main.cjs"));
    expect(main).toEqual(Object.keys(oseen).sort());
    expect(plot).toContain("plotSpectrum");
  });

  test.each([
    ["nodenext", "nodenext", ["main.mts", "main.cts"]],
    ["bundler", "preserve", ["main.ts"]],
  ])("compiles a strict TypeScript program with %s resolution", (moduleResolution, module, files) => {
    const user = consumer();
    for (const name of files) cpSync(join(root, "test", "system", "consumer.ts"), join(user.folder, name));
    // Only Node's entry has sweep, and a bundler builds for browsers.
    const refusal = moduleResolution === "bundler" ? "// @ts-expect-error\n" : "";
    user.write("entry.mts", `${refusal}export { sweep } from "oseen";`);
    const strictness = { strict: true, exactOptionalPropertyTypes: true, noUncheckedIndexedAccess: true };
    const compilerOptions = { ...strictness, skipLibCheck: false, types: [], target: "es2023", noEmit: true };
    user.write("tsconfig.json", JSON.stringify({ compilerOptions: { ...compilerOptions, module, moduleResolution } }));
    user.run(`node "${join(root, "node_modules", "typescript", "bin", "tsc")}"`);
  });

  test.each(["particles", "layers", "grids"])(
    "has the module %s, of under 2 MB with gzip, also in the whole file",
    (part) => {
      const module = readFileSync(join(unpacked, "dist", "wasm", `${part}_bg.wasm`));
      const whole = new WebAssembly.Module(readFileSync(join(unpacked, manifest.exports["./oseen.wasm"])));
      expect(WebAssembly.validate(module)).toBe(true);
      expect(gzipSync(module).length).toBeLessThan(2_000_000);
      expect(module.equals(Buffer.from(WebAssembly.Module.customSections(whole, part)[0]))).toBe(true);
    },
  );

  test.each([
    [`native/oseen.${process.platform}-${process.arch}.node.licences.txt`, "napi", "wasm-bindgen"],
    ["wasm/licences.txt", "wasm-bindgen", "napi"],
  ])("has in %s the licences of the crates that are linked, each text once", (path, binding, otherBinding) => {
    const text = readFileSync(join(unpacked, "dist", path), "utf8");
    const sections = text.split(/^={80}$/m).map((section) => {
      const [titles, ...terms] = section.trim().split("\n\n");
      return { names: titles.match(/^\S+/gm), terms: terms.join(" ").replace(/\s+/g, " ").trim() };
    });
    const termsOf = (name) => sections.flatMap(({ names, terms }) => (names.includes(name) ? terms : [])).join(" ");
    for (const name of [binding, "faer", "spade", "serde", "Rust's"]) {
      expect(termsOf(name), name).toContain("Permission is hereby granted");
    }
    expect(termsOf("faer")).toContain("Mozilla Public License");
    for (const name of [otherBinding, "serde_derive", "syn", "proptest", "oseen-fem"]) expect(termsOf(name)).toBe("");
    expect(new Set(sections.map(({ terms }) => terms)).size).toBe(sections.length);
  });

  test("has the licences of the packages in the browser's bundles", () => {
    expect(readFileSync(join(unpacked, "dist/web/licences.txt"), "utf8")).toMatch(/^zod \d[^=]*Permission is hereby/m);
  });

  test("satisfies publint", async () => {
    const tarball = new Uint8Array(readFileSync(installed.tarball)).buffer;
    const { messages, pkg } = await publint({ pack: { tarball }, strict: true });
    expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
  });
});

test("engines admits only the versions of Node that can require the package without a flag", () => {
  expect(manifest.engines.node).toBe("^20.19.0 || >=22.12.0");
});

describe("a git repository of the working tree", () => {
  const scratch = mkdtempSync(join(tmpdir(), "oseen-git-"));
  const repository = join(scratch, "repository");
  const git = (cwd, ...args) => execFileSync("git", args, { cwd, encoding: "utf8" });
  const QUIETLY = "--prefer-offline --no-audit --no-fund";

  beforeAll(() => {
    // New files count too, unless they are ignored, so that the test need not wait for `git add`.
    const paths = git(root, "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
    for (const path of paths.filter((path) => path && existsSync(join(root, path)))) {
      cpSync(join(root, path), join(repository, path));
    }
    const settings = ["user.name=Test", "user.email=test@example.org", "commit.gpgsign=false", "core.hooksPath="];
    git(repository, "init", "--quiet");
    git(repository, "add", "--all");
    git(repository, ...settings.flatMap((setting) => ["-c", setting]), "commit", "--quiet", "--message", "All");
  });
  afterAll(() => rmSync(scratch, { recursive: true }));

  // The kernels come from the cache that the build of these same sources has filled.
  test("installs from its URL, with the tarball's files, and solves the silver sphere", () => {
    mkdirSync(join(scratch, "user"));
    const user = consumer(join(scratch, "user"));
    user.write("package.json", "{}");
    // The manual's own command, under the default of npm 12.
    const [command] = readFileSync(join(root, "docs/install.md"), "utf8").match(/npm install .*git\+URL/);
    const env = { PATH: process.env.PATH, npm_config_allow_git: "none" };
    user.run(`${command.replace("URL", pathToFileURL(repository))} ${QUIETLY}`, env);
    expect(installed.files.filter((path) => !existsSync(join(user.folder, "node_modules", "oseen", path)))).toEqual([]);
    expectSilverSphere(user, "import", "native");
    expectSilverSphere(user, "require", "wasm");
    expectSilverSphere(user, "npx", "native");
  });

  test("without Rust takes npm ci, but refuses to be packed and says why", () => {
    const clone = consumer(repository);
    clone.run(`npm ci --omit=dev ${QUIETLY}`);
    const { status, stderr } = clone.attempt("npm pack");
    expect(status).not.toBe(0);
    expect(stderr).toMatch(/needs Rust.*rustup\.rs.*packed release/);
    expect(readdirSync(repository).filter((name) => name.endsWith(".tgz"))).toEqual([]);
  });
});
