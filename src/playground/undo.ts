/** The buttons and keys of Undo and Redo. */
import type { Draft } from "./draft.js";
import { type Step, UndoHistory } from "./history.js";
import { byId } from "./page.js";

/** In ms. The JSON is all one control, so there a pause in typing ends a step. */
const PAUSE_IN_JSON = 1000;

/** How the draft was changed, if by a control of the form or in the JSON. */
export interface Edit {
  control?: Element | null;
  isTyped?: boolean;
}

/** Gives the function to call after each change of the draft. */
export function offerUndo(draft: Draft, restore: (draft: Draft) => void): (edit?: Edit) => void {
  const history = new UndoHistory();
  const [undo, redo] = [byId("undo"), byId("redo")];
  let timer: ReturnType<typeof setTimeout> | undefined;

  function markButtons(): void {
    // A button that is truly disabled would drop the focus.
    undo.ariaDisabled = String(!history.canUndo);
    redo.ariaDisabled = String(!history.canRedo);
  }

  function goTo(step: Step | undefined): void {
    if (!step) return;
    restore(step.draft);
    markButtons();
    if (step.control) document.getElementById(step.control)?.scrollIntoView({ block: "nearest" });
  }

  undo.onclick = () => goTo(history.undo());
  redo.onclick = () => goTo(history.redo());
  addEventListener("focusout", () => history.endTyping());
  addEventListener("keydown", (event) => {
    const { key, code, ctrlKey, metaKey, shiftKey, altKey, target } = event;
    if (key === "Enter" && target instanceof HTMLInputElement) history.endTyping();
    // A name that is not added yet is no part of the problem, so the browser undoes its typing.
    const isNewName = target instanceof HTMLInputElement && target.id.startsWith("add:") && target.value !== "";
    if (!(ctrlKey || metaKey) || altKey || isNewName) return;
    // On a keyboard without Latin letters the place of the key counts.
    const letter = (/^[a-z]$/i.test(key) ? key : code.replace("Key", "")).toLowerCase();
    if (letter !== "z" && !(letter === "y" && ctrlKey)) return;
    event.preventDefault();
    goTo(letter === "z" && !shiftKey ? history.undo() : history.redo());
  });

  return ({ control, isTyped } = {}) => {
    history.record(draft, control?.id, isTyped);
    markButtons();
    clearTimeout(timer);
    if (control instanceof HTMLTextAreaElement) timer = setTimeout(() => history.endTyping(), PAUSE_IN_JSON);
  };
}
