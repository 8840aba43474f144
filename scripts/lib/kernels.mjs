// Builds the Rust kernels into dist: the addon for this machine, and the WebAssembly modules.
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { cached, checksum } from "./kernel-cache.mjs";
import { crateLicences } from "./licences.mjs";
import { announce, ask, fail, root, runAlongside } from "./shell.mjs";
import { TARGET, wasmToolchain } from "./wasm-toolchain.mjs";

/** The library's name and the link flags that napi-rs would set from a build script. */
const PLATFORMS = {
  darwin: { library: "liboseen_node.dylib", flags: ["-Clink-arg=-Wl,-undefined,dynamic_lookup"] },
  win32: { library: "oseen_node.dll", flags: [] },
  // Keeps the library mapped, since its threads may outlive the worker that loaded it.
  other: { library: "liboseen_node.so", flags: ["-Clink-arg=-Wl,-z,nodelete"] },
};

/** Options that every build shares. The fixed folder is where the steps look for what cargo made. */
const CARGO = ["--locked", "--target-dir", "target"];

/** The licences are kept with the kernels, so the script that writes them is part of each recipe. */
const licencesScript = checksum(readFileSync(new URL("licences.mjs", import.meta.url)));

/** @returns {string} the compiler's version and host */
export function requireRust() {
  return (
    (ask("cargo", ["--version"]) && ask("rustc", ["-vV"])) ||
    fail(
      "building from the sources needs Rust, but cargo and rustc cannot be run. Install Rust from https://rustup.rs " +
        "and put it on the PATH, or install a packed release of oseen, which needs no Rust.",
    )
  );
}

/**
 * @param {string} folder within dist
 * @param {Record<string, Buffer | string>} files by name
 */
function place(folder, files) {
  mkdirSync(join(root, "dist", folder), { recursive: true });
  for (const [name, bytes] of Object.entries(files)) {
    const path = join(root, "dist", folder, name);
    // Windows refuses to replace a library that is in use, even by its equal.
    if (existsSync(path) && checksum(readFileSync(path)) === checksum(bytes)) continue;
    // Renamed into place: writing over a library crashes any process that has it loaded.
    writeFileSync(`${path}.new`, bytes);
    renameSync(`${path}.new`, path);
  }
}

/** @param {string} compiler what `rustc -vV` prints */
const hostOf = (compiler) => /^host: (\S+)/m.exec(compiler)?.[1] ?? fail("rustc -vV names no host.");

/** @param {string} compiler what `rustc -vV` prints */
const isMusl = (compiler) => hostOf(compiler).includes("-musl");

/**
 * @param {string} compiler what `rustc -vV` prints
 * @returns {NodeJS.ProcessEnv} what the platform's C library needs
 */
function runtimeLinking(compiler) {
  /** @param {string} feature */
  const adding = (feature) => ({ RUSTFLAGS: `${process.env.RUSTFLAGS ?? ""} -Ctarget-feature=${feature}`.trim() });
  // With musl linked statically, as it is by default, Rust cannot make a shared library.
  if (isMusl(compiler)) return adding("-crt-static");
  // Otherwise users would need the Visual C++ redistributable.
  return hostOf(compiler).includes("-msvc") ? adding("+crt-static") : {};
}

export async function buildAddon() {
  const compiler = requireRust();
  const { library, flags } =
    PLATFORMS[process.platform === "darwin" || process.platform === "win32" ? process.platform : "other"];
  const name = `oseen.${process.platform}-${process.arch}${isMusl(compiler) ? "-musl" : ""}.node`;
  const args = ["rustc", ...CARGO, "--release", "-p", "oseen-node", "--", ...flags];
  const env = runtimeLinking(compiler);
  // An addon needs the glibc that it was linked with or a later one, and a home folder may serve several machines.
  const libc = ask("getconf", ["GNU_LIBC_VERSION"]);
  const files = await cached(root, { name, compiler, args, env, libc, licencesScript }, async () => {
    const built = join(root, "target", "release", library);
    if (!existsSync(built)) announce("compiling the addon, which takes a few minutes the first time");
    await runAlongside("cargo", args, { ...process.env, ...env });
    const bytes = readFileSync(built);
    return {
      [name]: bytes,
      [`${name}.sha256`]: Buffer.from(checksum(bytes)),
      [`${name}.licences.txt`]: Buffer.from(crateLicences("oseen-node", hostOf(compiler))),
    };
  });
  place("native", files);
}

/** The modules of crates/wasm. */
export const PARTS = ["particles", "layers", "grids"];

/**
 * @param {[string, Buffer][]} sections
 * @returns {Buffer} a module that holds nothing else (WebAssembly Core Specification, section 5.5)
 */
function asCustomSections(sections) {
  /** @type {(size: number) => number[]} As LEB128. */
  const encoded = (size) => (size < 128 ? [size] : [(size % 128) + 128, ...encoded(size >> 7)]);
  /** @type {(bytes: Buffer) => Buffer} */
  const withSize = (bytes) => Buffer.concat([Buffer.from(encoded(bytes.length)), bytes]);
  const all = sections.flatMap(([name, bytes]) => [
    Buffer.of(0),
    withSize(Buffer.concat([withSize(Buffer.from(name)), bytes])),
  ]);
  return Buffer.concat([Buffer.from("\0asm\x01\0\0\0", "latin1"), ...all]);
}

export async function buildWasm() {
  requireRust();
  const { cargo, env: tools, flags } = wasmToolchain();
  const compiler = ask(tools.RUSTC ?? "rustc", ["-vV"]);
  // A folder of its own, since this may be another compiler than the addon's.
  const folder = "target/wasm";
  const args = [
    "build",
    "--locked",
    "--target-dir",
    folder,
    "--profile",
    "wasm",
    "--target",
    TARGET,
    "-p",
    "oseen-wasm",
    "--examples",
  ];
  const env = { ...tools, CARGO_ENCODED_RUSTFLAGS: [...flags, "-Ctarget-feature=+simd128"].join("\x1f") };
  const files = await cached(root, { compiler, args, env, licencesScript }, async () => {
    await runAlongside(cargo, args, { ...process.env, ...env });
    const bound = `${folder}/bound`;
    /** @type {(name: string) => [string, Buffer]} */
    const read = (name) => [name, readFileSync(join(root, bound, name))];
    for (const part of PARTS) {
      const module = `${folder}/${TARGET}/wasm/examples/${part}.wasm`;
      await runAlongside("cargo", ["run", ...CARGO, "-p", "oseen-bindgen", "--", module, bound]);
    }
    return {
      ...Object.fromEntries(PARTS.flatMap((part) => [read(`${part}.js`), read(`${part}_bg.wasm`)])),
      "oseen_bg.wasm": asCustomSections(PARTS.map((part) => [part, read(`${part}_bg.wasm`)[1]])),
      "licences.txt": Buffer.from(crateLicences("oseen-wasm", TARGET)),
    };
  });
  place("wasm", files);
}
