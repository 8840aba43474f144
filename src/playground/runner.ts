/** Running and cancelling, and whether the result and the status still answer the draft. */
import type { ProblemFile } from "../jobs/problem-file.js";
import { verdictOf } from "../jobs/report/parts.js";
import type { Progress } from "../results.js";
import type { Solution } from "../solvers/solver.js";
import { checkProblem, copyOf, type Draft, dataOf, isSameDraft, readDraft } from "./draft.js";
import { descriptionOf, exampleName } from "./examples.js";
import { clearFault, type Fault, faultOf, revealFault, showFault, shownFault } from "./faults.js";
import { revealResult } from "./jump.js";
import { byId } from "./page.js";
import { clearResult, markResult, showResult } from "./result.js";
import { solveInStages } from "./solve.js";
import { type Status, showStatus } from "./status.js";

const PREVIEW = "This is a coarse preview.";
const CHANGED = "The problem has changed since this result. Run it again.";

/** What the checks have found of the draft as it stands. */
export type Finding = "pending" | "sound" | "faulty";

export class Runner {
  readonly #draft: Draft;
  readonly #bar = byId<HTMLProgressElement>("progress");
  #running: { controller: AbortController; status: string } | undefined;
  #finding: Finding = "pending";
  /** What was last run. */
  #tried: Draft | undefined;
  /** How the last run ended, and for which draft that is worth saying. */
  #ending: (Draft & Status & { fault?: Fault }) | undefined;
  /** What the result on the page answers. */
  #answered: (Draft & { isPreview: boolean }) | undefined;

  constructor(draft: Draft) {
    this.#draft = draft;
  }

  #ifCurrent<Known extends Draft>(known: Known | undefined): Known | undefined {
    return known && isSameDraft(known, this.#draft) ? known : undefined;
  }

  /** Why the draft as it stands could not be solved, if it was tried. */
  get failure(): Fault | undefined {
    return this.#ifCurrent(this.#ending)?.fault;
  }

  /** Whether the last run was of the draft as it stands. */
  get hasTried(): boolean {
    return this.#ifCurrent(this.#tried) !== undefined;
  }

  setFinding(finding: Finding): void {
    this.#finding = finding;
    this.#refresh();
  }

  #status(): Status {
    const ending = this.#ifCurrent(this.#ending);
    if (this.#running) return { state: "running", message: this.#running.status };
    if (ending?.fault) return ending;
    if (this.#finding === "faulty") return { state: "faulty", message: `Cannot run: ${shownFault()}` };
    if (ending) return ending;
    return this.#finding === "sound"
      ? { state: "ready", message: "Ready to run." }
      : { state: "checking", message: "Checking…" };
  }

  #refresh(): void {
    showStatus(this.#status(), this.#finding === "faulty" || this.failure !== undefined);
    if (this.#answered && !this.#ifCurrent(this.#answered)) markResult(CHANGED, true);
    else markResult(this.#answered?.isPreview ? PREVIEW : "", false);
  }

  #end(draft: Draft, ending: Status & { fault?: Fault }): void {
    this.#running = undefined;
    this.#ending = { ...draft, ...ending };
    this.#refresh();
  }

  cancel(): void {
    if (!this.#running) return;
    this.#running.controller.abort();
    this.#end(copyOf(this.#draft), { state: "cancelled", message: "Cancelled." });
  }

  clearResult(): void {
    this.#answered = undefined;
    clearResult();
  }

  /** Solves the draft as it is now, in place of any run under way. `isAsked` lets a fault take the focus. */
  async run(isAsked: boolean): Promise<void> {
    this.#running?.controller.abort();
    const running = { controller: new AbortController(), status: "Starting…" };
    const [{ signal }, draft] = [running.controller, copyOf(this.#draft)];
    const show = async (file: ProblemFile, solution: Solution, isPreview: boolean): Promise<void> => {
      this.#answered = { ...draft, isPreview };
      const drawing = showResult(file, solution, exampleName(draft.text) ?? file.solver, isPreview);
      this.#refresh();
      await drawing;
    };
    const onProgress = ({ done, total, stage }: Progress, isPreview: boolean): void => {
      const former = running.status;
      running.status = isPreview ? "Solving a preview…" : `Solving${stage === "solving" ? "" : `: ${stage}`}…`;
      if (running.status !== former) this.#refresh();
      this.#bar.value = done / Math.max(1, total);
    };
    if (this.failure) clearFault();
    [this.#running, this.#tried, this.#ending] = [running, draft, undefined];
    this.#bar.removeAttribute("value");
    this.#refresh();
    try {
      const file = { ...(await readDraft(draft)), description: descriptionOf(dataOf(draft.text)) };
      await checkProblem(file);
      signal.throwIfAborted();
      if (isAsked) revealResult();
      const onPreview = (preview: Solution): void => void show(file, preview, true);
      const solution = await solveInStages(file, { signal, onProgress, onPreview });
      signal.throwIfAborted();
      await show(file, solution, false);
      signal.throwIfAborted();
      this.#end(draft, { state: "done", message: verdictOf(solution) });
    } catch (error) {
      if (signal.aborted) return;
      const [fault, isCurrent] = [faultOf(error), isSameDraft(draft, this.#draft)];
      if (isCurrent) showFault(fault);
      this.#end(draft, { state: "failed", message: `Not solved: ${isCurrent ? shownFault() : fault.message}`, fault });
      if (isCurrent && isAsked) revealFault();
    }
  }
}
