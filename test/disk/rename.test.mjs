import { expect, test } from "vitest";
import { renamePatiently } from "../../dist/disk/rename.js";

/** Renames on a system that fails so many times with a code. Gives the outcome, the tries and the ms waited. */
async function renameOn(platform, code, failures) {
  let [tries, waited] = [0, 0];
  const rename = async () => {
    if (++tries <= failures) throw Object.assign(new Error(code), { code });
  };
  const sleep = async (pause) => {
    waited += pause;
  };
  const outcome = await renamePatiently("a", "b", { platform, rename, sleep }).then(
    () => "done",
    (error) => error.code,
  );
  return [outcome, tries, waited];
}

test.each(["EPERM", "EACCES", "EBUSY"])("on Windows a rename outlasts %s", async (code) => {
  expect(await renameOn("win32", code, 3)).toEqual(["done", 4, 70]);
});

test("it gives up after five seconds", async () => {
  expect(await renameOn("win32", "EPERM", Infinity)).toEqual(["EPERM", 11, 5000]);
});

test("a fault that waiting does not cure is reported at once", async () => {
  expect(await renameOn("win32", "ENOSPC", 1)).toEqual(["ENOSPC", 1, 0]);
  expect(await renameOn("linux", "EPERM", 1)).toEqual(["EPERM", 1, 0]);
});
