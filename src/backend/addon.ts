import { createHash } from "node:crypto";
import { closeSync, existsSync, openSync, readFileSync, readSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { messageOf } from "../errors.js";
import type { Bindings, Engine } from "./engine.js";

/** The exports of crates/node. */
interface Addon extends Bindings {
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

/** A library for glibc can load under musl and crash later, so the two count as different platforms. */
function usesMusl(): boolean {
  try {
    return process.platform === "linux" && readFileSync("/proc/self/maps", "latin1").includes("/ld-musl-");
  } catch {
    return false;
  }
}

function openAddon(): Addon {
  const platform = `${process.platform}-${process.arch}${usesMusl() ? "-musl" : ""}`;
  const file = fileURLToPath(new URL(`../native/oseen.${platform}.node`, import.meta.url));
  if (!existsSync(file)) throw new Error(`this copy of oseen has no addon for ${platform}: ${file} is missing`);
  const checksum = existsSync(`${file}.sha256`) ? readFileSync(`${file}.sha256`, "utf8").trim() : undefined;
  // Loading a library that was cut short kills the process with SIGBUS, so it is checked first.
  if (checksumOf(file) !== checksum) throw new Error(`the addon ${file} is damaged: it does not match its checksum`);
  try {
    return createRequire(import.meta.url)(file);
  } catch (cause) {
    const needed = messageOf(cause).match(/GLIBC_([\d.]+)/)?.[1];
    const fault = needed ? `needs glibc ${needed}, which this system lacks` : `was refused (${messageOf(cause)})`;
    throw new Error(`the addon ${file} ${fault}`, { cause });
  }
}

/** Loads the Node addon, or throws the reason why it cannot be used. */
export async function loadAddon(): Promise<Engine> {
  const addon = openAddon();
  return {
    name: "native",
    simd: addon.simd(),
    addressable: Number.POSITIVE_INFINITY,
    bindings: async () => addon,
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
