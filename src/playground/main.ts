/** The playground's entry: it ties the editor, the URL, the files and the runs together. */

import { z } from "zod";
import { messageOf } from "../errors.js";
import { geometryFigure } from "../jobs/geometry.js";
import type { BaseSolverName } from "../jobs/registry.js";
import { SHARED_STYLE } from "../jobs/report/style.js";
import type { Mesh } from "../mesh/schema.js";
import { listed } from "../wording.js";
import { baseOf, checkProblem, readDraft } from "./draft.js";
import { onFiles } from "./drop.js";
import { Editor } from "./editor.js";
import { exampleText, FIRST_EXAMPLE, markExample, offerExamples } from "./examples.js";
import { clearFault, faultOf, showFault } from "./faults.js";
import { Gallery } from "./figures.js";
import { takeFile } from "./intake.js";
import { offerJump } from "./jump.js";
import { fromLink, toLink } from "./link.js";
import { byId, make } from "./page.js";
import { keepForReload, textBeforeReload } from "./reload.js";
import { clearResult } from "./result.js";
import { Runner } from "./runner.js";

/** In ms: how long typing must pause before the problem is checked. */
const TYPING_PAUSE = 250;

// The page's content security policy forbids the code that zod would generate.
z.config({ jitless: true });
document.head.prepend(make("style", {}, SHARED_STYLE));

const editor = new Editor({ edited, replacing, switched: () => void review() });
const { draft } = editor;
const [runner, geometry] = [new Runner(draft), new Gallery(byId("geometry"))];
let [reviews, saving, isReplaced] = [0, Promise.resolve(), false];
let timer: ReturnType<typeof setTimeout> | undefined;

const notify = (...texts: string[]): void => void byId("notice").replaceChildren(texts.join(" "));

/** Checks the draft, and shows its fault or its geometry. */
async function review(): Promise<void> {
  const turn = ++reviews;
  try {
    const file = await readDraft(draft);
    const base = baseOf(file);
    if (turn === reviews) editor.setMeshDimension((base.problem.mesh as Mesh | undefined)?.dimension);
    for (const part of new Set([file, base])) await checkProblem(part);
    if (turn !== reviews) return;
    if (runner.failure) showFault(runner.failure);
    else clearFault();
    byId("geometry").classList.remove("outdated");
    await geometry.show([geometryFigure(base.solver as BaseSolverName, base.problem)], "");
  } catch (error) {
    if (turn !== reviews) return;
    showFault(faultOf(error));
    byId("geometry").classList.add("outdated");
  }
}

/** Puts the draft into the URL. A new entry in the history lets Back return to the problem that it replaces. */
function save(isNewEntry: boolean): void {
  const now = { ...draft };
  saving = saving.then(async () => {
    const { fragment, leftOut } = await toLink(now);
    history[isNewEntry && fragment !== location.hash ? "pushState" : "replaceState"](null, "", fragment);
    const remark = `${listed(leftOut, "and")} would make the URL too long, and may be missing after a reload.`;
    if (leftOut.length > 0 && !byId("notice").textContent.includes(remark)) notify(byId("notice").textContent, remark);
  });
}

/** Saves and checks what was typed, if that is still due. */
function settle(): void {
  if (timer === undefined) return;
  clearTimeout(timer);
  timer = undefined;
  save(isReplaced);
  isReplaced = false;
  void review();
}

function replacing(): void {
  settle();
  isReplaced = true;
}

function edited(): void {
  markExample(draft.text);
  runner.compare();
  clearTimeout(timer);
  timer = setTimeout(settle, TYPING_PAUSE);
}

function load(text: string): void {
  editor.load(text);
  markExample(text);
  runner.compare();
  void review();
}

function start(text: string): void {
  clearResult();
  load(text);
  void runner.run(false);
}

/** The text that the URL holds. Its files join the draft. */
async function linkedText(): Promise<string> {
  const named = exampleText(location.hash.slice(1) || FIRST_EXAMPLE);
  if (named) return named;
  try {
    const { text, files } = await fromLink(location.hash);
    for (const [name, bytes] of files) draft.files.set(name, bytes);
    return text;
  } catch (error) {
    notify(messageOf(error), "An example stands in for it.");
    return exampleText(FIRST_EXAMPLE) as string;
  }
}

async function followLink(): Promise<void> {
  clearTimeout(timer);
  [timer, isReplaced] = [undefined, false];
  notify();
  const [linked, typed] = [await linkedText(), textBeforeReload()];
  start(typed ?? linked);
  if (draft.text !== linked) save(false);
}

offerExamples((text) => {
  settle();
  notify();
  start(text);
  save(true);
});

onFiles(async (files, target) => {
  settle();
  const notices: string[] = [];
  // A problem comes first, since it may name the others.
  const rank = ({ name }: File): number =>
    [/\.json$/i, /\.ya?ml$/i, /\.msh$/i, /$/].findIndex((kind) => kind.test(name));
  for (const file of files.sort((a, b) => rank(a) - rank(b))) {
    try {
      const { text, notice } = await takeFile(draft, file, target);
      notices.push(notice);
      load(text);
    } catch (error) {
      notices.push(messageOf(error));
    }
  }
  notify(...notices);
  byId("notice").scrollIntoView({ block: "nearest" });
  save(true);
});

function run(): void {
  settle();
  void runner.run(true);
}
byId("run").onclick = run;
byId("cancel").onclick = () => runner.cancel();
addEventListener("keydown", ({ key, ctrlKey, metaKey, target }) => {
  if (key === "Escape") runner.cancel();
  const isInField = target instanceof HTMLInputElement && target.id.startsWith("value:");
  if (key === "Enter" && (ctrlKey || metaKey || isInField)) run();
});
offerJump();
keepForReload(() => draft.text);
addEventListener("hashchange", followLink);
await followLink();
