import { printable, withUnit } from "../output/labels.js";
import type { Curve, SweepChart } from "../output/sweep-plot.js";
import { labelText, MOST_LINES, type PointTable } from "../output/sweep-table.js";
import { alignCells, headingOf, thinRows } from "../output/table.js";
import { listed, rounded, show } from "../wording.js";
import type { Dimension, Grid } from "./grid.js";

const MOST_CURVES = 64;
const MOST_PRINTED = 26;
const LONGEST_CELL = 40;

const REDUCTIONS = {
  peak: (values: number[]) => values.reduce((a, b) => (Math.abs(b) > Math.abs(a) ? b : a)),
  mean: (values: number[]) => values.reduce((a, b) => a + b) / values.length,
};

/** One quantity over the whole sweep, for the plot and the terminal. It holds a number per point, and a few spectra. */
export class Overview {
  readonly #grid: Grid;
  readonly #wanted: string | undefined;
  readonly #numbers: Float64Array;
  /** The dimensions that have more than one value, by their places. */
  readonly #varied: number[];
  /** The points whose whole curves are drawn. */
  readonly #drawn: Map<number, Curve>;
  /** All the values of each point, if the plot shows every row. */
  readonly #rows = new Map<number, number[]>();
  #quantity: { name: string; label: string; reduced: string; along: string | undefined } | undefined;
  readonly warnings: string[] = [];

  /** `wanted` is the name of a column, in place of the solver's main one. */
  constructor(grid: Grid, wanted: string | undefined) {
    [this.#grid, this.#wanted] = [grid, wanted];
    this.#numbers = new Float64Array(grid.count).fill(Number.NaN);
    this.#varied = [...grid.dimensions.keys()].filter((d) => this.#dimension(d).size > 1);
    if (this.#varied.length === 0) this.#varied.push(0);
    const showsCurves = grid.count <= MOST_LINES || this.#varied.length === 1;
    const indices = showsCurves ? thinRows(grid.count, MOST_CURVES, []) : [];
    this.#drawn = new Map(indices.map((index) => [index, { name: this.#nameAt(index, this.#varied), x: [], y: [] }]));
  }

  add(index: number, table: PointTable): void {
    this.#quantity ??= this.#choose(table);
    const column = table.columns.find(({ name }) => name === this.#quantity?.name);
    const y = (column?.values ?? []).map((value) => (typeof value === "number" ? value : Number.NaN));
    if (y.length > 0) this.#numbers[index] = REDUCTIONS[table.reduction](y);
    if (table.showsEveryRow) this.#rows.set(index, y);
    const curve = this.#drawn.get(index);
    if (curve && table.isCurve && y.length > 0) Object.assign(curve, { x: table.columns[0]?.values, y });
  }

  /** Spectra if there are few enough to tell apart, or else their peaks or means against the longest dimension. */
  chart(): SweepChart {
    const { label = "no result", reduced = label, along } = this.#quantity ?? {};
    const spectra = [...this.#drawn.values()];
    if (along !== undefined && spectra.some(({ x }) => x.length > 1)) {
      return { across: along, isLog: false, quantity: label, legend: this.#title(this.#varied), curves: spectra };
    }
    const longest = this.#varied.reduce((a, b) => (this.#rank(b) > this.#rank(a) ? b : a));
    const others = this.#varied.filter((d) => d !== longest);
    const { axes, size } = this.#dimension(longest);
    const [{ labels, isLog }] = axes;
    const x = labels.every((value) => typeof value === "number") ? labels : labels.map(labelText);
    const stride = this.#grid.dimensions.slice(longest + 1).reduce((product, other) => product * other.size, 1);
    const isScattered = this.#rows.size > 0;
    const curves = thinRows(this.#grid.count / size, isScattered ? MOST_LINES - 1 : MOST_CURVES, []).map(
      (row): Curve => {
        const start = Math.floor(row / stride) * stride * size + (row % stride);
        const ys = x.map((_, i) => this.#rows.get(start + i * stride) ?? [this.#numbers[start + i * stride] as number]);
        return {
          name: this.#nameAt(start, others),
          x: ys.flatMap((own, i) => own.map(() => x[i] ?? "")),
          y: ys.flat(),
        };
      },
    );
    const quantity = isScattered ? label : reduced;
    return { across: this.#title([longest]), isLog, quantity, legend: this.#title(others), curves, isScattered };
  }

  /** The values and the quantity of some of the points, for a terminal. */
  text(): string {
    const { count } = this.#grid;
    const cell = (label: unknown): string => printable(labelText(label, 6), LONGEST_CELL);
    const rows = thinRows(count, MOST_PRINTED, []).map((index) => {
      const number = this.#numbers[index] as number;
      return [...Object.values(this.#grid.valuesAt(index)).map(cell), Number.isNaN(number) ? "-" : rounded(number, 5)];
    });
    const table = alignCells(
      [[...Object.keys(this.#grid.valuesAt(0)), this.#quantity?.reduced ?? ""], ...rows],
      "right",
    );
    return rows.length < count ? `${table}\n\nShowing ${rows.length} of ${count} points.` : table;
  }

  #choose({ columns, main, reduction, isCurve, showsEveryRow }: PointTable) {
    const wanted = this.#wanted?.toLowerCase();
    const found = columns.find((column) => [column.name, headingOf(column)].some((t) => t.toLowerCase() === wanted));
    if (wanted !== undefined && !found) {
      const names = columns.map(({ name }) => show(name));
      this.warnings.push(`The plot shows ${main}, since ${show(this.#wanted)} is not among ${listed(names, "and")}.`);
    }
    const { name, unit, values } = found ??
      columns.find((column) => column.name === main) ?? { name: main, values: [] };
    const label = withUnit(name, unit);
    const along = isCurve && columns[0] ? withUnit(columns[0].name, columns[0].unit) : undefined;
    return { name, label, reduced: values.length > 1 || showsEveryRow ? `${reduction} ${label}` : label, along };
  }

  #dimension(d: number): Dimension {
    return this.#grid.dimensions[d] as Dimension;
  }

  /** Numbers make a better axis than names, unless the names are too many for a legend. */
  #rank(d: number): number {
    const { axes, size } = this.#dimension(d);
    return typeof axes[0].labels[0] === "number" ? size + MOST_LINES : size;
  }

  #title(dimensions: number[]): string {
    return dimensions.map((d) => this.#dimension(d).axes[0].path).join(", ");
  }

  #nameAt(index: number, dimensions: number[]): string {
    const place = this.#grid.placeOf(index);
    return dimensions.map((d) => labelText(this.#dimension(d).axes[0].labels[place[d] as number], 5)).join(", ");
  }
}
