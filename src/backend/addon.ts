import { createHash } from "node:crypto";
import { closeSync, existsSync, openSync, readFileSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import type { Engine, PlanClasses } from "./engine.js";

/** The exports of crates/node. */
interface Addon extends PlanClasses {
  simd(): string;
  start(
    kernel: string,
    request: Uint8Array,
    threads: number,
    listener: (progressOrReply: number | Uint8Array) => void,
  ): { abort(): void };
}

/** Piece by piece, since the whole file would add its size to the peak memory of a small run. */
function checksumOf(file: string): string {
  const [hash, piece, descriptor] = [createHash("sha256"), new Uint8Array(2 ** 18), openSync(file, "r")];
  try {
    for (let size = readSync(descriptor, piece); size > 0; size = readSync(descriptor, piece)) {
      hash.update(piece.subarray(0, size));
    }
  } finally {
    closeSync(descriptor);
  }
  return hash.digest("hex");
}

function openAddon(): Addon {
  const file = fileURLToPath(new URL(`../native/oseen.${process.platform}-${process.arch}.node`, import.meta.url));
  if (!existsSync(file)) throw new Error(`the addon ${file} is missing`);
  // Loading a library that was cut short kills the process with SIGBUS, so it is checked first.
  if (checksumOf(file) !== readFileSync(`${file}.sha256`, "utf8").trim()) {
    throw new Error(`the addon ${file} is damaged: it does not match its checksum`);
  }
  return createRequire(import.meta.url)(file);
}

/** Loads the Node addon, or throws the reason why it cannot be used. */
export async function loadAddon(): Promise<Engine> {
  const addon = openAddon();
  return {
    name: "native",
    simd: addon.simd(),
    addressable: Number.POSITIVE_INFINITY,
    planClasses: async () => addon,
    call: (kernel, request, { threads, signal, onProgress }) =>
      new Promise((resolve) => {
        const abort = (): void => running.abort();
        const running = addon.start(kernel, request, threads, (event) => {
          if (typeof event === "number") return onProgress(event);
          signal.removeEventListener("abort", abort);
          resolve(event);
        });
        signal.addEventListener("abort", abort);
      }),
  };
}
