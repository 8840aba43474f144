// npm test: both builds, the linters, and every test that is not marked as slow.
import { announce, ask, run, runPackage } from "./lib/shell.mjs";
import { buildAll } from "./lib/steps.mjs";

await buildAll();
for (const [command, component] of Object.entries({ fmt: "rustfmt", clippy: "clippy" })) {
  if (ask("cargo", [command, "--version"]) !== undefined) continue;
  announce(`adding Rust's ${component}`);
  run("rustup", ["component", "add", component]);
}
runPackage("@biomejs/biome/bin/biome", ["ci", "--error-on-warnings", "."]);
runPackage("typescript/bin/tsc", ["--project", "scripts"]);
run("cargo", ["fmt", "--all", "--check"]);
run(process.execPath, ["scripts/generate-wire.mjs", "--check"]);
// With --release, clippy finds the macros and build scripts that the addon has compiled.
run("cargo", ["clippy", "--locked", "--release", "--workspace", "--all-targets", "--", "-D", "warnings"]);
// The bindings and the build tool hold no tests of their own: vitest covers them. The addon stays in the list all
// the same, since without it cargo picks other features for syn and compiles every library a second time.
const untested = ["wasm", "bindgen"].flatMap((name) => ["--exclude", `oseen-${name}`]);
run("cargo", ["test", "--locked", "--release", "--workspace", ...untested]);
runPackage("vitest/vitest.mjs", ["run", "--project", "native", "--project", "wasm", "--tags-filter=!slow"]);
