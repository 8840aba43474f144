import { mie } from "oseen";
import { describe, expect, test } from "vitest";
import { PHONE } from "../support/browser.mjs";
import {
  download,
  expectState,
  field,
  patiently,
  placeOfFault,
  problemOf,
  resultOf,
  run,
  saving,
  typeProblem,
  usePlayground,
} from "../support/playground.mjs";
import { sphere } from "../support/spectra.mjs";

const { open, ready } = usePlayground();
const spectrum = { wavelengths: { from: 420, to: 800, count: 191 } };

describe("editing", () => {
  test("the form and the JSON are one problem, which the URL keeps and the downloads answer", async () => {
    const page = await ready();
    await field(page, "particles[0].radius").fill("60");
    expect(await page.textContent("#stale")).toMatch(/has changed/);
    await expectState(page, "ready");
    await page.locator("[data-path='particles[0]'] summary").click();
    await page.getByRole("button", { name: "Add particles[0].coatings" }).click();
    await page.keyboard.type("5");
    await field(page, "particles[0].coatings[0].material").fill("{ n: 2, k: 0.5 }");
    await typeProblem(page, { ...(await problemOf(page)), medium: 1.33 });
    await page.getByRole("tab", { name: "Form" }).click();
    expect(await field(page, "medium").inputValue()).toBe("1.33");
    await saving(page, () => field(page, "wavelengths.count").fill("7"));
    await run(page);

    await page.reload();
    await expectState(page, "done");
    const particles = [
      { shape: "sphere", radius: 60, material: "Si", coatings: [{ thickness: 5, material: { n: 2, k: 0.5 } }] },
    ];
    const { extinction } = await mie({ particles, medium: 1.33, wavelengths: { ...spectrum.wavelengths, count: 7 } });
    const rows = (await download(page, "spectrum.csv")).trim().split("\n").slice(1);
    expect(rows.map((row) => Number(row.split(",")[3]))).toEqual(extinction.map((value) => expect.closeTo(value, 4)));
    const parse = (text) => new DOMParser().parseFromString(text, "image/svg+xml").querySelector(":root").outerHTML;
    expect(await page.evaluate(parse, await download(page, "spectrum.svg"))).toMatch(
      /^<svg(?!.*parsererror).*extinction/s,
    );
    expect(await download(page, "geometry.svg", "#geometry")).toContain("n = 2, k = 0.5");
  });

  test("a reload straight after a keystroke keeps the edit", async () => {
    const page = await ready();
    const editAndReload = (input) => {
      input.value = "61";
      input.dispatchEvent(new Event("input"));
      location.reload();
    };
    await Promise.all([page.waitForEvent("load"), field(page, "particles[0].radius").evaluate(editAndReload)]);
    await expectState(page, "done");
    expect((await problemOf(page)).particles[0].radius).toBe(61);
    await page.waitForFunction(() => location.hash.startsWith("#v1="));
  });

  test("a change of shape keeps what the shapes share, and Back returns from an example or a solver", async () => {
    const page = await ready();
    await saving(page, () => field(page, "particles[0].shape").selectOption("cylinder"));
    const edited = await problemOf(page);
    expect(edited.particles).toEqual([{ shape: "cylinder", radius: 80, height: 160, material: "Si" }]);
    await saving(page, () => page.selectOption("#example", "periodic-green"));
    await page.goBack();
    await expect.poll(() => problemOf(page), patiently).toEqual(edited);
    await saving(page, () => field(page, "solver").selectOption("thunderstorm"));
    expect(await problemOf(page)).toHaveProperty("generators");
    await page.goBack();
    await expect.poll(() => problemOf(page), patiently).toEqual(edited);

    await typeProblem(page, { solver: "mie", ...sphere(40, "Ag", spectrum), probes: [[0, 0, 50]] });
    await page.getByRole("tab", { name: "Form" }).click();
    await field(page, "particles[0].shape").selectOption("circle");
    const particles = [{ shape: "circle", radius: 40, material: "Ag", coatings: [] }];
    expect(await problemOf(page)).toEqual({ solver: "mie", particles, ...spectrum });
  });

  test("every setting that the form offers for any solver can be added and removed", async () => {
    const page = await ready();
    for (const name of [
      "silver-cube",
      "silver-wire",
      "small-gold-disc",
      "plasmonic-cell",
      "pulse-on-sphere",
      "thunderstorm",
      "periodic-green",
      "antireflection",
    ]) {
      await page.selectOption("#example", name);
      const changed = await page.evaluate(() => {
        document.getElementById("cancel").click();
        const [text, press] = [
          () => JSON.stringify({ ...JSON.parse(document.getElementById("text").value), description: undefined }),
          (label) => document.querySelector(`[aria-label="${label}"]`).click(),
        ];
        const show = () => document.getElementById("form-tab").click() ?? text();
        const [before, adders] = [show(), [...document.querySelectorAll("details button")].map((it) => it.ariaLabel)];
        return adders
          .map((label) => [label, press(label) ?? show(), press(label.replace("Add", "Remove")) ?? show()])
          .map(([label, added, removed]) => (added !== before && removed === before) || label);
      });
      expect(new Set(changed), name).toEqual(new Set([true]));
    }
  });

  test("it works by keyboard alone", async () => {
    const page = await ready();
    const tabTo = async (name) => {
      const focused = () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
      for (let presses = 0; (await focused()) !== name; presses++) {
        expect(presses, name).toBeLessThan(60);
        await page.keyboard.press("Tab");
      }
    };
    await tabTo("Form");
    await page.keyboard.press("ArrowRight");
    expect(await page.isVisible("#text")).toBe(true);
    await page.keyboard.press("ArrowLeft");
    await tabTo("particles[0].radius");
    await page.keyboard.type("45");
    await page.keyboard.press("Enter");
    await expectState(page, "done");
    await tabTo("Download result.json");
    const [file] = await Promise.all([page.waitForEvent("download"), page.keyboard.press("Enter")]);
    expect(file.suggestedFilename()).toBe("result.json");
    expect((await resultOf(page)).extinction[0]).toBeCloseTo((await mie(sphere(45, "Si", spectrum))).extinction[0], 4);
    const unnamed = (all) => all.filter((it) => !(it.ariaLabel || it.labels?.length || it.textContent.trim()));
    expect(await page.locator("input:visible, select, textarea, button").evaluateAll(unnamed)).toEqual([]);
  });

  test("a result fills in with error bars, and the page answers input meanwhile", async () => {
    const page = await ready({ viewport: PHONE });
    // Hours of work, so it is surely still under way.
    const endless = { wavelengths: { from: 300, to: 700, count: 20_000 }, tolerance: 1e-5, method: { sweep: "every" } };
    await typeProblem(page, { solver: "scatter", ...sphere(40, "Ag", endless) });
    await page.keyboard.press("Control+Enter");
    await page.getByText("coarse preview").waitFor();
    await page.getByText(/Solving: order/).waitFor();
    const bars = page.locator("#result figure").first().locator("[aria-description='error bars'] line");
    expect(await bars.count()).toBe(3 * 9);
    expect(await page.locator("#result figure").first().boundingBox()).toSatisfy(({ y }) => y > 0 && y < PHONE.height);

    await page.getByRole("button", { name: "Problem ↑" }).click();
    await page.getByRole("tab", { name: "Form" }).click();
    await field(page, "particles[0].material").fill("Au");
    await page.locator("#geometry").getByText("Au", { exact: true }).waitFor();
    expect(await page.getAttribute("#bar", "data-state")).toBe("running");
    await page.keyboard.press("Escape");
    await expectState(page, "cancelled");
    await expect.poll(() => page.workers().length, patiently).toBe(0);
  });
});

