import { drawAgainstWavelength } from "../../output/chart.js";
import { withUnit } from "../../output/labels.js";
import type { Sheet } from "../../output/svg.js";
import { outgoingOf, type Powers, quantitiesOf, unitsOf } from "./quantities.js";

export type PlottedSpectrum = Powers & { wavelengths: number[]; errorEstimate?: number[]; collected?: number[] };

/** A quantity below this share of the total has its error measured against that share. */
const FLOOR = 0.01;

/** The three cross sections or decay rates against wavelength, and what an objective collects. */
export function drawSpectrum(spectrum: PlottedSpectrum, sheet: Sheet): SVGSVGElement {
  const { label, unit, total, radiated, absorbed } = quantitiesOf(spectrum);
  const y = { label: withUnit(label, unit) };
  const series = [total, radiated, absorbed, ...outgoingOf(spectrum).filter(({ name }) => name === "collected")].map(
    ({ name, values }) => {
      const size = (i: number): number => Math.max(Math.abs(values[i] as number), FLOOR * (total.values[i] as number));
      return { name, values, errors: spectrum.errorEstimate?.map((estimate, i) => estimate * size(i)) };
    },
  );
  return drawAgainstWavelength(sheet, spectrum.wavelengths, y, series, unitsOf(spectrum).length);
}
