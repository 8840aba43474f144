import { z } from "zod";
import { check } from "../../check.js";
import { invalid } from "../../errors.js";
import { greatest } from "../../numerics/lists.js";
import { drawChart, logAxis, type Trace } from "../../output/chart.js";
import { type PlotOptions, sheetOf, valuesSchema } from "../../output/plot-options.js";
import type { Point } from "../../output/svg.js";
import { drawFractions, fractionsSchema } from "../diffract/plot.js";
import { hasInclusions } from "../diffract/tables.js";
import type { JunctionFigures, SolarCell } from "./result.js";
import { pathOf } from "./schema.js";
import { cellSeries, namedJunctions } from "./tables.js";

/** What one chart can tell apart. */
const MOST_SERIES = 4;
/** Of a generation rate, and the ratio of the thickest absorber to its first step beyond which the depth is logarithmic too. */
const [DECADES, WIDE_RANGE] = [6, 2000];

const cellFiguresSchema = z.object({
  quantumEfficiency: valuesSchema,
  curve: z.object({ voltage: valuesSchema, current: valuesSchema }),
});
const cellSchema = fractionsSchema.extend({
  ...cellFiguresSchema.shape,
  bare: cellFiguresSchema,
  inclusionAbsorptance: z.array(z.array(z.array(z.number()))),
});

/** Draws what a solar cell's absorber takes, beside that of the bare cell and the loss in the inclusions; or what each junction takes. */
export function plotSolarCell(cell: SolarCell, options: PlotOptions = {}): SVGSVGElement {
  check(cellSchema, cell, ["cell"]);
  return drawFractions(cell, cellSeries(cell).slice(0, MOST_SERIES), sheetOf(options));
}

/** Draws a solar cell's current against its voltage, beside those of a tandem's junctions and of the bare cell. */
export function plotDiodeCurve(cell: SolarCell, options: PlotOptions = {}): SVGSVGElement {
  check(cellSchema, cell, ["cell"]);
  const trace = (name: string, { curve, efficiency }: JunctionFigures): Trace => ({
    name: `${name}, ${(100 * efficiency).toFixed(2)} % efficient`,
    points: curve.voltage.map((voltage, i) => [voltage, curve.current[i]] as Point),
    look: "line",
  });
  const traces = [
    trace(cell.junctions ? "in series" : "cell", cell),
    ...namedJunctions(cell).map(([name, own]) => trace(name, own)),
    ...(hasInclusions(cell) ? [trace("bare cell", cell.bare)] : []),
  ].slice(0, MOST_SERIES);
  return drawChart(
    sheetOf(options),
    { label: "Voltage (V)", nice: true },
    { label: "Current (mA/cm²)", zero: true },
    traces,
  );
}

/** Draws the rate at which each of the first four absorbers makes carriers, against the depth below the top of its layer. */
export function plotGeneration(cell: SolarCell, options: PlotOptions = {}): SVGSVGElement {
  check(cellSchema, cell, ["cell"]);
  const all = (cell.absorbers ?? [])
    .flatMap((own) => (own.generation ? { name: pathOf(own), ...own.generation } : []))
    .slice(0, MOST_SERIES);
  if (all.length === 0)
    throw invalid("cell has no generation profile. Ask for it with generation: true in the problem.");
  const top = Math.ceil(Math.log10(greatest([1, ...all.flatMap(({ rate }) => rate)])));
  const isWide = all.some(({ depth }) => (depth.at(-1) as number) > WIDE_RANGE * (depth[1] as number));
  const traces = all.map(({ name, depth, rate }): Trace => {
    const points = depth.map((own, i) => [own, rate[i]] as Point);
    return { name, look: "line", points: points.filter(([x, y]) => y >= 10 ** (top - DECADES) && (!isWide || x >= 1)) };
  });
  const shown = traces.flatMap(({ points }) => points);
  const bottom = Math.min(top - 1, ...shown.map(([, rate]) => Math.floor(Math.log10(rate))));
  const label = "Depth in the layer (nm)";
  const x = isWide
    ? logAxis(label, 0, Math.ceil(Math.log10(greatest([10, ...shown.map(([depth]) => depth)]))))
    : { label };
  return drawChart(sheetOf(options), x, logAxis("Generation rate (1/(cm³ s))", bottom, top), traces);
}
