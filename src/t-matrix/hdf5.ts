/** HDF5 files in memory. The library is 4 MB, and loads only when a file is read or written. */

import type { File } from "h5wasm";

let opened = 0;

/** Opens `bytes`, or without them a new file. It gives what `work` found, and the file's bytes after that. */
export async function withHdf5<Found>(
  bytes: Uint8Array | undefined,
  work: (file: File) => Found,
): Promise<{ found: Found; bytes: Uint8Array }> {
  const library = await import("h5wasm");
  const [module, name] = [await library.ready, `oseen-${opened++}.h5`];
  // By default a fault is only printed.
  module.activate_throwing_error_handler();
  module.FS.writeFile(name, bytes ?? new Uint8Array());
  try {
    const file = new library.File(name, bytes ? "r" : "w");
    let found: Found;
    try {
      found = work(file);
    } finally {
      file.close();
    }
    return { found, bytes: bytes ?? module.FS.readFile(name) };
  } finally {
    module.FS.unlink(name);
  }
}