describe("bad input", () => {
  test("is explained beside its field, which Run then focuses", async () => {
    const page = await ready();
    for (const [path, text, pattern] of [
      ["particles[0].radius", "-3", /greater than 0/],
      ["particles[0].radius", "4,500", /more than one way.*decimal point/],
      ["particles[0].radius", "", /is missing/],
      ["particles[0].material", "gold", /Did you mean "Au"/],
      ["wavelengths.count", "1e9", /at most 100000/],
      ["tolerance", "2", /at most 0.5/],
    ]) {
      const [input, former] = [field(page, path), await field(page, path).inputValue()];
      await input.fill(text);
      expect(await placeOfFault(page, pattern)).toBe(path);
      await run(page, "failed");
      expect(await input.evaluate((it) => [it === document.activeElement, it.ariaInvalid])).toEqual([true, "true"]);
      await input.fill(former);
    }
    await field(page, "wavelengths.from").fill("0.42");
    expect(await placeOfFault(page, /nanometres/)).toBe("wavelengths");
    await field(page, "wavelengths.from").fill("420");
    await run(page);
    expect(await page.locator("[role=alert], [aria-invalid]").count()).toBe(0);
  });

  test("in the JSON is explained there, is kept, and has its place in the form", async () => {
    const page = await ready();
    const broken = '{ "solver": "mie",\n "particles": [ }';
    await saving(page, () => typeProblem(page, broken));
    expect(await placeOfFault(page, /Line 2/)).toBe("json");
    await page.reload();
    await expectState(page, "failed");
    expect(await page.inputValue("#text")).toBe(broken);

    const layers = [{ thickness: -1, material: 2 }];
    const search = { parameters: { n: { min: 1, max: 2, sets: "below" } }, objective: "reflectance.0" };
    for (const [problem, pattern, place] of [
      [{ solver: "mie", ...sphere(40, "Ag"), tolerence: 1 }, /Did you mean "tolerance"/, "tolerence"],
      [{ solver: "mie", ...sphere(40, "Ag"), "mesh size": 1 }, /"mesh size"/, '["mesh size"]'],
      [{ solver: "scater" }, /Did you mean "scatter"/, "solver"],
      [{ solver: "mie", ...sphere(40, { file: "data/a.csv" }) }, /Drop that file/, "particles[0].material"],
      [
        { solver: "optimize", base: { solver: "diffract", layers, below: 2, ...spectrum }, ...search },
        /is -1/,
        "base.layers[0].thickness",
      ],
    ]) {
      await typeProblem(page, problem);
      await page.getByRole("tab", { name: "Form" }).click();
      expect(await placeOfFault(page, pattern)).toBe(place);
    }
  });

  test("that only the solve finds stays in sight in both views, until the problem changes", async () => {
    const page = await ready();
    const lattice = { kind: "line-sources", period: 1 };
    await typeProblem(page, { solver: "periodicGreen", lattice, k: 2 * Math.PI });
    await run(page, "failed");
    expect(await placeOfFault(page, /Wood/)).toBe("json");
    await page.getByRole("tab", { name: "Form" }).click();
    expect(await placeOfFault(page, /Wood/)).not.toBe("json");
    await field(page, "k").fill("5");
    await expectState(page, "ready");
    await page.getByRole("alert").waitFor({ state: "detached" });

    // Its remedy names the tolerance, which is not at fault.
    await typeProblem(page, { solver: "scatter", ...sphere(5000, "Ag", { wavelengths: [500] }) });
    await page.getByRole("tab", { name: "Form" }).click();
    await run(page, "failed");
    expect(await placeOfFault(page, /\. .*tolerance/)).toBe("form");
  });

  test.each([
    ["#v1=cut", /damaged or cut short/],
    ["#v2=abc", /newer oseen/],
  ])("the link %s is explained", async (fragment, pattern) => {
    expect(await (await open(fragment)).textContent("#notice:not(:empty)")).toMatch(pattern);
  });
});
