import { z } from "zod";
import { check } from "../../check.js";
import { indexOfLargest, nearestIndices } from "../../numerics/lists.js";
import { drawCells } from "../../output/colour-map.js";
import { titleAt } from "../../output/labels.js";
import { commonOptions, pageOf, valuesSchema } from "../../output/plot-options.js";
import type { TMatrixData } from "../../t-matrix/modes.js";
import { modeCount } from "../../t-matrix/modes.js";
import { asTyped } from "../../wording.js";
import type { PatternOptions } from "../scatter/plot.js";

/** Higher degrees would make the cells too small to see. */
const HIGHEST_DRAWN = 5;

const matrixOptions = commonOptions.extend({ wavelength: z.number().positive().optional() });

/** Draws the sizes of a T-matrix's entries up to the degree 5, by default at the wavelength where they are largest. */
export function plotTMatrix(data: TMatrixData, options: PatternOptions = {}): SVGSVGElement {
  check(z.object({ wavelengths: valuesSchema, degree: z.int().min(1), matrices: z.array(z.unknown()).min(1) }), data, [
    "data",
  ]);
  const [{ wavelength, ...page }, { wavelengths, matrices }] = [pageOf(matrixOptions, options), data];
  const norms = matrices.map((matrix) => matrix.reduce((sum, value) => sum + value * value, 0));
  const index = (
    wavelength === undefined ? indexOfLargest(norms) : nearestIndices(wavelengths, [wavelength])[0]
  ) as number;
  const [matrix, size, degree] = [
    matrices[index] as Float64Array,
    modeCount(data.degree),
    Math.min(data.degree, HIGHEST_DRAWN),
  ];
  const at = (column: number, row: number): number =>
    Math.hypot(matrix[2 * (row * size + column)] as number, matrix[2 * (row * size + column) + 1] as number);
  const title = titleAt(page.title, `${asTyped(wavelengths[index] as number)} nm`);
  const ends = Array.from({ length: degree }, (_, i) => modeCount(i + 1));
  const labels = ["Incident wave, by degree", "Scattered wave, by degree"];
  return drawCells({ ...page, title, labels, ends }, { label: "|T|", scale: "log", at });
}
