/** The playground's entry: it ties the editor, the URL, the files and the runs together. */

import { z } from "zod";
import { messageOf } from "../errors.js";
import { SHARED_STYLE } from "../jobs/report/style.js";
import { problemJson } from "../output/files.js";
import { listed } from "../wording.js";
import { copyOf, dataOf } from "./draft.js";
import { onFiles } from "./drop.js";
import { Editor } from "./editor.js";
import { exampleText, FIRST_EXAMPLE, markExample, offerExamples, truthful } from "./examples.js";
import { readFiles, withContents } from "./files/intake.js";
import { offerJump } from "./jump.js";
import { fromLink, toLink } from "./link.js";
import { byId, make } from "./page.js";
import { keepForReload, textBeforeReload } from "./reload.js";
import { Reviewer } from "./review.js";
import { Runner } from "./runner.js";
import { type Edit, offerUndo } from "./undo.js";

/** In ms: how long typing must pause before the problem is checked. */
const TYPING_PAUSE = 250;

// The page's content security policy forbids the code that zod would generate.
z.config({ jitless: true });
document.head.prepend(make("style", {}, SHARED_STYLE));

const editor = new Editor({ edited, replacing, switched: () => void reviewer.review() });
const { draft } = editor;
const runner = new Runner(draft);
const reviewer = new Reviewer(editor, runner);
const recordStep = offerUndo(draft, (former) => {
  draft.files = new Map(former.files);
  notify();
  load(former.text);
  save(false);
});
let [saving, isReplaced] = [Promise.resolve(), false];
let timer: ReturnType<typeof setTimeout> | undefined;

const notify = (...texts: string[]): void => void byId("notice").replaceChildren(texts.join(" "));

/** Puts the draft into the URL. A new entry in the history lets Back return to the problem that it replaces. */
function save(isNewEntry: boolean): void {
  const now = copyOf(draft);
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
  void reviewer.review();
}

function replacing(dropped: string[]): void {
  settle();
  isReplaced = true;
  notify(dropped.length > 0 ? `This change has dropped ${listed(dropped, "and")}. Undo takes it back.` : "");
}

function edited(edit: Edit): void {
  recordStep(edit);
  markExample(draft.text);
  reviewer.invalidate();
  clearTimeout(timer);
  timer = setTimeout(settle, TYPING_PAUSE);
}

function load(text: string): void {
  editor.load(text);
  markExample(text);
  reviewer.invalidate();
  void reviewer.review();
}

async function run(isAsked: boolean): Promise<void> {
  const running = runner.run(isAsked);
  // This ends a trial, which the run has made needless.
  void reviewer.review();
  await running;
  // The trial of an edit that was made meanwhile may have found no free worker.
  if (!runner.hasTried) void reviewer.review();
}

function start(text: string): void {
  runner.clearResult();
  editor.load(text);
  markExample(text);
  reviewer.invalidate();
  recordStep();
  void run(false);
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
  const contents = await readFiles(files);
  settle();
  const { text, files: held, notices } = withContents(draft, contents, target);
  const data = text === draft.text ? undefined : dataOf(text);
  draft.files = held;
  load(data && truthful(data) !== data ? problemJson(truthful(data)) : text);
  recordStep();
  notify(...notices);
  byId("notice").scrollIntoView({ block: "nearest" });
  save(true);
});

function runAsked(): void {
  settle();
  void run(true);
}
byId("run").onclick = runAsked;
byId("cancel").onclick = () => runner.cancel();
addEventListener("keydown", ({ key, ctrlKey, metaKey, target }) => {
  if (key === "Escape") runner.cancel();
  const isInField = target instanceof HTMLInputElement && target.id.startsWith("value:");
  if (key === "Enter" && (ctrlKey || metaKey || isInField)) runAsked();
});
offerJump();
keepForReload(() => draft.text);
addEventListener("hashchange", followLink);
await followLink();
