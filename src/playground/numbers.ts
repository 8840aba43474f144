/** The summary of a result, with its tables folded to the width that the page has for them. */
import { numbersOf } from "../jobs/report/parts.js";
import type { Solution } from "../solvers/solver.js";
import { make } from "./page.js";

const RULER = "0".repeat(100);

function charactersAcross(container: HTMLElement): number {
  const ruler = make("span", { style: "white-space: pre" }, RULER);
  const box = container.appendChild(make("pre", {}, make("div", {}, ruler)));
  const share = (ruler.parentElement as HTMLElement).clientWidth / ruler.offsetWidth;
  box.remove();
  return Math.floor(share * RULER.length);
}

export class Numbers {
  readonly element = make("div");
  #solution: Solution | undefined;

  constructor() {
    addEventListener("resize", () => this.#solution && this.element.isConnected && this.show(this.#solution));
  }

  /** The element must be on the page, to be measured. */
  show(solution: Solution): void {
    this.#solution = solution;
    this.element.replaceChildren(
      make("h2", {}, "Numbers"),
      numbersOf(document, solution, charactersAcross(this.element)),
    );
  }
}
