import { request } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { builtInMaterials, mie, readMaterial, scatter } from "oseen";
import { describe, expect, test } from "vitest";
import { PHONE, serve } from "../support/browser.mjs";
import { consumer } from "../support/consumer.mjs";
import { grid, meshOf, write } from "../support/meshes.mjs";
import {
  download,
  drop,
  dropAll,
  expectState,
  field,
  layoutFaults,
  patiently,
  placeOfFault,
  problemOf,
  resultOf,
  run,
  saving,
  showProblem,
  typeProblem,
  usePlayground,
} from "../support/playground.mjs";
import { sphere, worstError } from "../support/spectra.mjs";

const { site, open, ready, visit } = usePlayground();
const spectrum = { wavelengths: { from: 420, to: 800, count: 191 } };
const TABLE = "wavelength,n,k\n0.3,2,0.1\n0.9,2.5,0.2\n";
const TABLE_NM = "wavelength (nm),n,k\n300,2,0.1\n900,2.5,0.2\n";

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

  const coated = { solver: "mie", ...sphere(80, "Si", spectrum), medium: 1.2 };
  coated.particles[0].coatings = [{ thickness: 5, material: "Au" }];
  const COATING = "particles[0].coatings[0].material";
  const OTHER_TABLE = "wavelength (nm),n,k\n300,3,0\n900,3,0\n";

  test.each([COATING, "medium"])("fills the emptied field %s, and no other", async (path) => {
    const page = await ready();
    await showProblem(page, coated);
    await field(page, path).fill("");
    await drop(page, field(page, path), "film.csv", OTHER_TABLE);
    const shown = await Promise.all(["particles[0].material", path].map((one) => field(page, one).inputValue()));
    expect(shown).toEqual(["Si", "film.csv"]);
  });

  test("with the name of another leaves that one's field as it is, also in the URL", async () => {
    const page = await ready();
    await showProblem(page, coated);
    await drop(page, field(page, "particles[0].material"), "data.csv", TABLE_NM);
    expect(await drop(page, field(page, COATING), "data.csv", OTHER_TABLE)).toMatch(
      /another.*"data \(2\)\.csv" is now/,
    );
    await run(page);
    await page.reload();
    await expectState(page, "done");
    const coatings = [{ thickness: 5, material: 3 }];
    const particles = [{ shape: "sphere", radius: 80, material: readMaterial(TABLE_NM), coatings }];
    expect(worstError(await resultOf(page), await mie({ particles, medium: 1.2, ...spectrum }))).toBeLessThan(1e-10);
  });

  test("that comes with its problem takes the place of an earlier one of its name", async () => {
    const page = await ready();
    await drop(page, page.locator("h1"), "data.csv", TABLE_NM);
    const problem = JSON.stringify({ solver: "mie", ...sphere(80, { file: "lab/data.csv" }, spectrum) });
    await dropAll(page, page.locator("h1"), { "data.csv": OTHER_TABLE, "p.json": problem });
    await run(page);
    expect(worstError(await resultOf(page), await mie(sphere(80, 3, spectrum)))).toBeLessThan(1e-10);
  });

  test("of n and one of k make one material, which the URL keeps", async () => {
    const page = await ready();
    const [n, k] = ["300 2\n900 2.5\n", "300 0.1\n900 0.2\n"];
    await dropAll(page, field(page, "particles[0].material"), { "film_k.txt": k, "film_n.txt": n });
    await saving(page, () => page.getByLabel("unit of particles[0].material").selectOption("nm"));
    await run(page);
    await page.reload();
    await expectState(page, "done");
    expect(await field(page, "particles[0].material").inputValue()).toBe("film_n.txt + film_k.txt");
    expect(worstError(await resultOf(page), await mie(sphere(80, readMaterial(TABLE_NM), spectrum)))).toBeLessThan(
      1e-10,
    );
  });

  test("of an ellipsometer comes through the picker, and the menu offers it beside every built-in material", async () => {
    const page = await ready();
    const woollam = "A film\nnm\nNK\n300 2 0.1\n900 2.5 0.2\n";
    expect(await page.getAttribute("#files", "accept")).toBeNull();
    await page.setInputFiles("#files", { name: "film.MAT", mimeType: "", buffer: Buffer.from(woollam) });
    await page.getByText(/"film\.MAT" is now particles/).waitFor();
    await run(page);
    expect(worstError(await resultOf(page), await mie(sphere(80, readMaterial(TABLE_NM), spectrum)))).toBeLessThan(
      1e-10,
    );

    const menu = page.getByLabel("choices of medium");
    const offered = await menu.locator("option").evaluateAll((options) => options.map(({ value }) => value));
    expect(offered).toEqual(expect.arrayContaining(["film.MAT", ...builtInMaterials().map(({ name }) => name)]));
    await menu.selectOption("water");
    await run(page);
    expect((await resultOf(page)).problem.medium).toBe("water");
  });

  test("does not inherit the unit of the file that it replaces in a field", async () => {
    const page = await ready();
    await drop(page, field(page, "particles[0].material"), "a.csv", TABLE_NM);
    await drop(page, field(page, "particles[0].material"), "b.csv", TABLE);
    await page.getByLabel("unit of particles[0].material").selectOption("um");
    const choose = async (name) => {
      await page.getByLabel("choices of particles[0].material").selectOption(name);
      return (await problemOf(page)).particles[0].material;
    };
    expect([await choose("a.csv"), await choose("b.csv")]).toEqual([{ file: "a.csv" }, { file: "b.csv", unit: "um" }]);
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
    const paths = ["/?from=mail", "/wasm/particles_bg.wasm", "/web/../../package.json", "/../cli/main.js", "/%"];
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
