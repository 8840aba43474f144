import { version as oseen } from "../disk/package.js";
import { svgText, toJson } from "../output/files.js";
import { labelText, type PointTable } from "../output/sweep-table.js";
import { type CsvCell, csvLines, headingOf } from "../output/table.js";
import { type SolverName, solvers } from "../solvers/list.js";
import { MERGED_FILES, MERGED_VERSION, type SweepFolder } from "./folder.js";
import type { Grid } from "./grid.js";
import type { Overview } from "./overview.js";
import type { SweepPoint } from "./point.js";

export interface Merge {
  grid: Grid;
  folder: SweepFolder;
  about: { solver: string; description: string | undefined };
  /** Reads the points in grid order, one at a time. */
  points(): AsyncIterable<[index: number, point: SweepPoint]>;
  /** Sees each point once. */
  observe(point: SweepPoint): void;
  overview: Overview;
}

const cellOf = (label: unknown): CsvCell => (typeof label === "object" ? labelText(label) : (label as CsvCell));

/** Writes the JSON, the table and the plot, and returns their paths. Only one point is in memory at a time. */
export async function merge({ grid, folder, about, points, observe, overview }: Merge): Promise<string[]> {
  const headings = new Set<string>();
  const tableOf = (index: number, result: object): PointTable => {
    const job = grid.jobAt(index);
    return solvers[job.solver as SolverName].sweepTable(result, job);
  };

  async function* json(): AsyncGenerator<string> {
    yield `${toJson({ version: MERGED_VERSION, oseen, ...about }).slice(0, -1)},"points":[`;
    for await (const [index, point] of points()) {
      observe(point);
      if (point.result) {
        const table = tableOf(index, point.result);
        for (const column of table.columns) headings.add(headingOf(column));
        overview.add(index, table);
      }
      yield `${index > 0 ? "," : ""}\n${toJson(point)}`;
    }
    yield "\n]}\n";
  }

  /** The points are read again, since the header must name the columns of them all. */
  async function* csv(): AsyncGenerator<string> {
    yield csvLines([[...Object.keys(grid.valuesAt(0)), ...headings, "converged", "error"]]);
    for await (const [index, { values, result, error }] of points()) {
      const own = result ? tableOf(index, result).columns : [];
      const byHeading = new Map(own.map((column) => [headingOf(column), column.values]));
      const [labels, columns] = [Object.values(values).map(cellOf), [...headings].map((name) => byHeading.get(name))];
      const verdict = [result?.converged ?? null, error ? `${error.code}: ${error.message}` : null];
      const rows = Array.from({ length: own[0]?.values.length || 1 }, (_, row) => [
        ...labels,
        ...columns.map((column) => column?.[row] ?? null),
        ...verdict,
      ]);
      yield csvLines(rows);
    }
  }

  const tables = [await folder.writeFile(MERGED_FILES.json, json()), await folder.writeFile(MERGED_FILES.csv, csv())];
  const [{ plotSweep }, { parseHTML }] = await Promise.all([import("../output/sweep-plot.js"), import("linkedom")]);
  const page = { document: parseHTML("<html>").document, title: about.description ?? `A sweep of ${about.solver}` };
  return [...tables, await folder.writeFile(MERGED_FILES.plot, svgText(plotSweep(overview.chart(), page)))];
}
