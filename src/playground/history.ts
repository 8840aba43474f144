/** The drafts that Undo and Redo go through. */
import { copyOf, type Draft, isSameDraft } from "./draft.js";

const MOST_STEPS = 200;

export interface Step {
  draft: Draft;
  /** The id of the control in which the user made it. */
  control: string | undefined;
}

export class UndoHistory {
  #steps: Step[] = [];
  #now = -1;
  #isTyping = false;

  get canUndo(): boolean {
    return this.#now > 0;
  }

  get canRedo(): boolean {
    return this.#now < this.#steps.length - 1;
  }

  /** Notes the draft as it is after a change. Keystrokes in one control make one step, until `endTyping`. */
  record(draft: Draft, control?: string, isTyped = false): void {
    const [step, latest] = [{ draft: copyOf(draft), control }, this.#steps[this.#now]];
    if (latest && isSameDraft(latest.draft, step.draft)) return;
    const isContinued = isTyped && this.#isTyping && latest?.control === control;
    const before = this.#steps.slice(0, isContinued ? this.#now : this.#now + 1);
    // Typing that is taken back by hand leaves nothing to undo.
    const isVoid = isContinued && isSameDraft((before.at(-1) as Step).draft, step.draft);
    this.#steps = (isVoid ? before : [...before, step]).slice(-MOST_STEPS - 1);
    this.#now = this.#steps.length - 1;
    this.#isTyping = isTyped && !isVoid && this.#now > 0;
  }

  endTyping(): void {
    this.#isTyping = false;
  }

  /** The draft before the latest change, with the control of that change. */
  undo(): Step | undefined {
    if (!this.canUndo) return undefined;
    this.endTyping();
    const { control } = this.#steps[this.#now--] as Step;
    return { draft: (this.#steps[this.#now] as Step).draft, control };
  }

  redo(): Step | undefined {
    return this.canRedo ? this.#steps[++this.#now] : undefined;
  }
}
