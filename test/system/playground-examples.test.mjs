import { expect, test } from "vitest";
import { solvers } from "../../dist/solvers/list.js";
import { PHONE } from "../support/browser.mjs";
import { examples as everyExample } from "../support/examples.mjs";
import { expectState, layoutFaults, problemOf, resultOf, saving, usePlayground } from "../support/playground.mjs";

const examples = Object.entries(everyExample).filter(
  ([name]) => !["bowtie", "cube-on-mirror", "fit-gold-rods", "solar-cell"].includes(name),
);
const { open } = usePlayground();

test("the menu has every quick example, and one of each solver", async () => {
  const page = await open("#mie-silicon");
  await expectState(page, "done");
  const offered = await page.locator("#example optgroup option").allTextContents();
  expect(offered.toSorted()).toEqual(examples.map(([name]) => name).toSorted());
  expect(new Set(examples.map(([, { solver }]) => solver))).toEqual(new Set(Object.keys(solvers)));
});

test.each(examples)("%s is cancelled, reloads from its URL, runs, and fits both screens", async (name, example) => {
  const page = await open(name === "mie-silicon" ? "#periodic-green" : "#mie-silicon");
  await expectState(page, "done");
  // From within the page, since some examples end before a click from outside could arrive.
  await page.evaluate(() => {
    const status = document.getElementById("status");
    const cancel = () => status.textContent.startsWith("Solving") && document.getElementById("cancel").click();
    new MutationObserver(cancel).observe(status, { childList: true });
  });
  await saving(page, () => page.selectOption("#example", name));
  await expectState(page, "cancelled");
  expect(await page.getByRole("button", { name: "Download result.json" }).count()).toBe(0);

  await page.reload();
  await expectState(page, "done");
  expect(await page.inputValue("#example")).toBe(name);
  expect(await problemOf(page)).toEqual(example);
  const result = await resultOf(page);
  expect(result).toMatchObject({ problem: example, stats: { backend: "wasm" } });
  expect(result.converged).toBe(example.solver === "transient" ? undefined : true);
  expect(await page.locator("#geometry div > svg").count()).toBe(1);
  expect(await page.locator(".fault").allTextContents()).toEqual([]);
  expect(await layoutFaults(page)).toEqual([]);

  const last = await page.locator("#result div > svg").last().elementHandle();
  await page.setViewportSize(PHONE);
  await page.waitForFunction((former) => !former.isConnected, last);
  expect(await layoutFaults(page)).toEqual([]);
});
