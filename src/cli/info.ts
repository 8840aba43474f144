import { backend } from "../backend/choose.js";
import { version } from "../disk/package.js";
import { alignCells } from "../output/table.js";

/** What `oseen info` prints. */
export async function infoText(): Promise<string> {
  const { name, simd, threads, fallbackReason } = await backend();
  const rows = [
    ["oseen", version],
    ["Node", `${process.versions.node} on ${process.platform}-${process.arch}`],
    ["backend", name],
    ["SIMD", String(simd)],
    ["threads", String(threads)],
  ];
  if (fallbackReason) rows.push(["fallback", fallbackReason]);
  return alignCells(rows, "left");
}
