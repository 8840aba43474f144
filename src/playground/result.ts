/** The right half of the page: figures, numbers and downloads. */

import type { ProblemFile } from "../jobs/problem-file.js";
import { resultFile } from "../jobs/record.js";
import { shownOf, warningsOf } from "../jobs/report/parts.js";
import { reportFile } from "../jobs/report/report.js";
import type { DataFile } from "../output/files.js";
import { solvers } from "../solvers/list.js";
import type { Solution } from "../solvers/solver.js";
import { version } from "./build.js";
import { Gallery } from "./figures.js";
import { Numbers } from "./numbers.js";
import { button, byId, download, make } from "./page.js";

const [warnings, figures, omission, downloads] = [make("div"), make("div"), make("div"), make("div")];
const numbers = new Numbers();
const gallery = new Gallery(figures);
let latest: Solution | undefined;

/** Fades the result, and says why it is not the answer to the problem as it stands. */
export function markResult(remark: string, isFaded: boolean): void {
  byId("stale").textContent = latest ? remark : "";
  byId("solution").classList.toggle("outdated", isFaded && latest !== undefined);
}

export function clearResult(): void {
  latest = undefined;
  void gallery.show([], "");
  byId("solution").replaceChildren(make("p", { class: "muted" }, "Nothing yet."));
  markResult("", false);
}

function downloadsOf(files: DataFile[]): HTMLElement[] {
  const buttons = files.map((file) =>
    button(file.name, { "aria-label": `Download ${file.name}` }, () => download(file)),
  );
  return [make("h2", {}, "Downloads"), make("div", { class: "buttons" }, ...buttons)];
}

/** A preview has no downloads but its figures, and no warnings, which would speak of its own settings. */
export async function showResult(file: ProblemFile, solution: Solution, title: string, isPreview: boolean) {
  latest = solution;
  const all = await solution.figures();
  const report = reportFile(file, solution, all, { title, oseen: version }, document);
  if (latest !== solution) return;
  // The problem's own geometry stands beside the form.
  const { shown, remark } = shownOf(all.filter(({ name }) => solvers[file.solver].hasBase || name !== "geometry.svg"));
  warnings.replaceChildren(...(isPreview ? [] : warningsOf(document, solution)));
  omission.textContent = remark ?? "";
  downloads.replaceChildren(
    ...(isPreview ? [] : downloadsOf([...solution.files(), resultFile(file, solution, version), report])),
  );
  if (!figures.isConnected) byId("solution").replaceChildren(warnings, figures, omission, numbers.element, downloads);
  numbers.show(solution);
  await gallery.show(shown, isPreview ? `${title}, preview` : title);
}
