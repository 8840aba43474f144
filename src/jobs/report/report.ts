import { type DataFile, problemJson, toJson } from "../../output/files.js";
import type { Figure } from "../../output/svg.js";
import type { Solution } from "../../solvers/solver.js";
import type { ProblemFile } from "../problem-file.js";
import { wholeProblem } from "../record.js";
import { makerFor } from "./dom.js";
import { numbersOf, pictureOf, preformatted, shownOf, verdictOf, warningsOf } from "./parts.js";
import { SHARED_STYLE } from "./style.js";

/** In pixels. A report has no script to redraw with, so it holds each figure for a phone too. */
const PHONE_WIDTH = 350;
/** In characters: what fits on a printed page, and on a phone. */
const TABLE_WIDTHS = { wide: 84, narrow: 44 };
/** In characters. A longer problem holds a mesh or long tables. */
const LONGEST_PROBLEM = 50_000;

const STYLE = `${SHARED_STYLE}
main { max-width: 62rem; margin: 0 auto; padding: 1.25rem 0.75rem 3rem; }
.narrow { display: none; }
@media screen and (max-width: 600px) { .wide { display: none; } .narrow { display: block; } }
`;

export interface ReportHeading {
  title: string;
  /** The package's version. */
  oseen: string;
}

function problemText(file: ProblemFile): string {
  const json = toJson(wholeProblem(file));
  if (json.length > LONGEST_PROBLEM) return "It is too long to show here. result.json has it.";
  return problemJson(JSON.parse(json));
}

/** One page with the figures, the table and the problem. It loads nothing and runs nothing. */
export function reportFile(
  file: ProblemFile,
  solution: Solution,
  all: Figure[],
  { title, oseen }: ReportHeading,
  document: Document,
): DataFile {
  const [make, { shown, remark }] = [makerFor(document), shownOf(all)];
  function text(): string {
    const heading = make("h1", {}, title);
    const figures = shown.map((figure) =>
      make(
        "figure",
        {},
        make("figcaption", {}, figure.caption),
        pictureOf(figure, { document }, "wide"),
        pictureOf(figure, { document, width: PHONE_WIDTH }, "narrow"),
      ),
    );
    const main = make(
      "main",
      {},
      heading,
      file.description && make("p", {}, file.description),
      make("p", { class: "muted" }, `Solved by ${file.solver} in oseen ${oseen}. ${verdictOf(solution)}`),
      ...warningsOf(document, solution),
      ...figures,
      remark && make("p", { class: "muted" }, remark),
      make("h2", {}, "Numbers"),
      make("div", { class: "wide" }, numbersOf(document, solution, TABLE_WIDTHS.wide)),
      make("div", { class: "narrow" }, numbersOf(document, solution, TABLE_WIDTHS.narrow)),
      make("h2", {}, "The problem"),
      preformatted(document, "The problem", problemText(file)),
    );
    return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>${heading.innerHTML}</title>
<style>${STYLE}</style>
</head>
<body>${main.outerHTML}</body>
</html>
`;
  }
  return { name: "report.html", text };
}
