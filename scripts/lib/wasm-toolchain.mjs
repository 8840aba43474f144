import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { announce, ask, cacheFolder, fail, installDebian, run } from "./shell.mjs";

export const TARGET = "wasm32-unknown-unknown";

/** @typedef {{ cargo: string, env: Record<string, string>, flags: string[] }} Toolchain */

const DEBIAN = { cargo: "/usr/bin/cargo", rustc: "/usr/bin/rustc", linker: "/usr/bin/wasm-ld-22" };
/** Shared by every clone on the machine, because it takes a minute to make. */
const sysroot = join(cacheFolder(), "wasm-sysroot");
const stamp = join(sysroot, "compiler");

/** @returns {boolean} */
function hasTarget() {
  const libraries = ask("rustc", ["--print", "target-libdir", "--target", TARGET]);
  return libraries !== undefined && existsSync(libraries);
}

/** @returns {boolean} */
function hasSysroot() {
  return existsSync(stamp) && existsSync(DEBIAN.linker) && readFileSync(stamp, "utf8") === ask(DEBIAN.rustc, ["-V"]);
}

/** Compiles the standard library for WebAssembly from the sources that Debian ships, with Debian's compiler. */
function buildSysroot() {
  installDebian(["rustc-web", "cargo-web", "rust-web-src", "lld-22"], "building WebAssembly without rustup's target");
  announce(`compiling Rust's standard library for ${TARGET} into ${sysroot}`);
  const scratch = mkdtempSync(join(tmpdir(), "oseen-std-"));
  const env = {
    ...process.env,
    CARGO_HOME: join(scratch, "home"),
    CARGO_TARGET_DIR: join(scratch, "target"),
    RUSTC: DEBIAN.rustc,
    RUSTC_BOOTSTRAP: "1",
    // Keeps the library's own dependencies apart from crates of the same name in the project.
    __CARGO_DEFAULT_LIB_METADATA: "oseen-sysroot",
    RUSTFLAGS: "-C embed-bitcode=yes",
  };
  run(DEBIAN.cargo, ["init", "--quiet", "--lib", "--vcs", "none", "--name", "placeholder"], { cwd: scratch, env });
  const vendored = [
    'source.crates-io.replace-with="debian"',
    'source.debian.directory="/usr/lib/rustlib/src/rust/library/vendor"',
  ];
  const build = ["build", "--quiet", "--offline", "--release", "--target", TARGET, "-Zbuild-std=std,panic_abort"];
  run(DEBIAN.cargo, [...build, ...vendored.flatMap((setting) => ["--config", setting])], { cwd: scratch, env });

  const [built, libraries] = [
    join(scratch, "target", TARGET, "release", "deps"),
    join(sysroot, "lib", "rustlib", TARGET, "lib"),
  ];
  rmSync(sysroot, { recursive: true, force: true });
  mkdirSync(libraries, { recursive: true });
  for (const name of readdirSync(built)) {
    if (name.endsWith(".rlib") && !name.startsWith("libplaceholder"))
      copyFileSync(join(built, name), join(libraries, name));
  }
  writeFileSync(stamp, ask(DEBIAN.rustc, ["-V"]) ?? "");
  rmSync(scratch, { recursive: true });
}

/**
 * A Rust that can build for WebAssembly: rustup's if it has or can get the target, else Debian's.
 * @returns {Toolchain}
 */
export function wasmToolchain() {
  if (!hasTarget() && !hasSysroot()) {
    announce(`adding Rust's ${TARGET} target`);
    if (ask("rustup", ["target", "add", TARGET], { timeout: 120_000 }) === undefined) {
      if (!existsSync("/etc/debian_version")) fail(`rustup could not add the target. Run: rustup target add ${TARGET}`);
      buildSysroot();
    }
  }
  if (hasTarget()) return { cargo: "cargo", env: {}, flags: [] };
  return {
    cargo: DEBIAN.cargo,
    env: { RUSTC: DEBIAN.rustc },
    flags: ["--sysroot", sysroot, `-Clinker=${DEBIAN.linker}`],
  };
}
