import { readdirSync, readFileSync } from "node:fs";
import { backend, configure } from "oseen";
import { expect, onTestFinished, test } from "vitest";
import { chooseEngine } from "../../dist/backend/choose.js";
import { blockingCalls, briefCalls, longCalls } from "../support/long-calls.mjs";

/**
 * Starts a call, and aborts it so many ms after its kernel has begun. Gives whether that was still at work, and the
 * seconds until all its threads had stopped. On a busy machine waiting for a core does not count.
 */
async function abortDuring(kernel, start, milliseconds) {
  configure({ threads: 2, memoryLimit: 1e10 });
  const { engine } = await chooseEngine((await backend()).name);
  const [controller, original, running] = [new AbortController(), engine.call, new Set()];
  onTestFinished(() => {
    engine.call = original;
    configure({ threads: undefined, memoryLimit: undefined });
  });
  let begin;
  const begun = new Promise((resolve) => {
    begin = resolve;
  });
  engine.call = (name, ...rest) => {
    const reply = original(name, ...rest);
    const stopped = reply.catch(() => {}).then(() => running.delete(work));
    const work = { name, stopped };
    running.add(work);
    if (name === kernel) begin();
    return reply;
  };
  const ended = start({ signal: controller.signal }).then(
    () => new Error("It ended."),
    (error) => error,
  );
  const early = await Promise.race([begun, ended]);
  if (early) throw new Error(`${kernel} was never called: ${early}`);
  await new Promise((resolve) => setTimeout(resolve, milliseconds));

  const wasRunning = [...running].some(({ name }) => name === kernel);
  const [clock, usage] = [performance.now(), process.cpuUsage()];
  controller.abort();
  await Promise.all([...running].map(({ stopped }) => stopped));
  const { user, system } = process.cpuUsage(usage);
  await ended;
  return { wasRunning, seconds: Math.min((performance.now() - clock) / 1e3, (user + system) / 1e6) };
}

test("every entry of crates/api has a call", () => {
  const folder = new URL("../../crates/api/src/", import.meta.url);
  const source = readdirSync(folder).map((file) => readFileSync(new URL(file, folder), "utf8"));
  const entries = [...source.join().matchAll(/^ +"([\w.]+)" => /gm)].map(([, name]) => name);
  expect(new Set([...longCalls, ...briefCalls, ...blockingCalls].map(([kernel]) => kernel))).toEqual(new Set(entries));
});

test.each(longCalls)("%s %s stops within a second of an abort", async (kernel, _, start) => {
  const { wasRunning, seconds } = await abortDuring(kernel, start, 150);
  expect(wasRunning).toBe(true);
  expect(seconds).toBeLessThan(1);
});

test.each(briefCalls)("%s %s has stopped within a second of an abort", async (kernel, _, start) => {
  expect((await abortDuring(kernel, start, 5)).seconds).toBeLessThan(1);
});

test.each(blockingCalls)("%s %s ends within a second", async (_kernel, _, start) => {
  const [signal, usage] = [AbortSignal.abort(), process.cpuUsage()];
  await expect(start({ signal })).rejects.toBe(signal.reason);
  expect(process.cpuUsage(usage).user / 1e6).toBeLessThan(1);
});

// By then each is past its set-up: in its factorisation, its sweep or its steps.
test.each(longCalls)("%s %s stops as quickly later on", { tags: "slow" }, async (kernel, _, start) => {
  expect((await abortDuring(kernel, start, 2500)).seconds).toBeLessThan(1);
});
