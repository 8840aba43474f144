import { invalid, OseenError } from "../errors.js";
import { show } from "../wording.js";

/** What a file holds, as text or as bytes. Never its path. */
export type FileContent = string | Uint8Array | ArrayBuffer;

/**
 * The text of a file, with "\n" line ends, plain spaces and no byte-order mark. Every reader starts here.
 *
 * Bytes are UTF-8 or UTF-16, or else Windows-1252: the numbers and keys that we read are the same in any code page.
 *
 * @throws {OseenError} `BAD_FILE` if the content is empty or not text.
 */
export function decodeText(content: FileContent): string {
  const text = (typeof content === "string" ? content : decodeBytes(toBytes(content)))
    .replaceAll("\ufeff", "")
    .replace(/\r+\n|\r/g, "\n")
    .replace(/[\u00a0\u202f]/g, " ")
    // Text that is copied from a manual may bring its code fence along.
    .replace(/^```\w*[ \t]*$/gm, "");
  if (text.includes("\0")) {
    const remedy = text.startsWith("MATLAB")
      ? "It is a .mat file of MATLAB: write its table with writematrix, and read that."
      : "If it is a spreadsheet or an archive, save it as text.";
    throw new OseenError("BAD_FILE", `The file is not text. ${remedy}`);
  }
  if (text.trim() === "") throw new OseenError("BAD_FILE", "The file is empty. Check that it was saved in full.");
  // DOS programs end a file with Ctrl-Z.
  return text.endsWith("\x1a") ? text.slice(0, -1) : text;
}

/** East Asian keyboards type wide forms of the ASCII characters. */
export const narrowed = (text: string): string =>
  text.replace(/[\uff01-\uff5e\u3000]/g, (wide) => wide.normalize("NFKC"));

/** A name or a number without what an editor may have added: spaces, wide forms and curly quotes. */
export const bare = (word: string): string =>
  narrowed(word)
    .trim()
    .replace(/^[“”„‘’](.*)[“”‘’"]$/, "$1");

export function toBytes(content: unknown): Uint8Array {
  if (ArrayBuffer.isView(content)) return new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  if (content instanceof ArrayBuffer) return new Uint8Array(content);
  throw invalid(
    `The file's content is ${show(content)}, but must be a string, a Uint8Array or an ArrayBuffer. ` +
      "Read the file first, and await the result.",
  );
}

function decodeBytes(bytes: Uint8Array): string {
  // Without a byte-order mark, UTF-16 shows as a zero byte in the first, ASCII, character.
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
