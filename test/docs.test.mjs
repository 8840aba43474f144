import { spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, describe, expect, test } from "vitest";

const root = fileURLToPath(new URL("..", import.meta.url));
const { scripts } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const pages = ["README.md", ...readdirSync(join(root, "docs")).map((name) => `docs/${name}`)].filter((name) =>
  name.endsWith(".md"),
);

describe.each(pages)("%s", (page) => {
  const text = readFileSync(join(root, page), "utf8");
  const snippets = [...text.matchAll(/^```(\w*)\n([\s\S]*?)^```$/gm)].map(([, language, code]) => ({ language, code }));
  const folder = mkdtempSync(join(tmpdir(), "oseen-docs-"));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules", "oseen"), "junction");
  afterAll(() => rmSync(folder, { recursive: true }));

  function run(line) {
    const command = line.replace(/^npx oseen\b/, 'node "node_modules/oseen/dist/cli/main.js"');
    const { status, stderr } = spawnSync(command, { cwd: folder, shell: true, encoding: "utf8" });
    expect(status, `${line}\n${stderr}`).toBe(0);
  }

  function runFile(name, code, command) {
    writeFileSync(join(folder, name), code);
    run(`${command} ${name}`);
  }

  function runShell(code) {
    for (const line of code.trim().split("\n")) {
      const script = line.match(/^npm (?:run )?([\w:]+)/)?.[1];
      // The project's own scripts cannot be run from within one of them.
      if (script) expect(scripts).toHaveProperty([script]);
      else run(line);
    }
  }

  const runners = {
    js: (code) => runFile("snippet.mjs", code, "node"),
    json: (code) => runFile("snippet.json", code, "npx oseen run"),
    // A first line such as "# radii.yaml" names a file that later snippets use.
    yaml(code) {
      const name = /^# (\S+\.yaml)\n/.exec(code)?.[1];
      if (name) writeFileSync(join(folder, name), code);
      else runFile("snippet.yaml", code, "npx oseen run");
    },
    sh: runShell,
  };

  // test/system/browser.test.mjs opens the pages of docs/browser.md in Chromium.
  const elsewhere = page === "docs/browser.md" ? ["text", "html"] : ["text"];
  test.each(snippets.filter(({ language }) => !elsewhere.includes(language)))(
    "snippet %# in $language runs",
    { tags: "slow" },
    ({ language, code }) => {
      expect(runners).toHaveProperty([language]);
      runners[language](code);
    },
  );

  test("its links lead somewhere", () => {
    const targets = [...text.matchAll(/\]\((?!https?:|#)([^)#\s]+)/g)].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
  });
});
