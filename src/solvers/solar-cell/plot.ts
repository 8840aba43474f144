import { z } from "zod";
import { check } from "../../check.js";
import { drawChart, type Trace } from "../../output/chart.js";
import { type PlotOptions, sheetOf, valuesSchema } from "../../output/plot-options.js";
import type { Point } from "../../output/svg.js";
import { drawFractions, fractionsSchema } from "../diffract/plot.js";
import { hasInclusions } from "../diffract/tables.js";
import type { CellFigures, SolarCell } from "./solar-cell.js";
import { cellSeries } from "./tables.js";

const cellFiguresSchema = z.object({
  quantumEfficiency: valuesSchema,
  curve: z.object({ voltage: valuesSchema, current: valuesSchema }),
});
const cellSchema = fractionsSchema.extend({
  ...cellFiguresSchema.shape,
  bare: cellFiguresSchema,
  inclusionAbsorptance: z.array(z.array(z.array(z.number()))),
});

/** Draws what a solar cell's absorber takes, beside that of the bare cell and the loss in the inclusions. */
export function plotSolarCell(cell: SolarCell, options: PlotOptions = {}): SVGSVGElement {
  check(cellSchema, cell, ["cell"]);
  return drawFractions(cell, cellSeries(cell), sheetOf(options));
}

/** Draws a solar cell's current against its voltage, beside the bare cell's. */
export function plotDiodeCurve(cell: SolarCell, options: PlotOptions = {}): SVGSVGElement {
  check(cellSchema, cell, ["cell"]);
  const trace = (name: string, { curve, efficiency }: CellFigures): Trace => ({
    name: `${name}, ${(100 * efficiency).toFixed(2)} % efficient`,
    points: curve.voltage.map((voltage, i) => [voltage, curve.current[i]] as Point),
    look: "line",
  });
  const traces = [trace("cell", cell), ...(hasInclusions(cell) ? [trace("bare cell", cell.bare)] : [])];
  return drawChart(
    sheetOf(options),
    { label: "Voltage (V)", nice: true },
    { label: "Current (mA/cm²)", zero: true },
    traces,
  );
}
