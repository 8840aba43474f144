import { mie } from "oseen";
import { describe, expect, test } from "vitest";
import { PHONE } from "../support/browser.mjs";
import {
  download,
  expectState,
  field,
  layoutFaults,
  placeOfFault,
  press,
  problemOf,
  resultOf,
  run,
  saving,
  showProblem,
  typeProblem,
  usePlayground,
} from "../support/playground.mjs";
import { sphere } from "../support/spectra.mjs";

const { open, ready } = usePlayground();
const LAPTOP = { width: 1280, height: 800 };

const isOnScreen = (locator) =>
  locator.evaluate((element) => {
    const { left, top, bottom } = element.getBoundingClientRect();
    return [top + 2, bottom - 2].every((y) => element.contains(document.elementFromPoint(left + 8, y)));
  });

describe("numbers as people type them", () => {
  test("a comma with two meanings is asked about, also after a reload, and nothing is solved until then", async () => {
    const page = await ready();
    await page.getByLabel("form of wavelengths").selectOption("list");
    await field(page, "wavelengths").fill("632,8");
    expect(await placeOfFault(page, /"632,8", which can be read in more than one way/)).toBe("wavelengths");
    await run(page, "failed");
    await press(page, "one number: 632.8");
    await run(page);
    expect((await resultOf(page)).wavelengths).toEqual([632.8]);

    await saving(page, () => field(page, "wavelengths").fill("1,550"));
    await page.reload();
    await expectState(page, "failed");
    expect(await field(page, "wavelengths").inputValue()).toBe("1,550");
    const answers = await page.locator("#fault button").allTextContents();
    expect(answers).toEqual(["one number: 1.55", "one number: 1550", "2 numbers: 1, 550"]);
  });

  test("what has one meaning is read, and the field says how", async () => {
    const page = await ready();
    await field(page, "medium").fill("1,33");
    await field(page, "particles[0].material").fill("{n:2,k:0.5}");
    await field(page, "particles[0].radius").fill("40,5");
    await field(page, "wavelengths.count").fill("3");
    expect(await page.locator(".understood").allTextContents()).toEqual(["Read as 40.5", "Read as 1.33"]);
    await run(page);
    const wanted = await mie(sphere(40.5, { n: 2, k: 0.5 }, { medium: 1.33, wavelengths: [420, 610, 800] }));
    expect((await resultOf(page)).extinction).toEqual(wanted.extinction.map((value) => expect.closeTo(value, 6)));
  });

  test("wavelengths take a unit, in a range and in a list", async () => {
    const page = await ready();
    await field(page, "wavelengths.to").fill("0.9 µm");
    expect((await problemOf(page)).wavelengths).toEqual({ from: 420, to: 900, count: 191 });
    await field(page, "wavelengths.unit").selectOption("eV");
    await field(page, "wavelengths.from").fill("2");
    await field(page, "wavelengths.to").fill("3");
    await page.getByLabel("form of wavelengths").selectOption("list");
    expect(await field(page, "wavelengths").inputValue()).toBe("2, 3 eV");
    await field(page, "wavelengths").fill("1.2 µm");
    await saving(page, () => field(page, "wavelengths").fill("2 eV"));
    await page.reload();
    await expectState(page, "done");
    expect(await field(page, "wavelengths").inputValue()).toBe("2 eV");
    expect((await resultOf(page)).wavelengths).toEqual([expect.closeTo(619.921, 3)]);
  });
});

