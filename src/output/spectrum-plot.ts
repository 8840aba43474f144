import { drawAgainstWavelength } from "./chart.js";
import { type Powers, quantitiesOf } from "./quantities.js";
import type { Sheet } from "./svg.js";

export type PlottedSpectrum = Powers & { wavelengths: number[] };

/** The three cross sections or decay rates against wavelength. */
export function drawSpectrum(spectrum: PlottedSpectrum, sheet: Sheet): SVGSVGElement {
  const { label, unit, total, radiated, absorbed } = quantitiesOf(spectrum);
  const y = { label: unit ? `${label} (${unit})` : label };
  return drawAgainstWavelength(sheet, spectrum.wavelengths, y, [total, radiated, absorbed]);
}
