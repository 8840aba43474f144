/** Plots of `diffract` and `solarCell`. */

import { drawAgainstWavelength, drawChart, type Point, type Trace } from "../../output/chart.js";
import type { Sheet } from "../../output/svg.js";
import type { Series } from "../scatter/quantities.js";
import type { CellFigures, SolarCell } from "../solar-cell/solar-cell.js";
import type { Diffraction } from "./result.js";
import { cellSeries, hasInclusions, powerSeries } from "./tables.js";

const FRACTION = { label: "Fraction of the incident power", domain: [0, 1] };

function drawFractions({ wavelengths, errorEstimate }: Diffraction, series: Series[], sheet: Sheet): SVGSVGElement {
  const withErrors = series.map((one) => ({ ...one, errors: errorEstimate }));
  return drawAgainstWavelength(sheet, wavelengths, FRACTION, withErrors);
}

export function drawDiffraction(result: Diffraction, sheet: Sheet): SVGSVGElement {
  return drawFractions(result, powerSeries(result), sheet);
}

export function drawQuantumEfficiency(cell: SolarCell, sheet: Sheet): SVGSVGElement {
  return drawFractions(cell, cellSeries(cell), sheet);
}

export function drawCurve(cell: SolarCell, sheet: Sheet): SVGSVGElement {
  const trace = (name: string, { curve, efficiency }: CellFigures): Trace => ({
    name: `${name}, ${(100 * efficiency).toFixed(2)} % efficient`,
    points: curve.voltage.map((voltage, i) => [voltage, curve.current[i]] as Point),
    look: "line",
  });
  const traces = [trace("cell", cell), ...(hasInclusions(cell) ? [trace("bare cell", cell.bare)] : [])];
  return drawChart(sheet, { label: "Voltage (V)", nice: true }, { label: "Current (mA/cm²)", zero: true }, traces);
}
