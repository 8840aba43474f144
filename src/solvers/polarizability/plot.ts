import { AXES } from "../../geometry/vector.js";
import { drawAgainstWavelength } from "../../output/chart.js";
import type { Sheet } from "../../output/svg.js";
import type { Polarizability } from "./polarizability.js";
import { entryOf } from "./tables.js";

/** One part of the tensor's diagonal against wavelength. */
export function drawTensor(result: Polarizability, part: "real" | "imaginary", sheet: Sheet): SVGSVGElement {
  const errors = result.errorEstimate?.map((estimate, i) => estimate * Math.hypot(...(result.tensor[i] ?? []).flat(2)));
  const series = AXES.map((axis, i) => ({
    name: axis + axis,
    errors,
    values: entryOf(result, i, i, part === "real" ? 0 : 1),
  }));
  return drawAgainstWavelength(sheet, result.wavelengths, { label: `Polarisability, ${part} part (nm³)` }, series);
}
