/** The bar: running, cancelling, progress and status. */
import type { ProblemFile } from "../jobs/problem-file.js";
import { verdictOf } from "../jobs/report/parts.js";
import type { Solution } from "../jobs/solver.js";
import type { Progress } from "../results.js";
import { checkProblem, type Draft, isSameDraft, readDraft } from "./draft.js";
import { exampleName } from "./examples.js";
import { clearFault, type Fault, faultOf, showFault } from "./faults.js";
import { revealResult } from "./jump.js";
import { byId } from "./page.js";
import { markResult, showResult } from "./result.js";
import { solveInStages } from "./solve.js";

const PREVIEW = "This is a coarse preview.";
const MEMORY = " This page cannot change that setting, but oseen run --memory-limit can.";
const CHANGED = "The problem has changed since this result. Run it again.";

export class Runner {
  readonly #draft: Draft;
  readonly #bar = byId<HTMLProgressElement>("progress");
  #running: AbortController | undefined;
  /** What the result on the page answers. */
  #answered: (Draft & { isPreview: boolean }) | undefined;
  #failure: (Draft & Fault) | undefined;

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  #say(status: string, state: "ready" | "running" | "done" | "cancelled" | "failed"): void {
    byId("status").textContent = status;
    byId("bar").dataset.state = state;
    const [cancel, isRunning] = [byId<HTMLButtonElement>("cancel"), state === "running"];
    // A button that is disabled would drop the focus.
    if (!isRunning && document.activeElement === cancel) byId("run").focus();
    [cancel.disabled, this.#bar.hidden] = [!isRunning, !isRunning];
    byId("result").ariaBusy = String(isRunning);
    this.compare();
  }

  /** Why the draft as it stands could not be solved, if it was tried. */
  get failure(): Fault | undefined {
    return this.#failure && isSameDraft(this.#failure, this.#draft) ? this.#failure : undefined;
  }

  /** Marks a result or a failure that is not that of the draft as it stands. */
  compare(): void {
    const { state } = byId("bar").dataset;
    const isStale = this.#answered !== undefined && !isSameDraft(this.#answered, this.#draft);
    if ((state === "failed" && !this.failure) || (state === "done" && isStale)) this.#say("Ready to run.", "ready");
    if (isStale) markResult(CHANGED, true);
    else markResult(this.#answered?.isPreview ? PREVIEW : "", false);
  }

  cancel(): void {
    if (!this.#running) return;
    this.#running.abort();
    this.#running = undefined;
    this.#say("Cancelled.", "cancelled");
  }

  /** Solves the draft as it is now, in place of any run under way. `isAsked` lets a fault take the focus. */
  async run(isAsked: boolean): Promise<void> {
    this.#running?.abort();
    this.#running = new AbortController();
    const [{ signal }, draft] = [this.#running, { text: this.#draft.text, files: new Map(this.#draft.files) }];
    const show = async (file: ProblemFile, solution: Solution, isPreview: boolean): Promise<void> => {
      this.#answered = { ...draft, isPreview };
      const drawing = showResult(file, solution, exampleName(draft.text) ?? file.solver, isPreview);
      this.compare();
      await drawing;
    };
    const onProgress = ({ done, total, stage }: Progress, isPreview: boolean): void => {
      const status = isPreview ? "Solving a preview…" : `Solving${stage === "solving" ? "" : `: ${stage}`}…`;
      if (byId("status").textContent !== status) this.#say(status, "running");
      this.#bar.value = done / Math.max(1, total);
    };
    if (this.failure) clearFault();
    this.#failure = undefined;
    this.#bar.removeAttribute("value");
    this.#say("Starting…", "running");
    try {
      const file = await readDraft(draft);
      await checkProblem(file);
      signal.throwIfAborted();
      if (isAsked) revealResult();
      const onPreview = (preview: Solution): void => void show(file, preview, true);
      const solution = await solveInStages(file, { signal, onProgress, onPreview });
      signal.throwIfAborted();
      await show(file, solution, false);
      signal.throwIfAborted();
      this.#say(verdictOf(solution), "done");
    } catch (error) {
      if (signal.aborted) return;
      const { message, path } = faultOf(error);
      this.#failure = { ...draft, path, message: message.includes("memoryLimit") ? message + MEMORY : message };
      this.#say("Not solved: see the red message.", "failed");
      const field = this.failure ? showFault(this.failure) : undefined;
      if (isAsked) field?.focus();
    }
    this.#running = undefined;
  }
}
