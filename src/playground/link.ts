/**
 * A draft in the fragment of a URL, which a browser never sends to a server: "#v1=" and the base64url of the raw
 * deflate of the MessagePack of `[text, [[name, bytes], ...]]`. People keep links, so a new form needs a new number.
 */
import { decode, encode } from "@msgpack/msgpack";
import { z } from "zod";
import { OseenError } from "../errors.js";
import type { Draft } from "./draft.js";

const VERSION = 1;
/** In characters: a quarter of what Chromium keeps. */
const LONGEST_LINK = 500_000;
/** In bytes, before compressing. It also bounds what a link may unpack to. */
const LARGEST_CONTENT = 4e6;

const contentSchema = z.tuple([z.string(), z.array(z.tuple([z.string(), z.instanceof(Uint8Array)]))]);

async function through(bytes: Uint8Array, codec: CompressionStream | DecompressionStream): Promise<Uint8Array> {
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      size += chunk.length;
      if (size > LARGEST_CONTENT) throw new RangeError("too large");
      controller.enqueue(chunk);
    },
  });
  const stream = new Blob([bytes as Uint8Array<ArrayBuffer>]).stream().pipeThrough(codec).pipeThrough(bounded);
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

async function fragmentOf(text: string, files: [string, Uint8Array][]): Promise<string | undefined> {
  if (files.reduce((sum, [, bytes]) => sum + bytes.length, 3 * text.length) > LARGEST_CONTENT) return undefined;
  const packed = await through(encode([text, files]), new CompressionStream("deflate-raw"));
  if ((4 / 3) * packed.length > LONGEST_LINK) return undefined;
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  return `#v${VERSION}=${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/** The fragment for a draft, with as many of the files that it names as fit. `leftOut` names what did not. */
export async function toLink({ text, files }: Draft): Promise<{ fragment: string; leftOut: string[] }> {
  const isNamed = (name: string): boolean => [name, JSON.stringify(name).slice(1, -1)].some((it) => text.includes(it));
  const named = [...files].filter(([name]) => isNamed(name)).sort(([, a], [, b]) => a.length - b.length);
  for (let count = named.length; count >= 0; count--) {
    const fragment = await fragmentOf(text, named.slice(0, count));
    if (fragment) return { fragment, leftOut: named.slice(count).map(([name]) => name) };
  }
  return { fragment: "#", leftOut: ["The problem"] };
}

/** @throws {OseenError} `BAD_FILE` if the link is damaged, or of a newer form. */
export async function fromLink(fragment: string): Promise<Draft> {
  const [, version = VERSION, base64 = ""] = /^#v(\d+)=([\w-]*)/.exec(fragment) ?? [];
  if (Number(version) > VERSION) {
    throw new OseenError("BAD_FILE", "This link was made by a newer oseen. Update oseen to open it.");
  }
  try {
    const packed = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (c) => c.charCodeAt(0));
    const [text, files] = contentSchema.parse(decode(await through(packed, new DecompressionStream("deflate-raw"))));
    return { text, files: new Map(files) };
  } catch (cause) {
    throw new OseenError("BAD_FILE", "This link is damaged or cut short. Copy the whole of it again.", { cause });
  }
}
