import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { afterAll, beforeAll, expect } from "vitest";
import { startServer, useBrowser } from "./browser.mjs";
import { installed } from "./consumer.mjs";

const command = join(installed.folder, "node_modules/oseen/dist/cli/main.js");

/** Serves the installed playground for a test file. `open` shows the page with that fragment, `ready` a solved example, and `visit` any URL. */
export function usePlayground() {
  const [visit, site] = [useBrowser(), {}];
  beforeAll(async () => void Object.assign(site, await startServer([command, "playground", "--port", "0"])));
  afterAll(() => site.stop?.());
  const open = (fragment, options) => visit(site.url + fragment, options);
  async function ready(options) {
    const page = await open("#mie-silicon", options);
    await expectState(page, "done");
    return page;
  }
  return { site, visit, open, ready };
}

export async function expectState(page, state) {
  await page.waitForSelector("#bar[data-state]:not([data-state=running], [data-state=checking])");
  const said = await page.locator("#status, #fault").allTextContents();
  expect(await page.getAttribute("#bar", "data-state"), said.join(" ")).toBe(state);
}

export async function run(page, state = "done") {
  await page.getByRole("button", { name: "Run" }).click();
  await expectState(page, state);
}

export const field = (page, path) => page.getByLabel(path, { exact: true }).and(page.locator("input, select"));

export const problemOf = async (page) => JSON.parse(await page.inputValue("#text"));

export async function typeProblem(page, problem) {
  await page.getByRole("tab", { name: "JSON" }).click();
  await page.fill("#text", typeof problem === "string" ? problem : JSON.stringify(problem));
}

/** Puts a problem into the form. */
export async function showProblem(page, problem) {
  await typeProblem(page, problem);
  await page.getByRole("tab", { name: "Form" }).click();
}

export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

export async function download(page, name, within = "#result") {
  const button = page.locator(within).getByRole("button", { name: `Download ${name}` });
  const [file] = await Promise.all([page.waitForEvent("download"), button.click()]);
  expect(file.suggestedFilename()).toBe(name);
  return readFile(await file.path(), "utf8");
}

export const resultOf = async (page) => JSON.parse(await download(page, "result.json"));

/** Drops a file on an element, and gives the notice about it. */
export const drop = (page, target, name, content) => dropAll(page, target, { [name]: content });

/** Drops several files at once, which are given by name. */
export async function dropAll(page, target, files) {
  const dataTransfer = await page.evaluateHandle(
    (entries) => {
      document.getElementById("notice").textContent = "";
      const transfer = new DataTransfer();
      for (const [name, bytes] of entries) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    Object.entries(files).map(([name, content]) => [name, [...Buffer.from(content)]]),
  );
  await target.dispatchEvent("drop", { dataTransfer });
  return page.locator("#notice:not(:empty)").textContent();
}

/** Does something that changes the problem, and waits until the URL has it. */
export async function saving(page, change) {
  const before = await page.evaluate(() => location.hash);
  const outcome = await change();
  await page.waitForFunction((former) => location.hash !== former, before);
  return outcome;
}

/** What sticks out of the screen, and any text of a figure that is cut off or too small to read. */
export const layoutFaults = (page) =>
  page.evaluate(() => {
    const faults = document.documentElement.scrollWidth > innerWidth ? ["the page scrolls sideways"] : [];
    for (const box of document.querySelectorAll("pre, #result, #bar"))
      if (box.scrollWidth > box.clientWidth) faults.push(`${box.ariaLabel ?? box.id} is cut off`);
    for (const text of document.querySelectorAll("figure text")) {
      const [own, frame] = [text, text.closest("div > svg")].map((element) => element.getBoundingClientRect());
      if (frame.width === 0 || !text.textContent) continue;
      const isCut = own.left < frame.left - 2 || own.right > frame.right + 2 || own.bottom > frame.bottom + 2;
      if (isCut || frame.width / text.closest("div > svg").width.baseVal.value < 0.7) faults.push(text.textContent);
    }
    return faults;
  });

export const patiently = { timeout: 60_000 };

/** Waits for a fault that matches and is in sight, and gives the path of the part of the form in which it stands. */
export async function placeOfFault(page, pattern) {
  const place = (wanted) => {
    const note = document.querySelector("[role=alert]");
    // After a change of view, the fault stays in the hidden one until the problem has been checked again.
    if (!note?.checkVisibility()) return false;
    const { textContent, parentElement: part } = note;
    return (wanted.test?.(textContent) ?? textContent.includes(wanted)) && (part.dataset.path ?? part.id);
  };
  return (await page.waitForFunction(place, pattern)).jsonValue();
}
