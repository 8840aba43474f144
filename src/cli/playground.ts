import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createServer, type RequestListener, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { PARTS } from "../backend/wire.js";
import { packageRoot } from "../disk/package.js";
import { messageOf, OseenError } from "../errors.js";
import { checkOutputFolder, writeOutput } from "./files.js";

const LOOPBACK = "127.0.0.1";
/** Tried first, so that saved links keep working. */
export const USUAL_PORT = 4790;
const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".wasm": "application/wasm",
};

export interface PlaygroundOptions {
  port?: number;
  out?: string;
}

/** The static files, by their paths in the site. */
function readSite(): Map<string, Uint8Array> {
  const built = (path: string): URL => new URL(`dist/${path}`, packageRoot);
  const page = "web/playground.html";
  const modules = [...new Set(Object.values(PARTS))].map((part) => `wasm/${part}_bg.wasm`);
  if (![page, ...modules].every((path) => existsSync(built(path)))) {
    throw new OseenError("BACKEND", "The playground is not built. Reinstall oseen, or in a clone run npm run build.");
  }
  const paths = [...modules, ...readdirSync(built("web")).map((name) => `web/${name}`)];
  return new Map(paths.map((path) => [path === page ? "index.html" : path, readFileSync(built(path))]));
}

/** Only the site's own files are known, so no path can lead out of it. */
function answerFrom(site: Map<string, Uint8Array>): RequestListener {
  return ({ url = "/", method }, response) => {
    const path = url.replace(/\?.*/, "").slice(1) || "index.html";
    const bytes = site.get(path);
    if (method !== "GET" && method !== "HEAD") response.writeHead(405, { allow: "GET, HEAD" }).end();
    else if (!bytes) response.writeHead(404, { "content-type": "text/plain" }).end("Not found\n");
    else response.writeHead(200, { "content-type": TYPES[extname(path)] ?? "text/plain" }).end(bytes);
  };
}

function listen(answer: RequestListener, port: number): Promise<Server> {
  const server = createServer(answer);
  return new Promise((resolve, reject) => server.once("error", reject).listen(port, LOOPBACK, () => resolve(server)));
}

/** `oseen playground`: serves the site until the process is stopped, or copies it. Returns what to print. */
export async function playground({ port, out }: PlaygroundOptions): Promise<string> {
  const site = readSite();
  if (out !== undefined) {
    checkOutputFolder(out);
    for (const [path, bytes] of site) await writeOutput(out, path, bytes);
    return `${join(out, "index.html")}\nAny web server can serve this folder. It needs no special headers.`;
  }
  const answer = answerFrom(site);
  const server = await listen(answer, port ?? USUAL_PORT).catch((cause: NodeJS.ErrnoException) => {
    if (port === undefined) return listen(answer, 0);
    const reason = cause.code === "EADDRINUSE" ? "it is in use" : messageOf(cause);
    const message = `--port is ${port}, but ${reason}. Choose another, or 0 for any free one.`;
    throw new OseenError("INVALID_INPUT", message, { cause });
  });
  return `The playground is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/\nCtrl-C stops it.`;
}
