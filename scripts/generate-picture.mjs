// Takes the README's picture of the playground. Needs a build.
import { join } from "node:path";
import { chromium } from "playwright-core";
import { playground } from "../dist/cli/playground.js";
import { findChromium, installChromium } from "./lib/chromium.mjs";
import { root } from "./lib/shell.mjs";

installChromium();
const [url] = /http\S+/.exec(await playground({ port: 0 })) ?? [];
const browser = await chromium.launch({ executablePath: findChromium() });
const page = await browser.newPage({ viewport: { width: 1280, height: 690 } });
await page.goto(`${url}#gold-dimer`);
await page.waitForSelector("[data-state=done]", { timeout: 300_000 });
await page.screenshot({ path: join(root, "docs", "playground.png") });
await browser.close();
// The server would keep the process alive.
process.exit(0);
