import { existsSync, readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import * as oseen from "oseen";
import * as plot from "oseen/plot";
import { expect, test } from "vitest";
import { apiPages } from "../scripts/api/pages.mjs";

const docs = new URL("../docs/", import.meta.url);
const pages = await apiPages();

/** The anchors that GitHub gives to a page's headings. */
function anchorsOf(text) {
  const slugs = [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) => title.toLowerCase().replace(/[^\w -]/g, ""));
  const repeats = (slug, i) => slugs.slice(0, i).filter((other) => other === slug).length;
  return slugs.map((slug, i) => (repeats(slug, i) > 0 ? `${slug}-${repeats(slug, i)}` : slug));
}

test("the API reference is what the source gives", () => {
  const paths = ["api.md", ...readdirSync(new URL("api/", docs)).map((name) => `api/${name}`)];
  const written = Object.fromEntries(paths.map((path) => [path, readFileSync(new URL(path, docs), "utf8")]));
  expect(written, "The API reference is out of date. Refresh it with: npm run docs").toEqual(pages);
});

test("it explains every value that the entries export", () => {
  const all = Object.values(pages).join("\n");
  const isExplained = (name) => new RegExp(`^### \`${name}\`\\n\\n(\`\`\`ts[^\`]*\`\`\`\\n\\n)?[A-Z]`, "m").test(all);
  expect(Object.keys({ ...oseen, ...plot }).filter((name) => !isExplained(name))).toEqual([]);
});

test("it gives the keys of a problem with their limits and defaults", () => {
  expect(pages["api/layers.md"]).toContain(
    "| `light.theta` | `number`, -89.999 to 89.999 | `0` | Degrees from the normal |",
  );
  expect(pages["api/scattering.md"]).toMatch(/\| `length` \| .* \| required \| For `"rod"`/);
});

test.each(Object.keys(pages))("the links of %s lead somewhere", (path) => {
  const leads = ([, file, anchor]) => {
    const target = file ? posix.join(posix.dirname(path), file) : path;
    return anchor ? anchorsOf(pages[target] ?? "").includes(anchor) : existsSync(new URL(target, docs));
  };
  const links = [...pages[path].matchAll(/\]\(([\w./-]+\.md)?(?:#([\w-]+))?\)/g)];
  expect(links.length).toBeGreaterThan(0);
  expect(links.filter((link) => !leads(link)).map(([link]) => link)).toEqual([]);
});
