import { version } from "../disk/package.js";
import type { ProblemFile } from "../jobs/problem-file.js";
import { resultFile } from "../jobs/record.js";
import { reportFile } from "../jobs/report/report.js";
import { type DataFile, svgText } from "../output/files.js";
import type { Solution } from "../solvers/solver.js";

/** What `--out` gets, one file at a time, so that the result is safe before anything is drawn. */
export async function* outputsOf(file: ProblemFile, solution: Solution, title: string): AsyncGenerator<DataFile> {
  yield resultFile(file, solution, version);
  yield* solution.files();
  const { document } = (await import("linkedom")).parseHTML("<html>");
  const figures = await solution.figures();
  for (const { name, draw } of figures.toReversed()) {
    yield { name, text: () => svgText(draw({ document, title })) };
  }
  yield reportFile(file, solution, figures, { title, oseen: version }, document);
}
