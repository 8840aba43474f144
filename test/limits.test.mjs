import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { beforeAll, expect, test } from "vitest";

const memoryLimit = 1e8;
/** What Node, the kernels and the inputs themselves take, with some room. */
const MOST_BYTES = 3e8;
/** WebAssembly never gives memory back, so what one row took counts for all later ones. They take turns among some processes. */
const PROCESSES = 9;

const isWasm = process.env.OSEEN_BACKEND === "wasm";
const page = readFileSync(new URL("../docs/limits.md", import.meta.url), "utf8");
const rows = [...page.matchAll(/^\| (.+?) +\| (.+?) +\| `([A-Z_]+)` +\|$/gm)].map(([, what, text, code]) => {
  const stated = text === "`memoryLimit`" ? null : Number.parseFloat(text.replaceAll(",", ""));
  return { what, code, stated, limit: text.endsWith("MB") ? stated * 1e6 : stated };
});

let outcomes;
beforeAll(() => {
  const script = fileURLToPath(new URL("support/overstep.mjs", import.meta.url));
  const limits = Object.fromEntries(rows.map(({ what, limit }) => [what, limit]));
  const each = Array.from({ length: PROCESSES }, (_, turn) => {
    const input = JSON.stringify({ memoryLimit, limits, processes: PROCESSES, turn });
    return Object.entries(JSON.parse(execFileSync(process.execPath, ["--expose-gc", script], { input })));
  });
  outcomes = Object.fromEntries(each.flat().map((_, row) => each[row % PROCESSES][Math.floor(row / PROCESSES)]));
});

test("the page and the test have the same rows", () => {
  expect(rows.map(({ what }) => what)).toEqual(Object.keys(outcomes));
});

test.each(rows)("$what: refused at the stated limit, before memory is allocated", ({ what, code, stated }) => {
  const { thrown, peak } = outcomes[what];
  expect(thrown.length).toBeGreaterThan(0);
  for (const message of thrown) {
    expect(message).toContain(`[${code}]`);
    if (stated === null) expect(message).toMatch(/0\.10* GB|100\.0 MB|takes at most 431034/);
    // The energy at so many steps is already more than WebAssembly can address.
    else if (what.includes("`duration`") && isWasm) expect(message).toContain("the limit is 3 GB");
    else expect(message.match(/\d+(\.\d+)?(e\+?\d+)?/g).map(Number), message).toContain(stated);
  }
  expect(peak).toBeLessThan(MOST_BYTES);
});
