import { expect, test } from "vitest";
import {
  drop,
  expectState,
  field,
  patiently,
  press,
  problemOf,
  run,
  saving,
  showProblem,
  typeProblem,
  usePlayground,
} from "../support/playground.mjs";

const { ready } = usePlayground();
const TABLE = "wavelength (nm),n,k\n300,2,0.1\n900,2.5,0.2\n";

test("every kind of change is one step, back by the keys and forward by the button", async () => {
  const page = await ready();
  const [texts, text] = [[], () => page.inputValue("#text")];
  expect(await page.getAttribute("#undo", "aria-disabled")).toBe("true");
  for (const change of [
    () => field(page, "particles[0].radius").pressSequentially("12"),
    () => field(page, "medium").pressSequentially("1.33"),
    () => field(page, "particles[0].shape").selectOption("box"),
    () => press(page, "Add to particles"),
    () => press(page, "Remove particles[0]"),
    () => page.getByLabel("form of wavelengths").selectOption("list"),
    () => drop(page, field(page, "particles[0].material"), "film.csv", TABLE),
    () => field(page, "solver").selectOption("periodicGreen"),
    () => page.selectOption("#example", "thin-film"),
    () => drop(page, page.locator("h1"), "p.json", '{ "solver": "diffract", "layers": [], "wavelengths": [500] }'),
    () => typeProblem(page, '{ "solver": '),
  ]) {
    texts.push(await text());
    await change();
  }
  texts.push(await text());
  expect(new Set(texts).size).toBe(texts.length);

  for (const former of texts.slice(0, -1).reverse()) {
    await page.keyboard.press("Control+z");
    expect(await text()).toBe(former);
  }
  expect([await page.inputValue("#example"), await page.getAttribute("#undo", "aria-disabled")]).toEqual([
    "mie-silicon",
    "true",
  ]);
  await page.keyboard.press("Control+Shift+Z");
  for (const later of texts.slice(1, -1)) {
    expect(await text()).toBe(later);
    await press(page, "Redo");
  }
  expect([await text(), await page.getAttribute("#redo", "aria-disabled")]).toEqual([texts.at(-1), "true"]);
});

test("Undo brings back the field, the result's standing, the files and the URL", async () => {
  const page = await ready();
  const material = field(page, "particles[0].material");
  await saving(page, () => material.fill("gold"));
  await expectState(page, "faulty");
  await saving(page, () => page.keyboard.press("Control+z"));
  await expectState(page, "done");
  expect([await material.inputValue(), await page.textContent("#stale")]).toEqual(["Si", ""]);
  expect(await material.evaluate((input) => input === document.activeElement)).toBe(true);

  await drop(page, material, "film.csv", TABLE);
  await press(page, "Undo");
  expect(await page.locator("option[value='film.csv']").count()).toBe(0);
  await press(page, "Redo");
  await run(page);
  await expect.poll(async () => (await page.reload()) && material.inputValue(), patiently).toBe("film.csv");
});

test("× removes one thing, and a new particle lies clear of the others", async () => {
  const page = await ready();
  const particles = [
    {
      shape: "rod",
      radius: 10,
      length: 60,
      material: 2,
      rotation: [0, 90, 0],
      coatings: [{ thickness: 5, material: 3 }],
    },
  ];
  await showProblem(page, {
    solver: "scatter",
    particles,
    wavelengths: [500],
    probes: [
      [0, 0, 90],
      [0, 0, 99],
    ],
  });
  await press(page, "Add to particles");
  await expectState(page, "ready");
  expect(await page.getByRole("button", { name: "Remove particles", exact: true }).count()).toBe(0);
  const worded = await page
    .locator("button", { hasText: "Remove all" })
    .evaluateAll((all) => all.map((it) => it.ariaLabel));
  expect(worded).toEqual(["Remove particles[0].coatings", "Remove particles[1].coatings", "Remove probes"]);
  await press(page, "Remove particles[1]");
  expect((await problemOf(page)).particles).toEqual(particles);
});

test("a change of shape keeps the size, a return brings the values back, and what is dropped is named", async () => {
  const page = await ready();
  const box = { shape: "box", size: [60, 40, 20], rounding: 3, material: "Ag" };
  await showProblem(page, { solver: "scatter", particles: [box], wavelengths: [500], probes: [[0, 0, 50]] });
  await field(page, "particles[0].shape").selectOption("ellipsoid");
  expect((await problemOf(page)).particles).toEqual([{ shape: "ellipsoid", semiAxes: [30, 20, 10], material: "Ag" }]);
  await field(page, "particles[0].material").fill("Au");
  await field(page, "particles[0].shape").selectOption("box");
  expect((await problemOf(page)).particles).toEqual([{ ...box, material: "Au" }]);
  await field(page, "particles[0].shape").selectOption("rectangle");
  expect(await page.textContent("#notice")).toMatch(/dropped probes\. Undo/);
  await press(page, "Undo");
  expect((await problemOf(page)).probes).toEqual([[0, 0, 50]]);
});
