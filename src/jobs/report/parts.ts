/** The parts of a result that a report and the playground both show. */
import type { Figure, Page } from "../../output/svg.js";
import type { Solution } from "../../solvers/solver.js";
import { rounded } from "../../wording.js";
import { describeCost } from "../record.js";
import { makerFor } from "./dom.js";
import { foldTables } from "./fold.js";

/** More figures than this, as from many planes, would make a page too heavy. */
const MOST_FIGURES = 24;

export function verdictOf({ result, estimated }: Pick<Solution, "result" | "estimated">): string {
  const done = `Done in ${rounded(result.stats.seconds, 2)} s`;
  if (result.converged === false) return `${done}, but the goal is missed: see the warnings.`;
  if (!estimated) return `${done}, with no error estimate.`;
  const extent = estimated === "part" ? " where there is an estimate" : "";
  return `${done}, within the tolerance${extent}${result.warnings.length > 0 ? ", with a warning" : ""}.`;
}

/** `width` is in characters. */
export const numbersOf = (document: Document, { summary, result }: Solution, width: number): HTMLElement =>
  preformatted(document, "Numbers", foldTables(`${summary()}\n${describeCost(result.stats)}`, width));

export function warningsOf(document: Document, { result }: Solution): HTMLElement[] {
  return result.warnings.map((text) => makerFor(document)("p", { class: "warning" }, `Warning: ${text}`));
}

export const preformatted = (document: Document, label: string, text: string): HTMLElement =>
  makerFor(document)("pre", { role: "region", "aria-label": label }, text);

/** The figures for a page, of which the last ones are the error and the geometry, and a remark if any is left out. */
export function shownOf(figures: Figure[]): { shown: Figure[]; remark: string | undefined } {
  if (figures.length <= MOST_FIGURES) return { shown: figures, remark: undefined };
  const shown = figures.toSpliced(MOST_FIGURES - 4, figures.length - MOST_FIGURES);
  return { shown, remark: `Showing ${shown.length} of ${figures.length} figures; the saved files have them all.` };
}

/** A figure without its title, which the page gives. */
export function pictureOf({ caption, draw }: Figure, page: Omit<Page, "title">, kind?: string): HTMLElement {
  return makerFor(page.document)(
    "div",
    { role: "img", "aria-label": caption, class: kind },
    draw({ ...page, title: "" }),
  );
}
