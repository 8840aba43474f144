/** Checks the draft after each change, and shows its geometry and its fault. */

import type { Mesh } from "../mesh/schema.js";
import { solvers } from "../solvers/list.js";
import { geometryFigures } from "../solvers/solver.js";
import { baseOf, checkProblem, readDraft } from "./draft.js";
import type { Editor } from "./editor.js";
import { clearFault, type Fault, faultOf, showFault } from "./faults.js";
import { Gallery } from "./figures.js";
import { byId } from "./page.js";
import type { Runner } from "./runner.js";
import { trySolving } from "./trial.js";

export class Reviewer {
  readonly #editor: Editor;
  readonly #runner: Runner;
  readonly #geometry = new Gallery(byId("geometry"));
  #underWay = new AbortController();
  #isFaultFromTrial = false;

  constructor(editor: Editor, runner: Runner) {
    this.#editor = editor;
    this.#runner = runner;
  }

  /** The draft has changed, so what is found out about the former one no longer counts. */
  invalidate(): void {
    this.#underWay.abort();
    this.#runner.setFinding("pending");
  }

  async review(): Promise<void> {
    this.#underWay.abort();
    this.#underWay = new AbortController();
    const { signal } = this.#underWay;
    let isInTrial = false;
    try {
      const file = await readDraft(this.#editor.draft);
      const base = baseOf(file);
      signal.throwIfAborted();
      this.#editor.setMeshDimension((base.problem.mesh as Mesh | undefined)?.dimension);
      for (const part of new Set([file, base])) await checkProblem(part);
      const geometry = await geometryFigures(solvers[base.solver], base.problem);
      signal.throwIfAborted();
      // The fault of a former trial stays until this one has ended, so that it does not flicker.
      if (!this.#isFaultFromTrial) this.#show(undefined);
      byId("geometry").classList.remove("outdated");
      await this.#geometry.show(geometry, "");
      isInTrial = true;
      if (!this.#runner.hasTried) await trySolving(file, signal);
      signal.throwIfAborted();
      this.#conclude(undefined, false);
    } catch (error) {
      if (signal.aborted) return;
      byId("geometry").classList.toggle("outdated", !isInTrial);
      this.#conclude(faultOf(error), isInTrial);
    }
  }

  #show(fault: Fault | undefined): void {
    const shown = fault ?? this.#runner.failure;
    if (shown) showFault(shown);
    else clearFault();
  }

  #conclude(fault: Fault | undefined, isFromTrial: boolean): void {
    this.#isFaultFromTrial = isFromTrial;
    this.#show(fault);
    this.#runner.setFinding(fault ? "faulty" : "sound");
  }
}
