import { spawn } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname, join } from "node:path";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { findChromium } from "../../scripts/lib/chromium.mjs";

const WIDE = { width: 1400, height: 900 };
export const PHONE = { width: 360, height: 740 };
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };

/**
 * Starts Chromium for a test file, and gives a function that opens a page for one test. The test fails if the page
 * throws, logs an error that `expected` does not match, opens a dialog or asks another machine for anything.
 */
export function useBrowser() {
  let [browser, context] = [];
  beforeAll(async () => {
    browser = await chromium.launch({
      executablePath: findChromium(),
      args: ["--disable-gpu", "--disable-quic"],
      handleSIGTERM: false,
    });
    context = await browser.newContext();
    // It keeps the window open, which is slow to open again.
    await context.newPage();
  });
  afterAll(() => browser?.close());
  return async (url, { viewport = WIDE, expected = /^$/, prepare = () => {} } = {}) => {
    const page = await context.newPage();
    await page.setViewportSize(viewport);
    const faults = [];
    page.setDefaultTimeout(120_000);
    page.on("pageerror", (error) => faults.push(error.stack));
    page.on("console", (line) => line.type() === "error" && !expected.test(line.text()) && faults.push(line.text()));
    page.on("dialog", (dialog) => faults.push(dialog.message()) && dialog.dismiss());
    page.on("request", (request) => /^https?:\/\/(?!127\.0\.0\.1:)/.test(request.url()) && faults.push(request.url()));
    onTestFinished(async () => {
      await page.close();
      expect(faults).toEqual([]);
    });
    await prepare(page);
    await page.goto(url);
    return page;
  };
}

/** Serves a folder for one test, with no header but the types of text and `headers`. Gives its URL. */
export async function serve(folder, headers = {}) {
  const server = createServer(async ({ url }, response) => {
    const path = new URL(url, "http://host").pathname.replace(/\/$/, "/index.html");
    const bytes = await readFile(join(folder, path)).catch(() => undefined);
    const type = TYPES[extname(path)] ?? "application/octet-stream";
    response.writeHead(bytes ? 200 : 404, { "content-type": type, ...headers }).end(bytes);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/`;
}

/** Starts a Node program that prints the URL at which it serves. */
export function startServer(args, cwd) {
  const child = spawn(process.execPath, args, { cwd, env: { ...process.env, NO_COLOR: "1", NODE_ENV: undefined } });
  let printed = "";
  return new Promise((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (text) => {
        printed += text;
        const [url] = /http:\/\/\S+\//.exec(printed) ?? [];
        if (url) resolve({ url, stop: () => void child.kill() });
      });
    }
    child.on("close", () => reject(new Error(printed)));
  });
}
