/** The figures of what is measured besides the cross sections. */

import { greatest } from "../../numerics/lists.js";
import { drawAgainstWavelength } from "../../output/chart.js";
import { drawMaps } from "../../output/colour-map.js";
import { titleAt, withUnit } from "../../output/labels.js";
import type { Page, Sheet } from "../../output/svg.js";
import type { Series } from "../../output/table.js";
import { asTyped } from "../../wording.js";
import { multipolesOf, quantitiesOf, type ScatterResult } from "./quantities.js";
import type { SurfaceField } from "./result.js";

/** A chart has four styles of line. */
const MOST_LINES = 4;

/** What `plotMeasured` can draw, each named by the key of the result that holds it. */
export const MEASURED = [
  "absorbance",
  "dichroism",
  "multipoles",
  "force",
  "torque",
  "asymmetry",
  "backscattering",
  "surface",
] as const;
export type Measured = (typeof MEASURED)[number];

function chartOf(result: ScatterResult, quantity: Measured): { label: string; series: Series[] } {
  const { label, unit, radiated } = quantitiesOf(result);
  switch (quantity) {
    case "multipoles": {
      const all = multipolesOf(result);
      const largest = all.toSorted((a, b) => greatest(b.values) - greatest(a.values)).slice(0, MOST_LINES - 1);
      return { label: withUnit(label, unit), series: [radiated, ...all.filter((one) => largest.includes(one))] };
    }
    case "dichroism": {
      const kinds = ["extinction", "scattering", "absorption"] as const;
      const series = kinds.map((name) => ({ name, values: result.dichroism?.[name] ?? [] }));
      return { label: withUnit("Left minus right", unit), series };
    }
    case "force":
    case "torque": {
      const total = (axis: number): number[] =>
        (result[quantity] ?? []).map((row) => row.reduce((sum, vector) => sum + (vector[axis] as number), 0));
      const name = quantity === "force" ? "Force" : "Torque";
      const subject = (result.force?.[0]?.length ?? 0) > 1 ? `${name}, summed over the particles` : name;
      return {
        label: withUnit(subject, unit),
        series: [..."xyz"].map((name, axis) => ({ name, values: total(axis) })),
      };
    }
    case "surface": {
      const { peakSquare = [], meanSquare = [] } = result.surface ?? {};
      return {
        label: "|E|² on the surface",
        series: [
          { name: "peak", values: peakSquare },
          { name: "mean", values: meanSquare },
        ],
      };
    }
    default: {
      const labels = {
        absorbance: "Absorbance",
        asymmetry: "Asymmetry parameter",
        backscattering: withUnit(label, unit),
      };
      return { label: labels[quantity], series: [{ name: quantity, values: result[quantity] ?? [] }] };
    }
  }
}

export function drawMeasured(result: ScatterResult, quantity: Measured, sheet: Sheet): SVGSVGElement {
  const { label, series } = chartOf(result, quantity);
  return drawAgainstWavelength(sheet, result.wavelengths, { label }, series);
}

/** The charge over the unrolled surface, at the moment when its mean square is largest. */
export function drawCharge(
  { wavelength, theta, phi, points, density }: NonNullable<SurfaceField["charge"]>,
  page: Page,
): SVGSVGElement {
  const at = (i: number, j: number) =>
    [...density.slice(2 * (j * phi.length + i), 2 * (j * phi.length + i) + 2)] as [number, number];
  // That moment is half the phase of the integral of the charge's square.
  let [real, imaginary] = [0, 0];
  for (const [j, angle] of theta.entries()) {
    for (const i of phi.keys()) {
      const [[re, im], weight] = [at(i, j), Math.sin((angle * Math.PI) / 180)];
      [real, imaginary] = [real + weight * (re * re - im * im), imaginary + 2 * weight * re * im];
    }
  }
  const phase = Math.atan2(imaginary, real) / 2;
  const value = (i: number, j: number): number => {
    const [re, im] = at(i, theta.length - 1 - j);
    return re * Math.cos(phase) + im * Math.sin(phase);
  };
  const axes: [number[], number[]] = [phi, theta.map((angle) => (points ? angle / 1.8 : angle - 90))];
  const sheet = { ...page, title: titleAt(page.title, `${asTyped(wavelength)} nm`), axes };
  const labels = points
    ? ["Azimuth about the axis (degrees)", "Up the outline (%)"]
    : ["Longitude from x toward y (degrees)", "Latitude toward z (degrees)"];
  return drawMaps({ ...sheet, labels, isSmooth: true }, [
    { label: "Surface charge over ε₀ E₀", scale: "signed", at: value },
  ]);
}