describe("a fault", () => {
  test.each([LAPTOP, PHONE])("that is off a screen of %j is named in the bar, which leads to it", async (viewport) => {
    const page = await ready({ viewport });
    await showProblem(page, { solver: "mie", ...sphere(40, "Ag", { wavelengths: [500] }), medium: 1.33, tolerance: 2 });
    await page.evaluate(() => scrollTo(0, 0));
    await expectState(page, "faulty");
    expect(await page.textContent("#status")).toMatch(/^Cannot run: tolerance is 2/);
    expect([await isOnScreen(page.locator("#status")), await isOnScreen(page.locator("#fault"))]).toEqual([
      true,
      false,
    ]);
    await press(page, "Show the fault");
    expect(await isOnScreen(page.locator("#fault"))).toBe(true);
    await page.keyboard.press("Control+a");
    await page.keyboard.type("0.1");
    await expectState(page, "ready");
    expect(await page.isVisible("#reveal")).toBe(false);
  });

  const pair = (body, center) => [
    { ...body, material: 2 },
    { ...body, material: 2, center },
  ];
  const balls = pair({ shape: "sphere", radius: 20 }, [60, 0, 0]);
  test.each([
    ["spheres", { solver: "scatter", particles: balls, wavelengths: [500] }, "30, 0, 0"],
    [
      "wires",
      { solver: "scatter", particles: pair({ shape: "circle", radius: 20 }, [60, 0]), wavelengths: [500] },
      "30, 0",
    ],
    [
      "a pulse's spheres",
      { solver: "transient", particles: balls, source: { kind: "plane-wave", band: [400, 800] }, cellSize: 10 },
      "20, 0, 0",
    ],
  ])("such as %s that overlap is found without Run", async (_, problem, center) => {
    const page = await ready();
    await showProblem(page, problem);
    await expectState(page, "ready");
    await field(page, "particles[1].center").fill(center);
    await expectState(page, "faulty");
    expect(await placeOfFault(page, /particles\[0\] and particles\[1\] overlap/)).toBe("particles[0]");
  });

  test("such as a problem too large for the page is found without Run", async () => {
    const page = await ready();
    await typeProblem(page, { solver: "scatter", ...sphere(5000, "Ag", { wavelengths: [500] }) });
    await expectState(page, "faulty");
    expect(await page.textContent("#status")).toMatch(/^Cannot run: .*tolerance/);
  });
});

test("an example's description leaves the page and the report with the first edit, in either view", async () => {
  const page = await ready();
  const example = await problemOf(page);
  expect(await download(page, "report.html")).toContain("A silicon sphere");
  await field(page, "particles[0].material").fill("Au");
  expect(await problemOf(page)).not.toHaveProperty("description");
  expect(await page.textContent("#description")).toBe("");

  await typeProblem(page, { ...example, medium: 1.5 });
  await run(page);
  expect(await page.textContent("#description")).toBe("");
  expect((await download(page, "report.html")) + (await download(page, "result.json"))).not.toContain("A silicon");

  await showProblem(page, { ...example, description: "My own sphere" });
  await field(page, "particles[0].material").fill("Au");
  await run(page);
  expect(await download(page, "report.html")).toContain("My own sphere");
});

test("on a phone every number of the table is whole, and the shares of the absorption add up", async () => {
  const page = await open("#thin-film", { viewport: { width: 390, height: 844 } });
  await expectState(page, "done");
  const wire = { shape: "circle", radius: 10, material: "Au", coatings: [{ thickness: 3, material: "Ag" }] };
  const particles = [wire, { ...wire, center: [60, 0] }];
  await typeProblem(page, { solver: "scatter", particles, wavelengths: [500], tolerance: 0.1, probes: [[0, 30]] });
  await run(page);
  expect(await layoutFaults(page)).toEqual([]);
  const numbers = page.getByRole("region", { name: "Numbers" });
  const text = await numbers.textContent();
  // The table is folded, so that its one row of numbers comes more than once.
  expect(text.match(/^ +500 /gm).length).toBeGreaterThan(1);
  const shares = [...text.matchAll(/([\d.]+) %$/gm)].map(([, share]) => Number(share));
  expect(shares.reduce((sum, share) => sum + share)).toBeCloseTo(100, 0);
  await page.setViewportSize(LAPTOP);
  await expect.poll(async () => (await numbers.textContent()).match(/^ +500 /gm).length).toBe(1);
});
