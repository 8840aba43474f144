import { drawAgainstWavelength } from "./chart.js";
import { withUnit } from "./labels.js";
import { type Powers, quantitiesOf, unitsOf } from "./quantities.js";
import type { Sheet } from "./svg.js";

export type PlottedSpectrum = Powers & { wavelengths: number[] };

/** The three cross sections or decay rates against wavelength. */
export function drawSpectrum(spectrum: PlottedSpectrum, sheet: Sheet): SVGSVGElement {
  const { label, unit, total, radiated, absorbed } = quantitiesOf(spectrum);
  const y = { label: withUnit(label, unit) };
  return drawAgainstWavelength(sheet, spectrum.wavelengths, y, [total, radiated, absorbed], unitsOf(spectrum).length);
}
