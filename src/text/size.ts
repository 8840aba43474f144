import { OseenError } from "../errors.js";

/** In bytes: of any file, and of a table or YAML, which take a hundred times their size to read. */
export const LARGEST_FILE = 250e6;
export const LARGEST_TEXT = 10e6;

/** @throws {OseenError} `TOO_LARGE` */
export function checkFileSize(bytes: number, limit: number, remedy: string): void {
  if (bytes <= limit) return;
  const fault = `The file has ${Math.ceil(bytes / 1e5) / 10} MB, but the limit is ${limit / 1e6} MB.`;
  throw new OseenError("TOO_LARGE", `${fault} ${remedy}`);
}
