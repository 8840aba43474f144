import { request } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { mie, readMaterial, scatter } from "oseen";
import { describe, expect, test } from "vitest";
import { grid, meshOf, write } from "../mesh/writer.mjs";
import { PHONE, serve } from "../support/browser.mjs";
import { consumer } from "../support/consumer.mjs";
import {
  download,
  drop,
  expectState,
  field,
  layoutFaults,
  problemOf,
  resultOf,
  run,
  saving,
  typeProblem,
  usePlayground,
} from "../support/playground.mjs";
import { sphere, worstError } from "../support/spectra.mjs";

const { site, open, visit } = usePlayground();
const spectrum = { wavelengths: { from: 420, to: 800, count: 191 } };
const TABLE = "wavelength,n,k\n0.3,2,0.1\n0.9,2.5,0.2\n";
const TABLE_NM = "wavelength (nm),n,k\n300,2,0.1\n900,2.5,0.2\n";
const patiently = { timeout: 60_000 };

async function ready(options) {
  const page = await open("#mie-silicon", options);
  await expectState(page, "done");
  return page;
}

/** Waits for a fault that matches, and gives the path of the part of the form in which it stands. */
async function placeOfFault(page, pattern) {
  const place = (wanted) => {
    const { textContent = "", parentElement: part } = document.querySelector("[role=alert]") ?? {};
    return (wanted.test?.(textContent) ?? textContent.includes(wanted)) && (part.dataset.path ?? part.id);
  };
  return (await page.waitForFunction(place, pattern)).jsonValue();
}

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

  test("a change of shape keeps what the shapes share, and Back returns from an example or a solver", async () => {
    const page = await ready();
    await saving(page, () => field(page, "particles[0].shape").selectOption("cylinder"));
    const edited = await problemOf(page);
    expect(edited.particles).toEqual([{ shape: "cylinder", radius: 80, material: "Si" }]);
    expect(await placeOfFault(page, /is missing/)).toBe("particles[0].height");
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
          () => JSON.stringify(JSON.parse(document.getElementById("text").value)),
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
      ["particles[0].radius", "4,5", /decimal point/],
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
    await typeProblem(page, { solver: "scatter", ...sphere(4e4, "Ag", { wavelengths: [500] }) });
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

test("a link of version 1 opens", async () => {
  const page = await open(
    "#v1=RYyxDcIwEEX7TIF-BehkHUQp8CooxSkcxMIOkR1CEWUIsgObsATbINPQPek9veUTJqSbHzXCIjgFoZc4uMZrgj1OSK30CovUtxqzjnJy9wRbMiHIoNGJh51wdj53Ypo0Yp5rwkNG9dpdhjavKuZ6fi6vX_De_uVq3YUNdXQtSmbaE5tdcchkKmKzL74",
  );
  await expectState(page, "done");
  expect(
    worstError(await resultOf(page), await mie(sphere(30, readMaterial(TABLE_NM), { wavelengths: [500] }))),
  ).toBeLessThan(1e-10);
});

describe("a dropped file", () => {
  test("gives a material to the field that it falls on, with its unit, and travels in the URL", async () => {
    const page = await ready();
    const material = field(page, "particles[0].material");
    expect(await drop(page, material, "film.csv", TABLE)).toMatch(/is now particles\[0\]\.material/);
    expect(await placeOfFault(page, /film\.csv.*unit/)).toBe("particles[0].material");
    await saving(page, () => page.getByLabel("unit of particles[0].material").selectOption("um"));
    const other = await visit(await page.evaluate(() => location.href));
    await expectState(other, "done");
    const wanted = await mie(sphere(80, readMaterial(TABLE, { unit: "um" }), spectrum));
    expect(worstError(await resultOf(other), wanted)).toBeLessThan(1e-10);
  });

  test("becomes the mesh, with its regions in the form", async () => {
    const page = await ready();
    const shape = {
      kind: "quadrangle",
      count: 4,
      map: (point) => point.map((x) => 30 * x),
      groups: ([x]) => [x < 0 ? 1 : 2],
      names: { 1: "left half", 2: "air" },
    };
    expect(await drop(page, page.locator("h1"), "bar.msh", write(grid(shape), { binary: true }))).toMatch(
      /is now the mesh/,
    );
    await field(page, "wavelengths.count").fill("2");
    await field(page, 'regions["left half"]').fill("2");
    await run(page);
    const wanted = await scatter({
      mesh: await meshOf(shape),
      regions: { "left half": 2, air: 1 },
      wavelengths: [420, 800],
    });
    expect(worstError(await resultOf(page), wanted)).toBeLessThan(1e-6);
    expect(await page.textContent("#geometry")).toContain("n = 2");
  });

  test("may be a problem or its result, and one that is damaged changes nothing", async () => {
    const page = await ready();
    const [before, saved] = [await problemOf(page), await download(page, "result.json")];
    expect(await drop(page, page.locator("h1"), "a.msh", "$MeshFormat\n4.1 0")).toMatch(/"a\.msh": .*cut off/);
    expect(await drop(page, page.locator("h1"), "a.json", "[1]")).toMatch(/no problem file/);
    expect(await problemOf(page)).toEqual(before);
    await page.setInputFiles("#files", {
      name: "p.yaml",
      mimeType: "text/plain",
      buffer: Buffer.from("solver: diffract\nlayers: []\nwavelengths: [500]"),
    });
    await expect.poll(() => problemOf(page), patiently).toEqual({ solver: "diffract", layers: [], wavelengths: [500] });
    await drop(page, page.locator("h1"), "result.json", saved);
    expect(await problemOf(page)).toMatchObject(before);
  });
});

describe.each(["<script>", '"><img src=x onerror=alert(1)><script>alert(2)<&amp;script>'])(
  "a material named %s",
  (name) => {
    const description = `</title></style></pre>${name}`;
    async function expectText(page, scripts) {
      expect(await page.locator("script, img").count()).toBe(scripts);
      expect(await page.innerText("body")).toContain(description);
      expect(await page.locator("figure svg text").allTextContents()).toContainEqual(
        expect.stringContaining(name.slice(0, 30)),
      );
    }

    test("stays text in the page, and in the report that it gives", async () => {
      const page = await ready();
      await field(page, "particles[0].material").fill(name);
      expect(await placeOfFault(page, JSON.stringify(name).slice(0, 40))).toBe("particles[0].material");
      await typeProblem(page, { ...(await problemOf(page)), description });
      await drop(page, page.locator("h1"), name, TABLE_NM);
      await run(page);
      await expectText(page, 1);
      const user = consumer();
      user.write("report.html", await download(page, "report.html"));
      await expectText(await visit(pathToFileURL(join(user.folder, "report.html")).href), 0);
    });

    test("stays text in the command's report, which stands alone and fits both screens", async () => {
      const user = consumer();
      user.write(name, TABLE_NM);
      user.write(
        `${name}.json`,
        JSON.stringify({ solver: "mie", description, ...sphere(80, { file: name }, spectrum) }),
      );
      user.run('npx --no oseen run "./$NAME.json" --out out', { NAME: name });
      const requests = [];
      const prepare = (page) => page.on("request", (one) => requests.push(one.url()));
      const page = await visit(pathToFileURL(join(user.folder, "out/report.html")).href, { prepare });
      await expectText(page, 0);
      expect([await page.title(), requests.length]).toEqual([name, 1]);
      expect(await page.locator("figcaption").allTextContents()).toEqual([
        "The spectrum",
        "The error estimate",
        "The geometry",
      ]);
      expect(await layoutFaults(page)).toEqual([]);
      await page.setViewportSize(PHONE);
      expect(await layoutFaults(page)).toEqual([]);
    });
  },
);

describe("oseen playground", () => {
  const statusOf = (path, method = "GET") =>
    new Promise((resolve) => request(site.url, { path, method }, (reply) => resolve(reply.resume().statusCode)).end());

  test("serves its own files on loopback, and nothing else", async () => {
    expect(site.url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
    const paths = ["/?from=mail", "/wasm/oseen_bg.wasm", "/web/../../package.json", "/../cli/main.js", "/%"];
    expect(await Promise.all([...paths.map((path) => statusOf(path)), statusOf("/", "POST")])).toEqual([
      200, 200, 404, 404, 404, 405,
    ]);
  });

  test("explains a port that is in use", () => {
    const outcome = consumer().attempt(`npx --no oseen playground --port ${new URL(site.url).port}`);
    expect(outcome).toMatchObject({ status: 2, stderr: expect.stringMatching(/in use\. Choose another/) });
  });

  test("--out gives static files that work in a folder of any server", async () => {
    const user = consumer();
    user.run("npx --no oseen playground --out site/play");
    await expectState(await visit(`${await serve(user.folder)}site/play/#periodic-green`), "done");
  });
});
